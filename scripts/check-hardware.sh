#!/usr/bin/env bash
# The long check of the circuits: 100,000 packets on public tables, in both simulators,
# and the cache's front end through the router.
set -euo pipefail

BLOOMGATE=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")/bloomgate
DATA=${BLOOMGATE_DATA:?must name the folder of the public data sets}
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT

# check REFERENCE-COMMAND RULES MISS-RATE OPTION...
check() {
  local reference=$1 rules=$2 miss_rate=$3 simulator
  "$BLOOMGATE" generate trace "$rules" --packets 100000 --miss-rate "$miss_rate" >"$WORK/trace"
  "$BLOOMGATE" "$reference" "$rules" "$WORK/trace" >"$WORK/expected"
  "$BLOOMGATE" hardware "$rules" "$WORK/trace" --out "$WORK/circuit" "${@:4}"
  (cd "$WORK/circuit" && verilator --lint-only -Wall --timing rtl/*.v sim/*.v)
  for simulator in verilator icarus; do
    echo "-- $simulator"
    "$WORK/circuit/simulate" "--$simulator" | cmp - "$WORK/expected"
  done
}

# Every 1,042nd prefix of a full table, a thousand in all, with eight next hops in turn.
sample_routes() {
  zcat "$DATA/routes/ris_as3333_20260511_ipv4.txt.gz" |
    awk 'NR % 1042 == 0 { print $1, "port" NR / 1042 % 8 }' >"$WORK/routes"
}

route_cache() {
  "$BLOOMGATE" hardware "$DATA/classbench/acl1_10k.gz" --filter steer --tcam 2000 \
    --out "$WORK/circuit" --synthesise
  python3 - "$WORK/circuit/summary.json" <<'PYTHON'
import json, sys
cache = json.load(open(sys.argv[1]))
if not ((cache["clock_mhz"] or 0) >= 100 and cache["luts"] < 2500 and cache["latency_clocks"] <= 16):
    sys.exit("The cache must reach 100 MHz, in under 2,500 LUTs and at most 16 clocks.")
PYTHON
}

(($#)) || set -- cache whole tsa-bf vbf route
for name in "$@"; do
  echo "== $name"
  case $name in
    cache) check classify "$DATA/classbench/acl1_10k.gz" 0 --filter steer --tcam 2000 --changes 4000 ;;
    whole) check classify "$DATA/classbench/acl1_1k" 0.25 --filter steer --changes 4000 ;;
    tsa-bf) check classify "$DATA/cidr/spamhaus_drop.txt" 0.25 --filter tsa-bf --changes 1000 ;;
    vbf) sample_routes && check route "$WORK/routes" 0.25 --engine vbf --changes 400 ;;
    route) route_cache ;;
    *) echo "Usage: bloomgate test hardware [cache | whole | tsa-bf | vbf | route]..." >&2 && exit 2 ;;
  esac
done
echo "All is well."
