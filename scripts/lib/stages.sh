# shellcheck shell=bash
# The stages of scripts/test: what each needs, builds and runs. Sourced, not run.

source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"
source "$(dirname "${BASH_SOURCE[0]}")/build.sh"

# The stages that leave cores idle come early, while there is still compiling to fill them with.
# shellcheck disable=SC2034 # Read by the scripts that source this file.
all_stages=(gcc package manual optimised clang tsan asan portable)

threaded_programs=(library_test out_of_memory_test examples_test history_test baselines_test)
tsan_programs=("${threaded_programs[@]}" matrix_test)
asan_programs=("${threaded_programs[@]}" proofs_test numbers_test vet_test)
# A sanitizer slows these most, and learns nothing from their length.
long_searches='UnderTheChecker|:Reduction\.|:Bounding\.|InALongStack|AmongManyUnfinished|:Everyday\.'

# require_packages_of STAGE...
require_packages_of() {
  local stage packages=("${build_packages[@]}")
  for stage; do
    case $stage in
      gcc | optimised) packages+=(g++-12 "${test_packages[@]}") ;;
      clang) packages+=(clang-19 "${test_packages[@]}") ;;
      tsan | asan) packages+=("${sanitizer_packages[@]}" "${test_packages[@]}") ;;
      package) packages+=("${packaging_packages[@]}" "${test_packages[@]}") ;;
      manual) packages+=("${manual_packages[@]}" "${test_packages[@]}") ;;
      portable) packages+=("${portable_packages[@]}") ;;
    esac
  done
  require_packages "${packages[@]}"
}

# build_stage STAGE
build_stage() {
  case $1 in
    gcc) build gcc ;;
    manual) build gcc doc_examples ;;
    optimised) build gcc library_optimised_test catalogue_test ;;
    clang) build clang waitless_header_checks misuse_preamble fibers fused_arithmetic ;;
    tsan) build tsan "${tsan_programs[@]}" ;;
    asan) build asan "${asan_programs[@]}" ;;
    portable) build libcxx && build aarch64 ;;
  esac
}

# run_tests PRESET [CTEST_ARGUMENT...]
run_tests() {
  ctest --test-dir "$build_root/$1" --parallel "$jobs" --output-on-failure --no-tests=error \
    --progress "${@:2}"
}

# run_sanitized PRESET PROGRAM...
run_sanitized() {
  local IFS='|'
  TSAN_OPTIONS=halt_on_error=1:${TSAN_OPTIONS:-} \
    ASAN_OPTIONS=detect_stack_use_after_return=1:${ASAN_OPTIONS:-} \
    UBSAN_OPTIONS=print_stacktrace=1:${UBSAN_OPTIONS:-} \
    run_tests "$1" --tests-regex "^(${*:2}):" --exclude-regex "$long_searches"
}

# run_stage STAGE
run_stage() {
  build_stage "$1"
  case $1 in
    gcc) run_tests gcc --exclude-regex '^library_optimised_test' --label-exclude '^manual$' ;;
    optimised)
      run_tests gcc --tests-regex '^library_optimised_test'
      WAITLESS_FULL_BOUNDS=1 run_tests gcc --tests-regex '^catalogue_test:(EachEntry|Tuned)'
      ;;
    clang) run_tests clang --label-regex 'misuse|optimised' ;;
    tsan) run_sanitized tsan "${tsan_programs[@]}" ;;
    asan) run_sanitized asan "${asan_programs[@]}" ;;
    portable) run_tests libcxx && run_tests aarch64 ;;
    package) "$source_dir/scripts/check-package" ;;
    manual)
      run_tests gcc --label-regex '^manual$'
      "$source_dir/scripts/check-manual"
      ;;
  esac
}

# build_ahead STAGE... Builds with the processor time that the running stage leaves. It says nothing
# of errors, since the stage's own build meets them again. It stays out of the gcc preset's folder,
# which the first stages use.
build_ahead() {
  local stage
  renice --priority 19 --pid "$BASHPID"
  for stage; do
    [[ $stage =~ ^(gcc|manual|optimised)$ ]] || build_stage "$stage"
  done
} </dev/null >/dev/null 2>&1

# run_stages STAGE...
run_stages() {
  local stage start
  require_packages_of "$@"
  if (($# > 1)); then
    set -m # A process group of its own, so that its compilers can be stopped with it.
    build_ahead "${@:2}" &
    set +m
    ahead=$!
    disown "$ahead"
    trap 'kill -- "-$ahead" 2>/dev/null || true' EXIT
  fi
  for stage; do
    echo "== $stage"
    start=$SECONDS
    run_stage "$stage"
    echo "== $stage passed in $((SECONDS - start)) s"
  done
  echo "All passed: $*"
}
