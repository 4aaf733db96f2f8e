#!/usr/bin/env bash
# run.sh BUILD [SECONDS] [SAMPLE...]: fuzzes each parser, and lists the inputs that broke one.
set -euo pipefail

export fuzzer=$1/bin/cavum_fuzz work=$1/fuzz seconds=${2:-20}
shift $(($# > 1 ? 2 : 1))

fuzz_one() {
  mkdir -p "$work/$1"
  if CAVUM_FUZZ=$1 CAVUM_CORPUS=$work/$1 "$fuzzer" "$work/$1" -max_total_time="$seconds" -timeout=10 \
    -malloc_limit_mb=1000 -rss_limit_mb=3000 -artifact_prefix="$work/$1-" >"$work/$1.log" 2>&1; then
    echo "$1: $(grep '^Done' "$work/$1.log")"
  else
    echo "$1: FAILED, see $work/$1.log. To repeat: CAVUM_FUZZ=$1 $fuzzer $(ls -t "$work/$1"-* | head -1)"
    return 1
  fi
}
export -f fuzz_one

{ if (($#)); then printf '%s\n' "$@"; else "$fuzzer"; fi; } | xargs -P "$(nproc)" -I{} bash -c 'fuzz_one {}'
