#!/bin/sh
# Makes the test certificates again. They are committed, keys included, so that the tests need no openssl.
set -eu
cd "$(dirname "$0")"

make() {
  name=$1 subject=$2
  shift 2
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 36500 -config /dev/null \
    -subj "/CN=$subject" -keyout "$name.key" -out "$name.crt" "$@"
}

make root 'pgsleuth test root' -addext basicConstraints=critical,CA:TRUE
make server localhost -CA root.crt -CAkey root.key -addext subjectAltName=DNS:localhost
make client certified -CA root.crt -CAkey root.key -addext extendedKeyUsage=clientAuth
make proxy 127.0.0.1 -addext basicConstraints=critical,CA:TRUE
rm root.key
