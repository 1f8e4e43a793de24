#!/bin/bash
# Makes an authority, and certificates signed by it, for OpenFlow over mutual TLS.
set -euo pipefail

DAYS=3650

usage() {
  cat <<'END'
Usage: bloomgate certificates DIR [--switch NAME]...
Makes keys and certificates for OpenFlow over mutual TLS, good for ten years.

  DIR/ca.pem, ca.key                  the authority; keep ca.key off the switches
  DIR/controller.pem, controller.key  for: bloomgate controller --tls DIR
  DIR/NAME.pem, NAME.key              for each switch (default NAME: switch)

Files that exist are kept, so run it again to add a switch.

Example:
  bloomgate certificates tls --switch s1 --switch s2
  bloomgate controller --tls tls
  sudo bloomgate switch --dpid 1 --port eth1 --controller ssl:127.0.0.1:6653 \
    --private-key tls/s1.key --certificate tls/s1.pem --ca-cert tls/ca.pem
END
}

quit() {
  echo "bloomgate certificates: $2" >&2
  exit "$1"
}

# certify NAME OPENSSL-ARGUMENT...
certify() {
  local name=$1 subject complaint
  shift
  [[ -e $name.pem ]] && return
  [[ ! -e $name.key ]] || quit 2 "$folder/$name.key has no certificate; move it away first"
  # Two authorities with one name would turn "unknown signer" into a puzzling "bad signature".
  subject="/O=Bloomgate/CN=$name/serialNumber=$(openssl rand -hex 8)"
  complaint=$(openssl req -x509 -config /dev/null -subj "$subject" -days $DAYS \
    -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout "$name.key" -out "$name.pem" \
    "$@" 2>&1) || {
    rm -f "$name.key" "$name.pem"
    quit 1 "openssl could not make $folder/$name.pem: $(tail -n 1 <<<"$complaint")"
  }
  chmod 644 "$name.pem"
  echo "$folder/$name.pem"
}

# A switch's certificate is not good for a server, so its key cannot pose as the controller.
certify_for() {
  [[ -e $2.pem || -r ca.key ]] || quit 2 "cannot read $folder/ca.key, which signs certificates"
  certify "$2" -CA ca.pem -CAkey ca.key -addext basicConstraints=critical,CA:FALSE \
    -addext keyUsage=critical,digitalSignature -addext "extendedKeyUsage=$1"
}

folder='' switches=()
while (($#)); do
  case $1 in
    --help | -h) usage && exit ;;
    --switch=*) set -- --switch "${1#*=}" "${@:2}" && continue ;;
    --switch)
      [[ ${2:-} =~ ^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$ && $2 != ca && $2 != controller ]] ||
        quit 2 "--switch takes a name of letters, digits and . _ - other than ca and controller"
      switches+=("$2")
      shift
      ;;
    -*) quit 2 "there is no option '$1'; see --help" ;;
    *)
      [[ -z $folder ]] || quit 2 "give one folder, and name each switch with --switch"
      folder=$1
      ;;
  esac
  shift
done
[[ -n $folder ]] || quit 2 "name the folder to fill; see --help"
command -v openssl >/dev/null || quit 1 "this needs openssl; install the package of that name"

umask 077
{ mkdir -p -- "$folder" && cd -- "$folder" && [[ -w . ]]; } 2>/dev/null ||
  quit 1 "cannot write to $folder"
certify ca -addext basicConstraints=critical,CA:TRUE,pathlen:0 -addext keyUsage=critical,keyCertSign
certify_for serverAuth controller
for name in "${switches[@]:-switch}"; do
  certify_for clientAuth "$name"
done
