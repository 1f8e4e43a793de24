#!/bin/bash
# Runs the OpenDaylight distribution in the foreground. All that it writes is under one folder.
set -euo pipefail

BYTE='(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])'
ADDRESS="($BYTE\\.){3}$BYTE"
ASSEMBLY=features/distribution/target/assembly

usage() {
  cat <<'END'
Usage: bloomgate controller [OPTION]...
Runs OpenDaylight with Bloomgate until it gets a signal.

  --state DIR          policy, password and logs (default: ~/.local/state/bloomgate)
  --bind IP            where REST and OpenFlow listen (default: 127.0.0.1)
  --rest-port N        RESTCONF and the dashboard (default: 8181)
  --openflow-port N    switches (default: 6653)
  --ssh-port N         Karaf's console, always on loopback (default: 8101)
  --cluster-port N     the datastore's own port (default: 2550)
  --cluster IP:N,...   every node's --bind and --cluster-port, in one order on all
  --tls DIR            OpenFlow over mutual TLS, with a folder from 'bloomgate certificates'
  --without-bloomgate  run OpenFlowPlugin's own applications instead

The user is admin, and the password is in DIR/admin-password.
BLOOMGATE_CONTROLLER_OPTS holds further options for Java, such as -Xmx4g.

Examples:
  bloomgate controller
  bloomgate controller --bind 10.0.0.2 --cluster 10.0.0.1:2550,10.0.0.2:2550,10.0.0.3:2550
  bloomgate controller --bind 0.0.0.0 --tls certificates --state /srv/bloomgate
END
}

quit() {
  echo "bloomgate controller: $2" >&2
  exit "$1"
}

read_options() {
  while (($#)); do
    case $1 in
      --help | -h) usage && exit ;;
      --without-bloomgate) with_bloomgate=false ;;
      --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
      --state | --bind | --tls | --cluster | --rest-port | --openflow-port | --ssh-port | --cluster-port)
        [[ -n ${2:-} ]] || quit 2 "$1 needs a value"
        if [[ $1 == *-port ]] && ! { [[ $2 =~ ^[1-9][0-9]{0,4}$ ]] && (($2 < 65536)); }; then
          quit 2 "$1 takes a number from 1 to 65535, not '$2'"
        fi
        local name=${1#--}
        printf -v "${name//-/_}" %s "$2"
        shift
        ;;
      *) quit 2 "there is no option '$1'; see --help" ;;
    esac
    shift
  done
}

check_address() {
  [[ $bind =~ ^$ADDRESS$ ]] || quit 2 "--bind takes an IPv4 address, not '$bind'"
  if [[ $bind != 0.0.0.0 && $bind != 127.* && -r /proc/net/fib_trie ]]; then
    grep -B1 '/32 host LOCAL' /proc/net/fib_trie | grep -Fw -- "$bind" >/dev/null ||
      quit 2 "no interface of this machine has the address $bind; choose another with --bind"
  fi
}

# From this checkout or package, since $home may be an OpenDaylight without Bloomgate.
own_classes() {
  local jars=("$root"/{controller,"$ASSEMBLY"}/system/io/bloomgate/bloomgate-controller-app/*/*.jar)
  (IFS=: && echo "${jars[*]}")
}

# node_setup ARGUMENT...: asks the class NodeSetup, which ends with 2 and one line on a bad --cluster.
node_setup() {
  "$java" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -classpath "$(own_classes)" \
    io.bloomgate.controller.launch.NodeSetup "$bind" "$cluster_port" "$cluster" "$@"
}

is_listening() {
  grep -qsE "^ *[0-9]+: [0-9A-F]+:$(printf %04X "$1") [0-9A-F:]+ 0A " /proc/net/tcp /proc/net/tcp6
}

check_ports() {
  local name variable port lowest=0
  local -A taken=()
  ((EUID == 0)) || lowest=$(cat /proc/sys/net/ipv4/ip_unprivileged_port_start 2>/dev/null || echo 0)
  for name in rest openflow ssh cluster; do
    variable=${name}_port
    port=${!variable}
    [[ -z ${taken[$port]:-} ]] || quit 2 "--${taken[$port]}-port and --$name-port are both $port"
    taken[$port]=$name
    ((port >= lowest)) || quit 2 "port $port needs root; choose another with --$name-port"
    if is_listening "$port"; then
      quit 1 "port $port is in use; stop what listens there, or choose another with --$name-port"
    fi
  done
}

check_java() {
  local version
  version=$("$java" -XX:TieredStopAtLevel=1 --version 2>/dev/null) || true
  [[ $version =~ ^[a-z]+\ 21[.\ ] ]] ||
    quit 1 "OpenDaylight needs Java 21, which '$java' is not; set JAVA_HOME to a JDK 21"
}

open_state() {
  { mkdir -p -- "$state" && cd -- "$state" && [[ -w . ]]; } 2>/dev/null ||
    quit 1 "cannot write to $state; choose another folder with --state"
  state=$PWD
  (($(stat -f -c '%a * %S' .) >= 4 << 20)) ||
    quit 1 "the disk of the state folder $state is full; make room on it"
  if [[ ! -e bloomgate.lock && -n $(find . -maxdepth 1 \( -name etc -o -name data -o -name configuration \)) ]]; then
    quit 2 "$state holds files that are not a controller's; choose an empty folder with --state"
  fi
  exec 9>>bloomgate.lock
  flock --nonblock 9 || quit 1 "a controller already runs in $state; choose another with --state"
  [[ -s node ]] || echo "$role" >node
  [[ $(<node) == "$role" ]] ||
    quit 2 "$state belongs to $(<node), not $role; choose another folder with --state"
  if [[ ! -s admin-password ]]; then
    od -An -N16 -tx1 /dev/urandom | tr -d ' ' >admin-password
  fi
  chmod 600 admin-password
  password=$(tr -d '\r' <admin-password)
  [[ $password =~ ^[A-Za-z0-9._~+/=-]+$ ]] ||
    quit 2 "$state/admin-password may hold only letters, digits and . _ ~ + / = -"
}

# Karaf keeps copies of its bundles and settings, which are stale once the distribution changes.
copy_settings() {
  local stamp
  stamp="$with_bloomgate $(find "$home/system/io/bloomgate" "$home/configuration" "$home/etc" \
    -type f -print0 2>/dev/null | sort -z | xargs -0 cat | cksum)" || true
  if [[ $stamp != "$(cat data/distribution 2>/dev/null)" ]]; then
    rm -rf data/cache data/kar etc configuration
    cp -R "$home/etc" "$home/configuration" .
    chmod -R u+w etc configuration
    mkdir -p data/tmp data/log deploy
    echo "$stamp" >data/distribution
  fi
}

check_tls() {
  local file
  for file in ca.pem controller.pem controller.key; do
    [[ -f $tls/$file && -r $tls/$file ]] ||
      quit 2 "cannot read $tls/$file; make the folder with: bloomgate certificates $tls"
  done
  command -v openssl >/dev/null || quit 1 "--tls needs openssl; install the package of that name"
  tls=$(realpath -- "$tls")
}

# OpenFlowPlugin reads Java's key stores. Their password guards nothing; the files' mode does.
make_key_stores() {
  rm -f data/keystore.p12 data/truststore.p12
  openssl pkcs12 -export -in "$tls/controller.pem" -inkey "$tls/controller.key" -passin pass: \
    -out data/keystore.p12 -passout pass:bloomgate 2>/dev/null ||
    quit 2 "$tls/controller.key must be the key of controller.pem, in PEM with no password"
  "${java%java}keytool" -importcert -noprompt -file "$tls/ca.pem" -storetype PKCS12 \
    -keystore data/truststore.p12 -storepass bloomgate >/dev/null 2>&1 ||
    quit 2 "$tls/ca.pem is not a certificate"
}

# A kill or a power cut can leave a journal that does not open, or that skips its last write.
mend_journals() {
  local shards=(state/odl.cluster.server/shards/*/journal-v1-*.log) classpath kind=alone
  [[ -f ${shards[0]} ]] || return 0
  [[ -z $cluster ]] || kind=clustered
  classpath=$(find "$home/lib/boot" "$home"/system/{io/netty,com/google/guava} \
    "$home"/system/org/{lz4,ops4j/pax/logging/pax-logging-api} \
    "$home"/system/org/opendaylight/{controller,yangtools/concepts} -name '*.jar' -printf %p:)
  "$java" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Dorg.ops4j.pax.logging.DefaultServiceLog.level=ERROR \
    -classpath "$classpath$(own_classes)" io.bloomgate.controller.disk.JournalMend \
    "$kind" "${shards[@]%/*}" >&2 2>data/log/journals.log ||
    quit 1 "cannot read the datastore's journal; the cause is in $state/data/log/journals.log"
}

rest_answers() (
  exec 3<>"/dev/tcp/$host/$rest_port"
  printf 'GET %s HTTP/1.0\r\nAuthorization: Basic %s\r\n\r\n' \
    "$1" "$(printf admin:%s "$password" | base64 -w0)" >&3
  read -r -t 20 _ status _ <&3 && [[ $status == 200 ]]
)

announce_when_ready() {
  local path=/rests/data/bloomgate:statistics
  local page="dashboard at http://$host:$rest_port/bloomgate/"
  $with_bloomgate || path=/rests/yang-library-version page="REST at http://$host:$rest_port/rests"
  while kill -0 $$ 2>/dev/null; do
    if { [[ -n $cluster ]] || is_listening "$openflow_port"; } && rest_answers "$path" 2>/dev/null; then
      echo "The controller is ready: $page," \
        "OpenFlow at $([[ -n $tls ]] && echo ssl || echo tcp):$host:$openflow_port," \
        "user admin, password in $state/admin-password" >&2
      return
    fi
    sleep 0.2
  done
}

run_karaf() {
  local features repositories classpath extra polling=false
  if $with_bloomgate; then
    features=odl-bloomgate,odl-restconf-openapi
    repositories=$(repository io.bloomgate odl-bloomgate)
  else
    features=odl-openflowplugin-flow-services,odl-restconf
    repositories=$(repository org.opendaylight.openflowplugin odl-openflowplugin-flow-services)
    polling=true
  fi
  repositories+=,$(repository org.opendaylight.netconf odl-restconf-openapi)
  read -ra extra <<<"${BLOOMGATE_CONTROLLER_OPTS:-}"
  # The activator left out needs a patched JDK, for XML parsers that OpenDaylight does not use.
  classpath=$(find "$home/lib/boot" "$home/lib/jdk9plus" -name '*.jar' ! -name '*specs.activator*' \
    -printf %p:)
  [[ -z $cluster ]] || extra+=(-Dbloomgate.node="$bind:$rest_port" -Dbloomgate.tls="${tls:+true}"
    -Dbloomgate.openflow.port="$openflow_port" -Dbloomgate.cluster="$cluster")
  exec "$java" "@$home/etc/java.options" \
    -Dkaraf.home="$home" -Dkaraf.base="$state" -Dkaraf.etc="$state/etc" \
    -Dkaraf.data="$state/data" -Dkaraf.log="$state/data/log" -Djava.io.tmpdir="$state/data/tmp" \
    -Dkaraf.instances="$state/data/instances" \
    -Dbloomgate.features="$features" -Dbloomgate.repositories="$repositories" \
    -Dbloomgate.bind="$bind" -Dbloomgate.rest.port="$rest_port" -Dbloomgate.ssh.port="$ssh_port" \
    -Dbloomgate.polling="$polling" "${extra[@]}" \
    -classpath "${classpath%:}" org.apache.karaf.main.Main </dev/null
}

# The address of a features file, at the version that the distribution holds.
repository() {
  local versions=("$home/system/${1//.//}/$2"/*/)
  echo "mvn:$1/$2/$(basename "${versions[-1]}")/xml/features"
}

state=${XDG_STATE_HOME:-${HOME:-.}/.local/state}/bloomgate
bind=127.0.0.1 rest_port=8181 openflow_port=6653 ssh_port=8101 cluster_port=2550
tls='' cluster='' with_bloomgate=true
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
root=$(realpath "$(dirname "$0")/..")
home=$(realpath -m "${BLOOMGATE_DISTRIBUTION:-$root/$ASSEMBLY}")

read_options "$@"
check_address
[[ -z $cluster ]] || $with_bloomgate ||
  quit 2 "--cluster needs Bloomgate, which opens the elected node's port"
host=${bind/#0.0.0.0/127.0.0.1}
[[ -f $home/etc/java.options ]] || quit 1 "there is no distribution in $home; build it with: mvn package"
[[ -z $tls ]] || check_tls
check_java
role=$(node_setup role)
check_ports
umask 077
open_state
copy_settings
node_setup write "$home" "$openflow_port" "${tls:+true}"
mend_journals
[[ -z $tls ]] || make_key_stores
echo "Starting OpenDaylight; its log is $state/data/log/karaf.log" >&2
[[ -z $cluster ]] || echo "This node waits until more than half of $cluster are up" >&2
(announce_when_ready 9>&- >/dev/null &)
run_karaf
