#!/usr/bin/env bash
# Uses each package, and a fresh clone, as a user would: outside the checkout.
set -euo pipefail

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/toolchain.sh
source "$ROOT/scripts/toolchain.sh"

# The first block of this language in the library's page.
example() {
  awk -v fence="\`\`\`$1" '$0 == fence && !seen {inside = seen = 1; next} /^```/ {inside = 0} inside' \
    "$ROOT/docs/filters.md"
}

try_library() {
  say "building the manual's example in a Maven project of its own"
  local class
  class=$(example java | sed -nE 's/^public (final )?class (\w+).*/\2/p')
  mkdir -p user/src/main/java
  example java >"user/src/main/java/$class.java"
  cat >user/pom.xml <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId><artifactId>user</artifactId><version>1</version>
  <properties><maven.compiler.release>21</maven.compiler.release></properties>
  <repositories>
    <repository><id>bloomgate</id><url>file://$PWD/packages/maven</url></repository>
  </repositories>
  <dependencies>$(example xml)</dependencies>
</project>
POM
  # A local repository of its own shows that the packaged one is enough.
  quietly "compiling it" "$MAVEN" -B -f user/pom.xml -Dmaven.repo.local="$PWD/repository" compile ||
    die "the manual's example does not build"
  local libraries=(repository/io/bloomgate/*/*/*.jar)
  ((${#libraries[@]} == 1)) || die "the library brings others along: ${libraries[*]}"
  "$JAVA_HOME/bin/java" -cp "user/target/classes:${libraries[0]}" "$class"
}

try_launcher() {
  say "trying $1"
  "$1" generate policy --rules 2000 >policy.json
  "$1" replay policy.json
  "$1" demo
}

need_root "test packages"
need_jdk
need_maven
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
cd "$WORK"
"$ROOT/bloomgate" package packages
unset BLOOMGATE_NO_BUILD

try_library
tar -xzf packages/bloomgate-*.tar.gz
try_launcher "$WORK"/bloomgate-*/bloomgate
dpkg-deb --extract packages/*.deb debian
try_launcher "$WORK/debian/usr/bin/bloomgate"
git -c safe.directory='*' clone --quiet "file://$ROOT" clone
try_launcher "$WORK/clone/bloomgate"
say "the library, the archive, the Debian package and a fresh clone all work"
