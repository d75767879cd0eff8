#!/bin/sh
# Tests the release builds and every way to install them, as a user would: from a folder outside the checkout. Linux only.
set -eu
cd "$(dirname "$0")/.."
checkout=$PWD
# A folder of its own, so that no build made for a test is ever installed.
mkdir -p "${CARGO_TARGET_DIR:-target}/packaging"
target=$(cd "${CARGO_TARGET_DIR:-target}/packaging" && pwd)
export CARGO_TARGET_DIR="$target"
unset MAKEFLAGS
host=$(rustc -vV | sed -n 's/^host: //p')
version=$(cargo pkgid -p tourcut | sed 's/.*[#@]//')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset LD_LIBRARY_PATH
# A home of its own, so that the user's cache of repositories does not grow with each run. Its path is always the same,
# or Cargo would build every dependency anew.
home=${CARGO_HOME:-$HOME/.cargo}
export CARGO_HOME="$target/home"
rm -rf "$CARGO_HOME"
mkdir -p "$CARGO_HOME" "$home/registry"
for shared in "$home/registry" "$home"/config*; do
    [ ! -e "$shared" ] || ln -s "$shared" "$CARGO_HOME"
done

step() { echo "packaging: $*"; }
fail() { echo "packaging: FAILED: $*" >&2; exit 1; }
certifies() { "$@" | grep -q ': certified within' || fail "$* printed no certified routes"; }
needs() { readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'; }
is_shared() { needs "$1" | grep -qx libtourcut.so.0 || fail "$1 does not ask for the library by its SONAME"; }
is_static() { ! needs "$1" | grep -q tourcut || fail "$1 needs the shared library"; }

step "make example"
certifies make -s example

# The libraries are built as they ship. The later builds only show that the sources are whole, which needs no speed.
export TEST_PROFILE=unoptimised
built=$target/$host/$TEST_PROFILE
# The Makefile names the target, so Cargo and pip must too if they are to share its builds.
export CARGO_BUILD_TARGET="$host"

step "a panic in a release build is a status"
cargo rustc -q --profile $TEST_PROFILE --locked -p tourcut --lib --features test-panic --crate-type staticlib
packaging/seal-archive.sh "$host" "$built/libtourcut.a" "$work/panicking.a"
cc -Iinclude tests/c/panic.c "$work/panicking.a" -lpthread -lm -ldl -o "$work/panic"
"$work/panic" 2> "$work/log" || fail "$(cat "$work/log")"

step "make install, with DESTDIR and a LIBDIR two folders deep"
make -s install DESTDIR="$work/stage" PREFIX=/opt/tourcut LIBDIR=/opt/tourcut/lib/arch
prefix=$work/stage/opt/tourcut
lib=$prefix/lib/arch
! grep -rlI -e "$work" -e "$checkout" "$prefix" || fail "an installed file holds a path of this machine"
! nm -D --defined-only "$lib/libtourcut.so" | grep -v ' tourcut_' || fail "other symbols are exported"
! needs "$lib/libtourcut.so" | grep -Ev '^(lib(c|m|dl|pthread|gcc_s)\.so|ld-linux)' || fail "other libraries are needed"

step "pkg-config: shared, static, and a wholly static program"
cp -R examples-c/first.c examples-c/fleet.cpp tests/c/* "$work"
cd "$work"
export PKG_CONFIG_PATH="$lib/pkgconfig"
[ "$(pkg-config --modversion tourcut)" = "$version" ] || fail "tourcut.pc has the wrong version"
cc first.c $(pkg-config --cflags --libs tourcut) -o shared
cc first.c $(pkg-config --cflags --libs tourcut-static) -o static
cc -static first.c $(pkg-config --static --cflags --libs tourcut) -o wholly-static
is_shared shared
is_static static
certifies env LD_LIBRARY_PATH="$lib" ./shared
certifies ./static
certifies ./wholly-static

step "the static library beside another Rust static library"
exposed() { nm "$@" --defined-only --format=posix | awk 'NF > 1 { print $1 }' | sort; }
[ "$(exposed -g "$lib/libtourcut.a")" = "$(exposed -D "$lib/libtourcut.so")" ] || fail "the archive exposes other symbols"
# With link-time optimisation, its copy of Rust's runtime shares an object with its function, so both must be linked.
rustc --edition 2021 --crate-type staticlib -C lto -O "$checkout/tests/ports/other_library.rs" -o libother.a
for archives in "libother.a $lib/libtourcut.a" "$lib/libtourcut.a libother.a"; do
    cc -I"$prefix/include" first.c "$checkout/tests/ports/other_library.c" $archives -lpthread -lm -ldl -o beside
    certifies ./beside
done
cc -shared -fPIC -I"$prefix/include" first.c "$lib/libtourcut.a" -o plugin.so || fail "it does not fit in a shared library"

step "the installed library in a demanding host"
cc host.c $(pkg-config --cflags --libs tourcut) -lpthread -o host
cc reload.c $(pkg-config --cflags tourcut) -lpthread -ldl -o reload
LD_LIBRARY_PATH="$lib" ./host small-stack
./reload "$lib/libtourcut.so.0"

step "make dist, unpacked elsewhere, and CMake: shared and static"
# tests/ports.sh tests the default, which links with zig.
make -s -C "$checkout" dist GLIBC=
mkdir "other place"
tar -xzf "$target/dist/tourcut-$version-$host.tar.gz" -C "other place" --strip-components 1
"other place/bin/tourcut" --version | grep -q "$version" || fail "the command line does not run"
for sample in $(grep -o 'samples/[A-Za-z0-9._-]*[a-z]' "other place/share/doc/tourcut/README.md"); do
    [ -e "other place/share/doc/tourcut/$sample" ] || fail "the tarball lacks $sample, which its README uses"
done
cmake -S . -B build -DCMAKE_PREFIX_PATH="$work/other place" > /dev/null
cmake --build build > /dev/null
is_shared build/first_shared
is_static build/first_static
is_static build/first_by_pkg_config
certifies build/first_by_pkg_config
certifies build/first_shared
certifies build/first_static
build/fleet | grep -q '^cost' || fail "the C++ example printed no cost"

step "cargo package, and a Rust program that depends on the package"
cd "$checkout"
cargo package -q --locked --allow-dirty --no-verify
tar -xzf "$CARGO_TARGET_DIR/package/tourcut-$version.crate" -m -C "$work"
cd "$work/tourcut-$version"
mkdir -p ../user/src
cat > ../user/Cargo.toml << END
package = { name = "user", edition = "2024" }
dependencies.tourcut = { path = "$PWD", default-features = false }
profile.$TEST_PROFILE = { inherits = "release", opt-level = 0 }
END
cat > ../user/src/main.rs << END
fn main() -> tourcut::Result<()> {
    let problem = tourcut::Problem::from_points(1, &[1.0, 2.0], &[0.0])?;
    assert_eq!(tourcut::Solver::new().solve(&problem, &Default::default())?.cost, 4.0);
    Ok(())
}
END
cp Cargo.lock ../user
(cd ../user && cargo run -q --profile $TEST_PROFILE) || fail "the Rust program failed"
# That built the package's C libraries too.
cc -Iinclude examples-c/first.c "$(ls -t "$built"/deps/libtourcut*.a | head -n 1)" -lpthread -lm -ldl -o first
certifies ./first

step "cargo install --git"
git init -q "$work/repository"
cd "$work/repository"
git --work-tree="$checkout" add --all
git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -q -m "The working tree"
cargo install -q --profile $TEST_PROFILE --locked --git "file://$work/repository" --root "$work/root"
"$work/root/bin/tourcut" --version | grep -q "$version" || fail "the installed command line does not run"

step "pip install from the repository, and the Python package's tests"
"$checkout/tests/python.sh" "git+file://$work/repository"

step "all passed"
