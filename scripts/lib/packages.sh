# shellcheck shell=bash
# Installs the Debian packages a script needs. Sourced, not run.

# shellcheck disable=SC2034 # Read by the scripts that source this file.
{
  build_packages=(cmake ninja-build)
  proofs_packages=(libabsl-dev libboost-dev libboost-context-dev libcadical-dev libcsv-dev
    libdw-dev tao-pegtl-dev zlib1g-dev)
  [[ $HOSTTYPE != x86_64 ]] || proofs_packages+=(libzydis-dev libzycore-dev)
  command_packages=("${proofs_packages[@]}" libcli11-dev nlohmann-json3-dev graphviz)
  bench_packages=(libbenchmark-dev libjs-chart.js libxenium-dev libcds-dev libboost-thread-dev
    libtbb-dev)
  test_packages=("${command_packages[@]}" "${bench_packages[@]}" libgtest-dev libgmock-dev)
  sanitizer_packages=(clang-19 libclang-rt-19-dev llvm-19)
  packaging_packages=(g++-12 clang-19 git pkgconf dpkg-dev file)
  manual_packages=(g++-12 git pkgconf dpkg-dev file)
  portable_packages=(clang-19 libc++-19-dev libc++abi-19-dev g++-12-aarch64-linux-gnu
    libc6-dev-arm64-cross qemu-user googletest libboost-dev)
  lint_packages=(clang-19 clang-format-19 clang-tidy-19 shellcheck jq)
}

# Installs those of the named packages that are missing. Prints to standard error only, and leaves
# standard input unread.
require_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "note: not a Debian system; assuming that these are installed: $*" >&2
    return
  fi

  local package status missing=()
  for package in $(printf '%s\n' "$@" | sort -u); do
    status=$(dpkg-query -W -f ' ${db:Status-Status}' "$package" 2>/dev/null) || true
    [[ $status == *' installed'* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  local cure="As root, run: apt-get update && apt-get install ${missing[*]}"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing, and there is no sudo. $cure" >&2
      exit 2
    fi
    apt=(sudo "${apt[@]}")
  fi

  echo "Installing ${missing[*]}" >&2
  # One unreachable repository fails the update, yet the others may have all that is needed.
  "${apt[@]}" update </dev/null >&2 || true
  if ! "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2; then
    echo "error: could not install the missing packages. $cure" >&2
    exit 2
  fi
}
