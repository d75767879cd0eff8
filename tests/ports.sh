#!/bin/sh
# Usage: ports.sh [oldest-tools] [aarch64] [windows] [old-glibc]
#
# Tests other platforms from x86-64 Linux. With no argument, runs every stage. Each stage also runs alone.
set -eu
cd "$(dirname "$0")/.."
checkout=$PWD
mkdir -p "${CARGO_TARGET_DIR:-target}/ports"
ports=$(cd "${CARGO_TARGET_DIR:-target}/ports" && pwd)
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
oldest_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml).0
host=x86_64-unknown-linux-gnu
unset MAKEFLAGS LD_LIBRARY_PATH
export CARGO_TERM_QUIET=true

# Results don't depend on optimisation, so these builds have none.
export TEST_PROFILE=unoptimised

step() { echo "ports: $*"; }
fail() { echo "ports: FAILED: $*" >&2; exit 1; }

# Installs the given packages of conda-forge, without their dependencies, in the folder $1.
conda_install() {
    folder=$1
    shift
    [ "$(cat "$folder/installed" 2> /dev/null)" != "$*" ] || return 0
    command -v micromamba > /dev/null || fail "micromamba is needed, to get these from conda-forge: $*"
    for _ in 1 2 3; do
        rm -rf "$folder"
        micromamba create -q -y --no-deps -p "$folder" -c conda-forge "$@" > "$work/log" 2>&1 || continue
        echo "$*" > "$folder/installed"
        return 0
    done
    fail "$(cat "$work/log")"
}

# From here on, cargo and rustc are the oldest that Cargo.toml allows, and make is older than 4.3.
use_oldest_tools() {
    conda_install "$ports/tools" "rust=$oldest_rust" "rust-src=$oldest_rust" "rust-std-$host=$oldest_rust" \
        "rust-std-aarch64-unknown-linux-gnu=$oldest_rust" make=4.2.1
    export PATH="$ports/tools/bin:$PATH" CARGO_TARGET_DIR="$ports/oldest"
    export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
    rustc -V | grep -q " $oldest_rust " || fail "the wrong Rust is on the path"
}

# Builds each C and C++ example into the folder $1, with the compilers $2 and $3. The rest are linker arguments.
build_examples() {
    folder=$1 c=$2 cxx=$3
    shift 3
    mkdir -p "$folder"
    for source in examples-c/*.c examples-c/*.cpp; do
        case $source in *.c) compile="$c -std=c99" ;; *) compile="$cxx -std=c++17" ;; esac
        # Fused multiplication would change the examples' own input.
        $compile -ffp-contract=off -Iinclude "$source" "$@" -lm -o "$folder/${source##*/}.exe"
    done
}

# The examples in the folder $1, run by the rest of the arguments, must print what they print on this machine.
examples_agree() {
    ported=$1
    shift
    if [ ! -d "$work/native" ]; then
        make -s libs
        build_examples "$work/native" cc c++ "$CARGO_TARGET_DIR/dist/$host/libtourcut.a" -lpthread -ldl
        for program in "$work/native"/*.exe; do "$program" > "$program.txt"; done
    fi
    for program in "$work/native"/*.exe; do
        timeout 600 "$@" "$ported/${program##*/}" > "$work/printed" || fail "${program##*/} did not succeed"
        [ -s "$work/printed" ] || fail "${program##*/} printed nothing"
        tr -d '\r' < "$work/printed" | diff "$program.txt" - || fail "${program##*/} prints something else"
    done
}

# Runs the tests that pin routes bit for bit, on the target $1.
golden_routes() {
    cargo test -q --profile $TEST_PROFILE --locked -p tourcut --target "$1" --test search golden:: > "$work/log" ||
        fail "$(cat "$work/log")"
    grep 'test result: ok\. [1-9]' "$work/log" || fail "no golden test ran"
}

oldest_tools() {
    use_oldest_tools
    step "Rust $oldest_rust accepts the library, the command line and the Python binding"
    cargo check -q --profile $TEST_PROFILE --locked --workspace --target $host

    step "make install with GNU make 4.2"
    make -s libs
    # Only the rules are on trial, so the command line is not built.
    command_line=$CARGO_TARGET_DIR/dist/$host/tourcut
    touch "$command_line"
    make -s install DESTDIR="$work/stage" PREFIX=/opt LIBDIR=/opt/lib/arch
    rm "$command_line"
    grep -qxF 'prefix=${pcfiledir}/../../..' "$work/stage/opt/lib/arch/pkgconfig/tourcut.pc" || fail "a wrong prefix"
}

aarch64() {
    use_oldest_tools
    target=aarch64-unknown-linux-gnu gnu=aarch64-linux-gnu
    run="qemu-aarch64 -L /usr/$gnu"
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=$gnu-gcc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="$run"

    step "aarch64 under qemu: the examples, with the static library"
    make -s libs RUST_TARGET=$target CC=$gnu-gcc
    build_examples "$work/arm" $gnu-gcc $gnu-g++ "$CARGO_TARGET_DIR/dist/$target/libtourcut.a"
    examples_agree "$work/arm" $run

    step "aarch64 under qemu: the golden routes"
    golden_routes $target
}

windows() {
    use_oldest_tools
    target=x86_64-pc-windows-gnu gnu=x86_64-w64-mingw32
    export WINEPREFIX="$work/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' DISPLAY=
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$gnu-gcc CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine

    # conda-forge has no standard library for this target, so Cargo builds it, all but these two objects.
    rustlib=$(rustc --print sysroot)/lib/rustlib
    mkdir -p "$rustlib/$target/lib"
    for object in rsbegin rsend; do
        RUSTC_BOOTSTRAP=1 rustc --target $target --emit obj -O -A warnings -o "$rustlib/$target/lib/$object.o" \
            "$rustlib/src/rust/library/rtstartup/$object.rs"
    done

    # One server for the whole stage. Starting a new one for each program races with the last one's exit.
    mkdir "$WINEPREFIX"
    trap 'wineserver -k || true; wineserver -w' EXIT
    wineserver -p
    wine wineboot --init > "$work/log" 2>&1 || fail "$(cat "$work/log")"
    shim=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -e "$shim" ] || $gnu-gcc -shared tests/ports/process_prng.c -ladvapi32 -o "$shim"

    step "Windows under Wine: the examples, with the DLL"
    build_std() { (export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind; "$@"); }
    build_std make -s libs RUST_TARGET=$target CC=$gnu-gcc
    built=$CARGO_TARGET_DIR/dist/$target
    ! $gnu-objdump -p "$built/tourcut.dll" | sed -n '/Ordinal\/Name Pointer/,/^$/p' | grep '\[ *[0-9]*\]' |
        grep -v ' tourcut_' || fail "other symbols are exported"
    build_examples "$work/windows" $gnu-gcc "$gnu-g++ -static" "$built/libtourcut.dll.a"
    cp "$built/tourcut.dll" "$work/windows"
    examples_agree "$work/windows" wine

    step "Windows under Wine: the golden routes"
    build_std golden_routes $target
}

old_glibc() {
    export CARGO_TARGET_DIR="$ports/shipped"
    conda_install "$ports/glibc" sysroot_linux-64=2.17
    sysroot=$ports/glibc/x86_64-conda-linux-gnu/sysroot
    zig="$CARGO_TARGET_DIR/ship-tools/bin/python -m ziglang"

    step "make dist: the tarball runs on glibc 2.17"
    make -s dist
    mkdir "$work/unpacked"
    tar -xzf "$CARGO_TARGET_DIR/dist/tourcut-$version-$host.tar.gz" -C "$work/unpacked" --strip-components 1
    lib=$work/unpacked/lib
    old="$sysroot/lib64/ld-linux-x86-64.so.2 --library-path $sysroot/lib64:$lib"
    needs_old_glibc "$lib/libtourcut.so" "$work/unpacked/bin/tourcut"
    readelf -d "$lib/libtourcut.so" | grep -qF 'soname: [libtourcut.so.0]' || fail "the SONAME is lost"
    $old "$work/unpacked/bin/tourcut" solve "$work/unpacked/share/doc/tourcut/samples/town.vrp" --iterations 100 |
        grep -qi cost || fail "the command line printed no cost"
    for library in "$lib/libtourcut.so" "$lib/libtourcut.a -lunwind"; do
        $zig cc -target x86_64-linux-gnu.2.17 -I"$work/unpacked/include" examples-c/first.c $library -o "$work/first"
        $old "$work/first" | grep -q ': certified within' || fail "no certified routes with $library"
    done

    step "make wheel: it needs glibc 2.17 and the stable ABI, and installs with no Rust"
    rm -f "$CARGO_TARGET_DIR"/dist/*.whl
    make -s wheel > "$work/log" 2>&1 || fail "$(cat "$work/log")"
    python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet "$CARGO_TARGET_DIR/dist/tourcut-$version"-cp310-abi3-manylinux*2_17_x86_64*.whl
    needs_old_glibc "$work"/venv/lib/*/site-packages/tourcut/_native.abi3.so
    "$work/venv/bin/python" -c 'import tourcut; assert tourcut.solve(clients=[1, 2], depots=[0]).cost == 4'
    "$work/venv/bin/tourcut" --version | grep -q "$version" || fail "the wheel's command does not run"
}

needs_old_glibc() {
    for file; do
        newest=$(readelf -V "$file" | grep -o 'GLIBC_2[0-9.]*' | sort -V | tail -n 1)
        [ -n "$newest" ] && [ "$(printf '%s\n' "$newest" GLIBC_2.17 | sort -V | tail -n 1)" = GLIBC_2.17 ] ||
            fail "$file needs $newest"
    done
}

tests/tools.sh ports
[ $# -gt 0 ] || set -- oldest-tools aarch64 windows old-glibc
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for stage; do
    case $stage in
    oldest-tools | aarch64 | windows | old-glibc) ("$(echo "$stage" | tr - _)") ;;
    *) fail "there is no stage $stage" ;;
    esac
done
step "passed: $*"
