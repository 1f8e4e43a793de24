# shellcheck shell=bash
# Builds when the sources are newer than the last build. Sourced after toolchain.sh.

STAMPS=$ROOT/target/stamps
JAR=$ROOT/cli/target/bloomgate.jar
if [[ ! -f $ROOT/pom.xml ]]; then
  # An unpacked release, as package.sh lays it out.
  JAR=$ROOT/lib/bloomgate.jar
  export BLOOMGATE_DISTRIBUTION=${BLOOMGATE_DISTRIBUTION:-$ROOT/controller}
fi

# Saves the classes that a switch loads, ready parsed, so that every later switch starts sooner.
# Java ignores an archive that was made from other jars, or by another Java.
CLASS_ARCHIVE=$ROOT/target/switch.jsa

# OpenFlow for a first connection: a HELLO, a burst of flows, and a barrier.
rehearsal_requests() {
  local hex=0400000800000000 host
  for host in {1..200}; do
    hex+=$(printf '040e006000000000%044x8000%s00000000' 0 ffffffffffffffffffffffff)
    hex+=$(printf '00010012%s%s%08x000000000000' 80000a020800 80001804 "$host")
    hex+=00040018000000000000001000000002ffff000000000000
  done
  hex+=0414000800000000
  # shellcheck disable=SC2001
  printf '%b' "$(sed 's/../\\x&/g' <<<"$hex")"
}

# Runs a switch with no port, and gives it flows. Java writes the archive as that switch ends.
make_class_archive() (
  rm -f "$CLASS_ARCHIVE"
  local run=(timeout 60)
  # Not as root where that can be helped, since anybody here may connect to it.
  [[ -z $OWNER ]] || run+=(setpriv --reuid "$OWNER" --regid "$(id -g "$OWNER")" --clear-groups)
  exec 3< <(exec "${run[@]}" "$JAVA_HOME/bin/java" "@$ROOT/config/switch-jvm.options" \
    -XX:TieredStopAtLevel=1 -XX:ArchiveClassesAtExit="$CLASS_ARCHIVE.new" -Xlog:cds=off \
    -jar "$JAR" switch --dpid 1 --listen ptcp:0 2>&1)
  local switch=$! line
  while read -r -u 3 line && [[ ! $line =~ listening\ on\ tcp:127.0.0.1:([0-9]+) ]]; do :; done
  if [[ -n ${BASH_REMATCH[1]:-} ]] && exec 4<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"; then
    rehearsal_requests >&4
    # The switch's HELLO and the barrier's reply; then a pause, in which it plans its filter.
    head -c 24 <&4 >/dev/null
    sleep 0.5
  fi
  kill "$switch"
  cat <&3 >/dev/null
  mv -f "$CLASS_ARCHIVE.new" "$CLASS_ARCHIVE"
)

is_built() {
  local stamp=$STAMPS/$1
  [[ -f $stamp && -f $JAR ]] &&
    [[ -z $(find "$ROOT/pom.xml" "$ROOT"/*/{pom.xml,bnd.bnd,src/main} "$ROOT"/*/*/{pom.xml,src/main} \
      -newer "$stamp" -print -quit 2>/dev/null) ]]
}

# Stamps bear the time at which the build began, so an edit made meanwhile is built next time.
build_begins() {
  as_owner mkdir -p "$STAMPS"
  as_owner touch "$STAMPS/begun"
}

build_ended() {
  make_class_archive 2>/dev/null || say "could not save the switch's classes; it will start more slowly"
  as_owner touch -r "$STAMPS/begun" "$STAMPS/commands" "$STAMPS/$1"
}

show_modules_as_built() {
  grep --line-buffered -E '^\[INFO\] Building .*\[[0-9]+/[0-9]+\]' |
    sed -u -E 's/^\[INFO\] Building ([^ ]+).*(\[[0-9/]+\])/  \2 \1/' >&2
}

run_build() {
  local log=$STAMPS/build.log modules=()
  [[ $1 == commands ]] && modules=(-pl cli -am)
  need_maven
  say "building (the first build fetches its dependencies, and takes a few minutes)"
  build_begins
  if ! maven -Dmaven.test.skip=true "${modules[@]}" package </dev/null 2>&1 |
    as_owner tee "$log" | show_modules_as_built; then
    grep -m 15 ERROR "$log" >&2 || true
    die "the build failed; its output is in $log"
  fi
  build_ended "$1"
}

# build commands|everything: the commands alone build in a fraction of the controller's time.
build() {
  need_jdk
  if [[ ! -f $ROOT/pom.xml || -n ${BLOOMGATE_NO_BUILD:-} ]] || is_built "$1"; then
    return
  fi
  [[ -w $ROOT ]] || die "$ROOT needs building, and you may not write there"
  # Commands that start together, as in a pipeline, share one build.
  (
    flock 9
    is_built "$1" || run_build "$1"
  ) 9<"$ROOT/pom.xml"
}
