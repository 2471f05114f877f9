#!/usr/bin/env bash
# Usage: test.sh PATTERNS
set -uo pipefail
patterns=$1
failed=0

# expect STATUS OUTPUT INPUT ARGUMENT...
expect() {
  local output status
  output=$(printf '%b' "$3" | "$patterns" "${@:4}" 2>&1; exit "${PIPESTATUS[1]}")
  status=$?
  if [[ $status != "$1" || $output != "$(printf '%b' "$2")" ]]; then
    printf 'patterns %s exited with %s and printed:\n%s\n' "${*:4}" "$status" "$output"
    failed=1
  fi
}

# Enough points for several mappers, round (1, 0) and (10, 11).
points=$(printf '0 0\\n2 0\\n10 10\\n10 12\\n%.0s' {1..200})
for way in '' --stream; do
  expect 0 'be 2\nnot 1\nor 1\nto 2' 'To be, or\n\nnot 2 to BE' words ${way:+"$way"}
  expect 0 '' '' words ${way:+"$way"}
  expect 0 '1 0\n10 11' "$points" k-means 2 ${way:+"$way"}
done
expect 0 '0: a\n0: d\n1: b\n2: c' 'a\nb\nc\nd\n' distribute 3
expect 2 'patterns: line 2 is not two numbers' '1 2\n3 4 5\n' k-means 1
expect 2 'patterns: there are fewer than 2 distinct points' '1 2\n1 2\n' k-means 2
expect 2 "patterns: '0' is not a number from 1 to 256" '' distribute 0
exit "$failed"
