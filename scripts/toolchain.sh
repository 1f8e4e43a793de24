# shellcheck shell=bash
# Finds or installs what building and running need. Sourced, with ROOT set to the checkout.

# Mininet and os-ken are the system's packages, so they need the system's Python.
export PYTHON=/usr/bin/python3
MAVEN_VERSION=3.9.11

# Under sudo, downloads and builds are the invoking user's, who can then build again without it.
OWNER=
OWNER_HOME=${HOME:-/root}
if ((EUID == 0)) && [[ ${SUDO_USER:-root} != root && $(stat -c %U "$ROOT") == "$SUDO_USER" ]]; then
  OWNER=$SUDO_USER
  OWNER_HOME=$(getent passwd "$OWNER" | cut -d: -f6)
fi
TOOLS=${BLOOMGATE_TOOLS:-$OWNER_HOME/.cache/bloomgate}

say() {
  printf 'bloomgate: %s\n' "$*" >&2
}

die() {
  say "$@"
  exit 1
}

as_owner() {
  if [[ -n $OWNER ]]; then
    runuser -u "$OWNER" -- env HOME="$OWNER_HOME" "$@"
  else
    "$@"
  fi
}

# quietly WHAT COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  say "$1"
  output=$("${@:2}" 2>&1 </dev/null) && return
  tail -n 20 <<<"$output" >&2
  return 1
}

need_root() {
  ((EUID == 0)) || die "$1 makes network interfaces, which needs root: run it with sudo"
}

apt_install() {
  export DEBIAN_FRONTEND=noninteractive
  # One unreachable source need not stop an install from the others.
  apt-get update -qq || true
  apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
}

# need_packages LIST...: installs the Debian packages of these lists that are missing.
need_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    say "this system has no dpkg, so install the likes of the packages in $* yourself"
    return
  fi
  while read -r package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done < <(grep -hvE '^(#|$)' "$@" | sort -u)
  ((${#missing[@]} == 0)) || quietly "installing ${missing[*]}" apt_install "${missing[@]}" ||
    die "could not install them; try: sudo apt-get install ${missing[*]}"
}

# conda_install FOLDER PACKAGE: fails if the machine has none of these programs.
conda_install() {
  local program
  # sudo resets PATH, which hides those that users install for themselves.
  for program in micromamba mamba conda "$OWNER_HOME"/.local/bin/micromamba \
    "$OWNER_HOME"/{miniforge3,miniconda3,anaconda3}/bin/conda; do
    if program=$(command -v "$program"); then
      quietly "installing $2 from conda-forge into $1" \
        as_owner "$program" create -y -q -p "$1" --override-channels -c conda-forge "$2"
      return
    fi
  done
  return 1
}

# A checkout needs a compiler; an unpacked release runs on a JRE.
is_java_21() {
  [[ -x $1/bin/javac || (-x $1/bin/java && ! -f $ROOT/pom.xml) ]] &&
    grep -qs '^JAVA_VERSION="21[."]' "$1/release"
}

find_jdk() {
  local home on_path=
  if on_path=$(command -v java); then
    on_path=$(readlink -f "$on_path")
  fi
  for home in "${JAVA_HOME:-}" "${on_path%/bin/java}" /usr/lib/jvm/* "$TOOLS/jdk21/lib/jvm"; do
    if is_java_21 "$home"; then
      export JAVA_HOME=$home
      return
    fi
  done
  return 1
}

need_jdk() {
  find_jdk && return
  if ((EUID == 0)) && command -v apt-get >/dev/null; then
    say "looking for the system's JDK 21 package"
    apt_install openjdk-21-jdk-headless >/dev/null 2>&1 </dev/null || true
  fi
  find_jdk || { conda_install "$TOOLS/jdk21" openjdk=21 && find_jdk; } ||
    die "found no JDK 21: install openjdk-21-jdk-headless, or micromamba where there is no such" \
      "package (Debian 12), or name one, as in: ${SUDO_USER:+sudo }JAVA_HOME=DIR ./bloomgate ..."
}

# A JDK from conda has its own list of authorities, without any that this machine has added.
trust_as_the_system_does() {
  local trusted=/etc/ssl/certs/java/cacerts
  if [[ -f $trusted && ${MAVEN_OPTS:-} != *trustStore* ]]; then
    export MAVEN_OPTS="${MAVEN_OPTS:-} -Djavax.net.ssl.trustStore=$trusted"
  fi
}

# OpenDaylight's plugins need Maven 3.9, which an older Maven can fetch.
need_maven() {
  trust_as_the_system_does
  MAVEN=$TOOLS/apache-maven-$MAVEN_VERSION/bin/mvn
  [[ -x $MAVEN ]] && return
  if ! command -v mvn >/dev/null; then
    { ((EUID == 0)) && quietly "installing maven" apt_install maven; } ||
      die "found no Maven: install it, with 'sudo apt-get install maven' for one"
    # On a machine that had no Java, the system's list came with that package.
    trust_as_the_system_does
  fi
  local download=$TOOLS/download
  as_owner mkdir -p "$download"
  quietly "fetching Maven $MAVEN_VERSION into $TOOLS" as_owner env -C "$download" mvn -B \
    org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy -DoutputDirectory="$download" \
    -Dartifact="org.apache.maven:apache-maven:$MAVEN_VERSION:tar.gz:bin" ||
    die "could not fetch Maven $MAVEN_VERSION; check the network and Maven's settings"
  as_owner tar -xzf "$download/apache-maven-$MAVEN_VERSION-bin.tar.gz" -C "$download"
  mv "$download/apache-maven-$MAVEN_VERSION" "$TOOLS/"
  rm -r "$download"
}

maven() {
  as_owner "$MAVEN" -B -ntp -f "$ROOT/pom.xml" "$@"
}
