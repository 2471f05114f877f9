# shellcheck shell=bash
# Reads the examples of a Markdown page. Sourced, not run.

# blocks PAGE LANGUAGE. Prints each block with a zero byte after it.
blocks() {
  local line inside=false
  while IFS= read -r line; do
    if $inside && [[ $line == '```' ]]; then
      inside=false
      printf '\0'
    elif $inside; then
      printf '%s\n' "$line"
    elif [[ $line == '```'$2 ]]; then
      inside=true
    fi
  done <"$1"
}

# block PAGE LANGUAGE INDEX
block() {
  local all
  mapfile -d '' all < <(blocks "$1" "$2")
  printf '%s' "${all[$3]?$1 has no such $2 block}"
}
