#!/usr/bin/env bash
# Makes the archive, the Karaf archive, the Debian package and the library's Maven repository.
set -euo pipefail

ROOT=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/toolchain.sh
source "$ROOT/scripts/toolchain.sh"
# shellcheck source=scripts/build.sh
source "$ROOT/scripts/build.sh"

usage() {
  echo "Usage: bloomgate package [DIR]"
  echo "Makes the packages in DIR (default: target/packages), and prints their paths."
}

# Lays a release out in a folder, as the launcher expects it where there are no sources.
lay_out() {
  mkdir -p "$1"/{scripts,config,mininet-tests,lib}
  cp -R bloomgate README.md LICENSE docs "$1"
  cp scripts/{toolchain,build,controller,certificates,doctor}.sh scripts/*.txt "$1/scripts"
  cp config/{switch-jvm.options,grafana-dashboard.json} "$1/config"
  cp -R mininet-tests/{bloomgate_mininet,custom.py} "$1/mininet-tests"
  cp -R cli/target/{bloomgate.jar,lib} "$1/lib"
  cp -R features/distribution/target/assembly "$1/controller"
  find "$1" -name __pycache__ -prune -exec rm -r {} +
  chmod -R u=rwX,go=rX "$1"
}

make_archive() {
  lay_out "$WORK/bloomgate-$VERSION"
  tar -C "$WORK" --owner=0 --group=0 --sort=name -cf - "bloomgate-$VERSION" |
    gzip -1 >"$OUT/bloomgate-$VERSION.tar.gz"
  echo "$OUT/bloomgate-$VERSION.tar.gz"
}

make_debian_package() {
  local tree=$WORK/debian package=$OUT/bloomgate_${VERSION}_all.deb
  if ! command -v dpkg-deb >/dev/null; then
    say "no dpkg-deb on this machine, so no Debian package"
    return
  fi
  lay_out "$tree/usr/lib/bloomgate"
  install -D -m 644 -t "$tree/lib/systemd/system" packaging/*.service
  install -D -m 644 packaging/default "$tree/etc/default/bloomgate"
  install -D -m 644 LICENSE "$tree/usr/share/doc/bloomgate/copyright"
  install -D -t "$tree/DEBIAN" packaging/{postinst,prerm,postrm}
  mkdir -p "$tree"/{etc/bloomgate/tls,usr/bin,usr/share/bash-completion/completions}
  ln -s ../lib/bloomgate/bloomgate "$tree/usr/bin/bloomgate"
  ./bloomgate completion >"$tree/usr/share/bash-completion/completions/bloomgate"
  echo /etc/default/bloomgate >"$tree/DEBIAN/conffiles"
  sed "s/@VERSION@/$VERSION/; s/@SIZE@/$(du -sk "$tree" | cut -f1)/" packaging/control \
    >"$tree/DEBIAN/control"
  dpkg-deb --root-owner-group -Zgzip -z1 --build "$tree" "$package" >/dev/null
  echo "$package"
}

make_library() {
  local group=$OUT/maven/io/bloomgate file
  local library=$group/bloomgate-filters/$VERSION/bloomgate-filters-$VERSION
  install -D -m 644 pom.xml "$group/bloomgate-parent/$VERSION/bloomgate-parent-$VERSION.pom"
  install -D -m 644 filters/pom.xml "$library.pom"
  cp "filters/target/bloomgate-filters-$VERSION.jar" "$library.jar"
  "$JAVA_HOME/bin/jar" -c -f "$library-sources.jar" -C filters/src/main/java .
  "$JAVA_HOME/bin/javadoc" -quiet -Xdoclint:all,-missing -Werror -encoding UTF-8 -d "$WORK/javadoc" \
    -sourcepath filters/src/main/java -subpackages io.bloomgate.filters \
    -exclude io.bloomgate.filters.internal >&2
  "$JAVA_HOME/bin/jar" -c -f "$library-javadoc.jar" -C "$WORK/javadoc" .
  for file in "$group"/*/"$VERSION"/*.{pom,jar}; do
    sha1sum <"$file" | cut -d' ' -f1 >"$file.sha1"
  done
  echo "$OUT/maven"
}

case ${1:-} in
  -h | --help) usage; exit ;;
  -*) usage >&2; exit 2 ;;
esac
OUT=$(realpath -m "${1:-$ROOT/target/packages}")
build everything
umask 022
mkdir -p "$OUT"
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
cd "$ROOT"
VERSION=$(./bloomgate --version)
VERSION=${VERSION##* }

make_archive
cp "features/odl-bloomgate/target/odl-bloomgate-$VERSION.kar" "$OUT"
echo "$OUT/odl-bloomgate-$VERSION.kar"
make_debian_package
make_library
