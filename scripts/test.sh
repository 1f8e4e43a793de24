#!/usr/bin/env bash
# Runs the linters and every test, after installing what they need.
set -euo pipefail

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/toolchain.sh
source "$ROOT/scripts/toolchain.sh"
# shellcheck source=scripts/build.sh
source "$ROOT/scripts/build.sh"

usage() {
  cat <<'TEXT'
Usage: sudo ./bloomgate test [--data DIR] [lint | java | long | packages | hardware | network [PYTEST-ARGUMENT...]]
Runs the linters, the JUnit tests and the Mininet scenarios, or one of the three.
The part 'packages' runs only when named: it makes the packages, and runs the demo from each.
So does 'hardware', which simulates each circuit at length and routes one (docs/hardware.md),
and 'long', which runs the JUnit tests with the seeded ones at full length.
The slowest scenarios are left out; 'network -m long' runs those.
  --data DIR   the public data sets that some tests read (default: $BLOOMGATE_DATA,
                 else shared/data beside the checkout); without them those tests are skipped
Example: sudo ./bloomgate test network -k ring
TEXT
}

lint_scripts() {
  local ruff
  if ! ruff=$(command -v ruff); then
    ruff=$TOOLS/ruff/bin/ruff
    [[ -x $ruff ]] || conda_install "$TOOLS/ruff" ruff ||
      die "found no ruff: install it, or micromamba, which can"
  fi
  shellcheck --external-sources bloomgate .ci/run scripts/*.sh mininet-tests/tests/*.sh \
    packaging/{postinst,prerm,postrm} \
    hardware/src/main/resources/io/bloomgate/hardware/simulate
  "$ruff" check --no-cache .
  "$ruff" format --check --no-cache .
  (cd mininet-tests && "$PYTHON" -m mypy --cache-dir=/dev/null)
}

test_java() {
  need_jdk
  need_maven
  build_begins
  # Modules that do not need each other are built and tested side by side.
  maven --threads 2 "$@" package
  build_ended everything
}

# The arguments may pick modules, so this does not count as a build.
test_long() {
  need_jdk
  need_maven
  maven -Dbloomgate.long=true -Dsurefire.failIfNoSpecifiedTests=false "$@" package
}

# Debian's package would also start a Prometheus server, so only the tool is taken from it.
unpack_promtool() (
  apt-get update -qq || true
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  cd "$folder" && apt-get download prometheus && as_owner mkdir -p "$TOOLS/promtool" &&
    dpkg-deb --fsys-tarfile prometheus_*.deb | as_owner tar -xC "$TOOLS/promtool" ./usr/bin/promtool
)

test_network() {
  need_root test
  PATH+=:$TOOLS/promtool/usr/bin
  command -v promtool >/dev/null || quietly "fetching promtool" unpack_promtool ||
    die "could not fetch promtool, which is in Debian's package prometheus"
  build everything
  if (($#)); then (pytest "$@"); else (pytest_in_two); fi
}

pytest() {
  cd mininet-tests
  PYTHONDONTWRITEBYTECODE=1 exec "$PYTHON" -m pytest -p no:cacheprovider "$@"
}

# The scenarios wait more than they compute, and each run has namespaces of its own.
pytest_in_two() {
  local status=0
  log=$(mktemp)
  pytest -m 'not long and not shared' >"$log" 2>&1 &
  other=$!
  trap 'kill "$other" 2>/dev/null || true; rm -f "$log"' EXIT
  (pytest -m 'not long and shared') || status=$?
  wait "$other" || status=$?
  cat "$log"
  return "$status"
}

if [[ ${1:-} == --data ]]; then
  [[ -d ${2:-} ]] || { say "--data needs a folder"; exit 2; }
  BLOOMGATE_DATA=$2
  shift 2
fi
BLOOMGATE_DATA=${BLOOMGATE_DATA:-$ROOT/../shared/data}
if [[ -d $BLOOMGATE_DATA ]]; then
  BLOOMGATE_DATA=$(readlink -f "$BLOOMGATE_DATA")
  export BLOOMGATE_DATA
else
  unset BLOOMGATE_DATA
fi

PART=${1:-all}
case $PART in
  -h | --help) usage; exit ;;
  packages) exec "$ROOT/scripts/try-packages.sh" ;;
  all | network) need_root test ;;
  lint | java | long | hardware) ;;
  *) usage >&2; exit 2 ;;
esac
[[ -v BLOOMGATE_DATA ]] || say "no --data folder: the tests on public data sets will be SKIPPED"
cd "$ROOT"
[[ $PART == java ]] || need_packages scripts/network-packages.txt scripts/test-packages.txt
case $PART in
  lint) lint_scripts; test_java -Plint -DskipTests ;;
  java) test_java ;;
  long) test_long "${@:2}" ;;
  hardware) scripts/check-hardware.sh "${@:2}" ;;
  network) test_network "${@:2}" ;;
  all) lint_scripts; test_java -Plint; test_network ;;
esac
