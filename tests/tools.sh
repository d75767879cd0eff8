#!/bin/sh
# Usage: tools.sh [--install] [ports]
#
# Names the programs that `make test`, or `make test-ports`, needs and can't find. With --install, gets them from
# Debian's packages.
set -eu

install=
[ "${1-}" != --install ] || { install=yes; shift; }

# Each is PROGRAM:PACKAGE.
needed="cc:gcc c++:g++ nm:binutils git:git python3:python3"
if [ "${1-}" = ports ]; then
    goal=test-ports-tools
    needed="$needed qemu-aarch64:qemu-user aarch64-linux-gnu-g++:g++-aarch64-linux-gnu wine:wine wine:wine64
        x86_64-w64-mingw32-g++:g++-mingw-w64-x86-64-win32"
else
    goal=test-tools
    needed="$needed gfortran:gfortran valgrind:valgrind cmake:cmake pkg-config:pkg-config
        openssl:openssl chromium:chromium chromium:fonts-liberation pdftotext:poppler-utils"
fi

missing=
for pair in $needed; do
    command -v "${pair%:*}" > /dev/null || missing="$missing ${pair#*:}"
done
python3 -c 'import ensurepip' 2> /dev/null || missing="$missing python3-venv"
[ -n "$missing" ] || exit 0

if [ -z "$install" ]; then
    echo "The tests need these packages, by their Debian names:$missing" >&2
    echo "On Debian or Ubuntu, 'make $goal' installs them." >&2
    exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
apt="$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300"
$apt update
$apt install -y --no-install-recommends $missing > /dev/null
