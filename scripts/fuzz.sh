#!/usr/bin/env bash
# Fuzzes the switch's control channel and its packet parser with Jazzer, for longer than the tests.
set -euo pipefail

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/toolchain.sh
source "$ROOT/scripts/toolchain.sh"
# shellcheck source=scripts/build.sh
source "$ROOT/scripts/build.sh"

DURATION=${1:-1800}
SEED=${2:-$((RANDOM + 1))}
if [[ ! $DURATION =~ ^[1-9][0-9]{0,6}$ || ! $SEED =~ ^[1-9][0-9]{0,8}$ ]]; then
  say "usage: scripts/fuzz.sh [SECONDS [SEED]], such as: scripts/fuzz.sh 3600"
  exit 2
fi

need_jdk
need_maven
say "fuzzing for $DURATION s with seed $SEED; logs and findings go to switch-agent/target/fuzz"
cd "$ROOT"
maven -pl switch-agent -am test -Dtest=FuzzTest -Dsurefire.failIfNoSpecifiedTests=false \
  "-Dfuzz.seconds=$DURATION" "-Dfuzz.seed=$SEED"
