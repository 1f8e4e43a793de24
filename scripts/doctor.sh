#!/usr/bin/env bash
# Checks what this machine can run, and changes nothing.
set -euo pipefail

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/toolchain.sh
source "$ROOT/scripts/toolchain.sh"

case ${1:-} in
  "") ;;
  -h | --help)
    echo "Usage: [sudo] bloomgate doctor"
    echo "Checks the machine, and says how to mend what is wrong. Exits with 1 if anything is."
    exit
    ;;
  *) say "doctor takes no arguments"; exit 2 ;;
esac

status=0

# check WHAT REMEDY COMMAND...
check() {
  if "${@:3}" >/dev/null 2>&1; then
    printf 'ok       %s\n' "$1"
  else
    printf 'MISSING  %s: %s\n' "$1" "$2"
    status=1
  fi
}

# shellcheck disable=SC2317 # These run through check.
{
  has_memory() {
    (($(awk '/^MemAvailable/ {print $2}' /proc/meminfo) >= $1 * 1024 * 1024))
  }

  is_free() {
    ! grep -qsE "^ *[0-9]+: [0-9A-F]+:$(printf %04X "$1") [0-9A-F:]+ 0A " /proc/net/tcp{,6}
  }

  has_maven() {
    [[ -x $TOOLS/apache-maven-$MAVEN_VERSION/bin/mvn ]] || command -v mvn
  }
}

installs="'sudo bloomgate demo' installs it"
check "Java 21" "install openjdk-21-jdk-headless or micromamba, or set JAVA_HOME" find_jdk
[[ ! -f $ROOT/pom.xml ]] || check "Maven" "$installs" has_maven
check "2 GB of free memory" "the controller needs that much" has_memory 2
check "Mininet" "$installs" "$PYTHON" -c 'import mininet'
for program in ip ss ping ethtool iperf3 ovs-ofctl; do
  check "$program" "$installs" env PATH="$PATH:/usr/sbin:/sbin" sh -c "command -v $program"
done
if ((EUID == 0)); then
  check "namespaces" "in a container, grant CAP_SYS_ADMIN" \
    unshare --net --pid --mount --fork --mount-proc true
  check "veth interfaces" "load the kernel's veth module" \
    unshare --net ip link add one type veth peer name other
  check "packet sockets" "in a container, grant CAP_NET_RAW" \
    unshare --net "$PYTHON" -c 'import socket; socket.socket(socket.AF_PACKET, socket.SOCK_RAW)'
else
  echo "skipped  namespaces, veth and packet sockets: check them with sudo"
fi
for port in 6653 8181 8101 2550; do
  is_free "$port" || echo "note     port $port is in use; 'bloomgate controller --help' shows how to move"
done
exit $status
