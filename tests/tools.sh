#!/bin/sh
# Names the programs that `make test` needs and can't find. With --install, gets them from Debian's packages.
set -eu

missing=
for pair in cc:gcc c++:g++ gfortran:gfortran nm:binutils readelf:binutils valgrind:valgrind cmake:cmake \
    pkg-config:pkg-config git:git python3:python3; do
    command -v "${pair%:*}" > /dev/null || missing="$missing ${pair#*:}"
done
python3 -c 'import ensurepip' 2> /dev/null || missing="$missing python3-venv"
[ -n "$missing" ] || exit 0

if [ "${1-}" != --install ]; then
    echo "The tests need these packages, by their Debian names:$missing" >&2
    echo "On Debian or Ubuntu, 'make test-tools' installs them." >&2
    exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
