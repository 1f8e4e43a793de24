# shellcheck shell=bash
# Builds when the sources are newer than the last build. Sourced after toolchain.sh.

STAMPS=$ROOT/target/stamps
JAR=$ROOT/cli/target/bloomgate.jar
if [[ ! -f $ROOT/pom.xml ]]; then
  # An unpacked release, as package.sh lays it out.
  JAR=$ROOT/lib/bloomgate.jar
  export BLOOMGATE_DISTRIBUTION=${BLOOMGATE_DISTRIBUTION:-$ROOT/controller}
fi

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
