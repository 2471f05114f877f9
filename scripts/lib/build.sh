# shellcheck shell=bash
# Configures and builds the presets of CMakePresets.json and cmake/portable. Sourced, not run.

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_root=$(realpath -ms "${WAITLESS_BUILD_DIR:-$source_dir/build}")
jobs=${WAITLESS_JOBS:-$(nproc)}
# Compilers run about a tenth faster with their heap in huge pages.
huge_pages=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  if ! output=$("$@" 2>&1 </dev/null); then
    printf '%s\nerror: failed: %s\n' "$output" "$*" >&2
    return 1
  fi
}

fail() {
  echo "error: $*" >&2
  exit 1
}

# configure PRESET
configure() {
  local cache=$build_root/$1/CMakeCache.txt project=$source_dir fresh=()
  [[ $1 != libcxx && $1 != aarch64 ]] || project=$source_dir/cmake/portable
  # CMake refuses a cache that was made before the checkout moved.
  if [[ -f $cache ]] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$project" "$cache"; then
    fresh=(--fresh)
  fi
  quietly cmake -S "$project" -B "$build_root/$1" --preset "$1" "${fresh[@]}"
}

# build PRESET [TARGET...]. Prints to standard error only, and leaves standard input unread. Waits
# for any other script that is building the same preset.
build() {
  local preset=$1
  shift
  mkdir -p "$build_root/$preset"
  {
    flock 9
    configure "$preset" &&
      GLIBC_TUNABLES=$huge_pages cmake --build "$build_root/$preset" --parallel "$jobs" \
        --target "${@:-all}" </dev/null >&2
  } 9>"$build_root/$preset/.lock"
}

# snapshot_source FOLDER. The copy gets a repository of its own, so that uncommitted work and tarballs
# can be checked too. From here on, git ignores the caller's settings.
snapshot_source() {
  unset "${!GIT_@}"
  export GIT_CONFIG_GLOBAL=/dev/null
  mkdir "$1"
  tar -C "$source_dir" --exclude=./.git --exclude=./build --exclude=./.cache -c . |
    tar -C "$1" --no-same-owner -x
  quietly git -C "$1" init --initial-branch=main
  quietly git -C "$1" add --all
  quietly git -C "$1" -c user.name=check -c user.email=check@example.invalid commit -m Snapshot
}
