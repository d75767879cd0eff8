#!/bin/sh
# Usage: python.sh [SOURCE]
#
# Installs the Python package from a source, by default the checkout, and tests it. The `python3` on the path must
# have tests/requirements.txt, as under `make test-python`.
set -eu
cd "$(dirname "$0")/.."
checkout=$PWD
mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
# By default the profile of `cargo test`, whose build it shares.
export CARGO_TARGET_DIR MATURIN_PEP517_ARGS="--profile ${TEST_PROFILE:-dev}"
source=${1-$checkout}

# At one path each time, or PyO3 is built anew. It borrows the packages of the tests' own environment.
venv=$CARGO_TARGET_DIR/python-user
packages='import sysconfig; print(sysconfig.get_path("purelib"))'
python3 -m venv --clear "$venv"
python3 -c "$packages" > "$("$venv/bin/python" -c "$packages")/borrowed.pth"

cd "$venv"
echo "python: pip install $source"
bin/pip install --quiet --no-cache-dir "$source"
bin/tourcut --version
bin/python -m pytest -q -p no:cacheprovider "$checkout/python/tests"
