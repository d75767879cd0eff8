#!/bin/sh
# Usage: run.sh TARGET [LIBFUZZER FLAGS]
set -eu
cd "$(dirname "$0")"
name=$1
shift

flags="${RUSTFLAGS-} --cfg fuzzing -C passes=sancov-module"
for coverage in level=4 inline-8bit-counters pc-table trace-compares; do
    flags="$flags -C llvm-args=-sanitizer-coverage-$coverage"
done
seeds=../cli/tests/cli/seeds/$name
[ -d "$seeds" ] || seeds=
mkdir -p "corpus/$name" "artifacts/$name"

# Naming the target keeps the flags away from build scripts.
RUSTFLAGS=$flags exec cargo run --release --target "$(rustc -vV | sed -n 's/^host: //p')" --example "$name" -- \
    -artifact_prefix="artifacts/$name/" "$@" "corpus/$name" $seeds
