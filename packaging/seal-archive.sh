#!/bin/sh
# Usage: seal-archive.sh TARGET IN.a OUT.a
#
# Copies Cargo's static library so that it exposes tourcut_* alone. Cargo's own also exposes Rust's runtime, which
# clashes with the copy in any other Rust static library. CC must compile for TARGET.
set -eu
target=$1 in=$2 out=$3
CC=${CC:-cc}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tool() { $CC -print-prog-name="$1"; }

grep -o 'tourcut_[a-z0-9_]*(' "$(dirname "$0")/../include/tourcut.h" | tr -d '(' | sort -u > "$work/public"

# Link what the public functions reach into one object, whose other symbols can then be made local.
case $target in
*-apple-*)
    sed 's/^/_/' "$work/public" > "$work/exported"
    $CC -r -nostdlib $(sed 's/^/-Wl,-u,/' "$work/exported") -Wl,-exported_symbols_list,"$work/exported" "$in" \
        -o "$work/tourcut.o"
    ;;
*-windows-*)
    # The archive holds import stubs, which don't survive a partial link.
    exec cp "$in" "$out"
    ;;
*)
    # Section groups are dissolved, or the final link would drop ours for another library's group of the same name.
    "$(tool ld)" -r --gc-sections --force-group-allocation $(sed 's/^/-u /' "$work/public") "$in" -o "$work/tourcut.o"
    # The embedded bitcode still names the old symbols, and linker plugins would read it.
    "$(tool objcopy)" --keep-global-symbols="$work/public" -R .llvmbc -R .llvmcmd "$work/tourcut.o"
    ;;
esac
rm -f "$out"
"$(tool ar)" rcs "$out" "$work/tourcut.o"
