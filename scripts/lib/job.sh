# shellcheck shell=bash
# What the benchmarks of bench/ and the deep tests of deep/ share. Each of those opens with a comment
# that is its help. Sourced, not run.

source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"
source "$(dirname "${BASH_SOURCE[0]}")/build.sh"

print_usage() { sed -n '2,${/^#/!q; s/^# \?//p}' "$0"; }

refuse_usage() {
  print_usage >&2
  exit 2
}

refuse_arguments() { (($# == 0)) || refuse_usage; }

# build_like_tests TARGET... That is quick to compile, and the gcc stage may have done it already.
build_like_tests() {
  require_packages g++-12 "${build_packages[@]}" "${test_packages[@]}"
  build gcc "$@"
}

# build_optimised TARGET...
build_optimised() {
  require_packages g++-12 "${build_packages[@]}" "${command_packages[@]}" "${bench_packages[@]}"
  build bench "$@"
}

# run_long_tests PROGRAM FILTER [ARGUMENT...]. GoogleTest alone would pass if nothing matched.
run_long_tests() {
  [[ $("$1" --gtest_list_tests --gtest_filter="$2") == *$'\n  '* ]] || fail "$1 has no test $2"
  "$1" --gtest_filter="$2" "${@:3}"
}

if [[ ${1:-} == -h || ${1:-} == --help ]]; then
  print_usage
  exit 0
fi
