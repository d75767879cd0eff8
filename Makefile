# make            builds the libraries and the command line for installing
# make libs       builds the libraries alone
# make example    builds the library, then compiles and runs the first C program
# make install    installs under PREFIX, inside DESTDIR if that is set
# make dist       makes a relocatable tarball that needs no Rust
# make wheel      makes the Python wheel
# make test       runs the tests; `make test-tools` installs the programs that it needs
# make test-python    tests the Python package alone
# make test-roads tests against real OSRM and Valhalla servers, which it installs and starts
# make test-packaging tests each way to install
# make test-ports tests other platforms; `make test-ports-tools` installs the programs that it needs
# make lint       checks formats, lints and types
# make header     renews what follows from the tables of options and arrays: keys, headers and docs/options.md
# make bench-call, make bench-limits, make bench-python    time calls from C and from Python
# make bench-roads MAP=town.osm.pbf    times a table of 1,000 points from an OSRM

PREFIX ?= /usr/local
# It must lie under PREFIX.
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2 -Wall -Wextra
export CARGO_TARGET_DIR CC
# Before make 4.3, a bare one starts a comment even inside a function.
HASH := \#

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
# The ABI never breaks, so this never changes.
ABI := 0

# After `make`, `sudo make install` must work with no Rust on the path, so the last host is remembered.
ifndef RUST_TARGET
RUST_TARGET := $(or $(shell rustc -vV 2>/dev/null | sed -n 's/^host: //p'),$(shell cat $(CARGO_TARGET_DIR)/dist/last 2>/dev/null))
endif
ifeq ($(RUST_TARGET),)
$(error rustc was not found: install Rust, or run `make` as a user who has it before `sudo make install`)
endif

ifneq ($(findstring windows-msvc,$(RUST_TARGET)),)
$(error with MSVC, use `cargo build --release`; docs/install.md names the files)
else ifneq ($(findstring windows,$(RUST_TARGET)),)
EXE := .exe
BUILT := tourcut.dll
SHARED := tourcut.dll
IMPORT := libtourcut.dll.a
else ifneq ($(findstring apple,$(RUST_TARGET)),)
BUILT := libtourcut.dylib
SHARED := libtourcut.$(VERSION).dylib
LINKS := libtourcut.$(ABI).dylib $(BUILT)
SONAME := @rpath/libtourcut.$(ABI).dylib
LINK_FLAGS := -C link-arg=-Wl,-install_name,$(SONAME),-current_version,$(VERSION)
else
BUILT := libtourcut.so
SHARED := libtourcut.so.$(VERSION)
SONAME := libtourcut.so.$(ABI)
LINKS := $(SONAME) $(BUILT)
LINK_FLAGS := -C link-arg=-Wl,-soname,$(SONAME)
endif

# What is shipped to other machines needs only this glibc, as zig links it. Set GLIBC= to link with the system's.
ifneq ($(filter %-linux-gnu,$(RUST_TARGET)),)
ifneq ($(filter dist wheel,$(MAKECMDGOALS)),)
GLIBC ?= 2.17
endif
endif
SHIP_TOOLS ?= $(abspath $(CARGO_TARGET_DIR))/ship-tools
WITH_SHIP_TOOLS = PATH="$(SHIP_TOOLS)/bin:$$PATH"
BUILDER := $(if $(GLIBC),$(WITH_SHIP_TOOLS) cargo-zigbuild,$(CARGO))
PLATFORM := $(RUST_TARGET)$(if $(GLIBC),.$(GLIBC))

# The tests set TEST_PROFILE to build everything with a quicker one of Cargo's profiles.
LIB_PROFILE := $(or $(TEST_PROFILE),dist)
PROGRAM_PROFILE := $(or $(TEST_PROFILE),release)
# Naming the target keeps these builds out of target/release, whose library must have no SONAME.
BUILD_FLAGS := --locked --target $(PLATFORM)
CARGO_OUT := $(CARGO_TARGET_DIR)/$(RUST_TARGET)/$(LIB_PROFILE)
OUT := $(CARGO_TARGET_DIR)/dist/$(PLATFORM)
DIST := tourcut-$(VERSION)-$(RUST_TARGET)
LIB_SOURCES := Cargo.toml Cargo.lock build.rs Makefile packaging/seal-archive.sh $(shell find src -type f)
PROGRAM_SOURCES := $(LIB_SOURCES) files/Cargo.toml cli/Cargo.toml $(shell find files/src cli/src -type f)
# The compiler adds its own runtime and libc, and naming them would break `cc -static`.
SYSTEM_LIBS = $(filter-out -lc -lgcc_s -lSystem,$(shell cat $(OUT)/system-libs))

.PHONY: all libs example install dist wheel ship-tools venv lint header
.PHONY: test test-native test-python test-roads test-packaging test-ports test-tools test-ports-tools engines
.PHONY: bench-python bench-roads
# With one profile, the two builds write the same files in CARGO_OUT.
.NOTPARALLEL:

all: libs $(OUT)/tourcut$(EXE)

libs: $(OUT)/libtourcut.a

# Without the rlib, as Cargo skips link-time optimisation when one is built alongside.
$(OUT)/libtourcut.a: $(LIB_SOURCES) | $(if $(GLIBC),ship-tools)
	mkdir -p $(OUT) $(CARGO_OUT)
	$(BUILDER) rustc $(BUILD_FLAGS) --profile $(LIB_PROFILE) -p tourcut --lib --crate-type cdylib,staticlib -- \
	    $(LINK_FLAGS) --print "native-static-libs=$(abspath $(CARGO_OUT))/system-libs"
	cp $(addprefix $(CARGO_OUT)/,$(BUILT) $(IMPORT) system-libs) $(OUT)
	packaging/seal-archive.sh $(RUST_TARGET) $(CARGO_OUT)/libtourcut.a $@
	echo $(RUST_TARGET) > $(CARGO_TARGET_DIR)/dist/last

$(OUT)/tourcut$(EXE): $(PROGRAM_SOURCES) | $(if $(GLIBC),ship-tools)
	mkdir -p $(OUT)
	$(BUILDER) build $(BUILD_FLAGS) --profile $(PROGRAM_PROFILE) -p tourcut-cli
	cp $(CARGO_TARGET_DIR)/$(RUST_TARGET)/$(PROGRAM_PROFILE)/tourcut$(EXE) $@

example: $(OUT)/libtourcut.a
	$(CC) $(CFLAGS) -Iinclude examples-c/first.c $< $(SYSTEM_LIBS) -o $(OUT)/first$(EXE)
	@$(OUT)/first$(EXE)

bench-%: benches/%.c $(OUT)/libtourcut.a
	$(CC) $(CFLAGS) -Iinclude $^ $(SYSTEM_LIBS) -o $(OUT)/$@$(EXE)
	@$(OUT)/$@$(EXE)

ROOT = $(DESTDIR)$(PREFIX)
LIB = $(DESTDIR)$(LIBDIR)
# The way up from LIBDIR to PREFIX, such as `..`, so that the installed files hold no absolute path.
LIB_TO_PREFIX = $(shell p='$(PREFIX)'; l='$(LIBDIR)'; echo "$${l$(HASH)"$$p"}" | sed -E 's|^/+||; s|[^/]+|..|g')
FILL = sed -e 's|@VERSION@|$(VERSION)|; s|@SHARED@|$(SHARED)|; s|@SONAME@|$(SONAME)|' \
    -e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|; s|@LIB_TO_PREFIX@|$(LIB_TO_PREFIX)|'

install: all
	@case "$(LIBDIR)" in "$(PREFIX:/=)"/?*) ;; *) echo "LIBDIR must lie under PREFIX" >&2; exit 1;; esac
	install -d "$(ROOT)/bin" "$(ROOT)/include" "$(ROOT)/share/doc/tourcut" "$(LIB)/pkgconfig" "$(LIB)/cmake/tourcut"
	install -m 755 $(OUT)/tourcut$(EXE) "$(ROOT)/bin"
	install -m 644 include/tourcut.h include/tourcut.hpp "$(ROOT)/include"
	install -m 644 LICENSE-MIT LICENSE-APACHE "$(ROOT)/share/doc/tourcut"
	install -m 644 $(addprefix $(OUT)/,libtourcut.a $(IMPORT)) "$(LIB)"
	install -m 755 $(OUT)/$(BUILT) "$(if $(IMPORT),$(ROOT)/bin,$(LIB))/$(SHARED)"
	@# A name with no shared twin, so that tourcut-static.pc can ask for the archive with -l.
	$(if $(IMPORT),cp "$(LIB)/libtourcut.a",ln -sf libtourcut.a) "$(LIB)/libtourcut-static.a"
	@for link in $(LINKS); do ln -sf $(SHARED) "$(LIB)/$$link" || exit 1; done
	@umask 022; for file in pkgconfig/tourcut.pc pkgconfig/tourcut-static.pc cmake/tourcut/tourcut-config.cmake \
	    cmake/tourcut/tourcut-config-version.cmake; do \
	    $(FILL) packaging/$${file##*/}.in > "$(LIB)/$$file" || exit 1; done

dist: all
	rm -rf $(OUT)/$(DIST)
	$(MAKE) install GLIBC=$(GLIBC) DESTDIR=$(OUT) PREFIX=/$(DIST) LIBDIR=/$(DIST)/lib
	cp -R README.md $(wildcard CHANGELOG.md) docs examples-c samples $(OUT)/$(DIST)/share/doc/tourcut
	tar -czf $(CARGO_TARGET_DIR)/dist/$(DIST).tar.gz -C $(OUT) $(DIST)
	@echo "wrote $(CARGO_TARGET_DIR)/dist/$(DIST).tar.gz"

wheel: ship-tools
	$(WITH_SHIP_TOOLS) maturin build --profile $(PROGRAM_PROFILE) --locked --target $(RUST_TARGET) \
	    --out $(CARGO_TARGET_DIR)/dist $(if $(GLIBC),--zig --compatibility manylinux_$(subst .,_,$(GLIBC)))

# Makes the virtual environment $(1) hold the packages that the file $(2) lists.
PIP_INSTALL = cmp -s $(2) "$(1)/requirements.txt" || { python3 -m venv "$(1)" && \
    "$(1)/bin/pip" install --quiet -r $(2) && cp $(2) "$(1)/requirements.txt"; }

ship-tools:
	@$(call PIP_INSTALL,$(SHIP_TOOLS),packaging/requirements.txt)

# The tests' Python packages go into a virtual environment. Set VENV to use one that exists.
VENV ?= $(abspath $(CARGO_TARGET_DIR))/venv
WITH_VENV = PATH="$(VENV)/bin:$$PATH"

venv:
	@$(call PIP_INSTALL,$(VENV),tests/requirements.txt)

test-tools:
	tests/tools.sh --install

# With the whole workspace, the crates get the features that pip gives them, so the Python package reuses this build.
CARGO_TEST = $(CARGO) test --locked --workspace
PYTEST = TOURCUT="$(abspath $(CARGO_TARGET_DIR))/debug/tourcut" python3 -m pytest -q -p no:cacheprovider
PYTESTS = tests/layers.py tests/vroom_peer.py tests/report tests/roads

# test-native leaves out the Python package, which test-packaging tests too.
test test-native:
	@tests/tools.sh
	$(MAKE) venv
	$(CARGO_TEST) --no-run
	@# These wait for browsers and servers much of the time, so they run beside the others.
	export $(WITH_VENV); $(PYTEST) $(PYTESTS) & $(if $(filter test,$@),tests/python.sh &&) \
	    $(CARGO_TEST) -- --include-ignored; tested=$$?; wait $$! && exit $$tested

test-python: venv
	$(WITH_VENV) tests/python.sh

# The makers of OSRM and Valhalla publish them on PyPI, for a newer Python than the tests' own.
ENGINES ?= $(abspath $(CARGO_TARGET_DIR))/engines
WITH_ENGINES = PATH="$(ENGINES)/bin:$$PATH"

engines:
	@[ -x "$(ENGINES)/bin/pip" ] || micromamba create -q -y -p "$(ENGINES)" -c conda-forge python=3.12 pip
	@"$(ENGINES)/bin/pip" install --quiet --root-user-action ignore -r tests/roads/requirements.txt

test-roads: engines
	$(CARGO) build --locked --workspace --bin tourcut
	$(WITH_ENGINES) $(PYTEST) tests/roads/real_servers.py

bench-roads: engines
	$(CARGO) build --locked --release
	$(WITH_ENGINES) PYTHONPATH=tests/roads TOURCUT="$(CARGO_TARGET_DIR)/release/tourcut" python3 benches/roads.py $(MAP)

test-packaging:
	@tests/tools.sh
	$(MAKE) venv
	$(WITH_VENV) tests/packaging.sh

bench-python: venv $(OUT)/libtourcut.a
	$(CC) $(CFLAGS) -Iinclude benches/million.c $(OUT)/libtourcut.a $(SYSTEM_LIBS) -o $(OUT)/million$(EXE)
	$(WITH_VENV) pip install --quiet --upgrade --no-deps --target $(OUT)/python .
	$(WITH_VENV) PYTHONPATH=$(OUT)/python python3 benches/million.py $(OUT)/million$(EXE)

test-ports-tools:
	tests/tools.sh --install ports

# PORTS picks some of the stages that tests/ports.sh lists.
test-ports:
	tests/ports.sh $(PORTS)

lint: venv
	$(CARGO) fmt --check --all
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	@# With the library's versions, and without building libFuzzer, which nothing here links.
	cp Cargo.lock fuzz
	CUSTOM_LIBFUZZER_PATH=./libfuzzer.a $(CARGO) clippy --manifest-path fuzz/Cargo.toml --examples -- -D warnings
	$(WITH_VENV) ruff check .
	$(WITH_VENV) ruff format --check .
	$(WITH_VENV) mypy

# The header is made from the keys of the arrays, so those come first.
header:
	TOURCUT_RENEW=1 $(CARGO) test -p tourcut --test capi generated::the_keys
	TOURCUT_RENEW=1 $(CARGO) test -p tourcut --test capi generated
