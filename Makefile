# make            builds the libraries and the command line for installing
# make example    builds the library, then compiles and runs the first C program
# make install    installs under PREFIX, inside DESTDIR if that is set
# make dist       makes a relocatable tarball that needs no Rust
# make test       runs every test; `make test-tools` installs the programs that it needs
# make lint       checks formats, lints and types
# make bench-call, make bench-limits    run the benchmarks that are written in C
# make header     renews the generated files: include/tourcut.h and the table in docs/options.md

PREFIX ?= /usr/local
# It must lie under PREFIX.
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2 -Wall -Wextra
export CARGO_TARGET_DIR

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

# Naming the target keeps these builds out of target/release, whose library must have no SONAME.
RELEASE := --release --locked --target $(RUST_TARGET)
CARGO_OUT := $(CARGO_TARGET_DIR)/$(RUST_TARGET)/release
OUT := $(CARGO_TARGET_DIR)/dist/$(RUST_TARGET)
DIST := tourcut-$(VERSION)-$(RUST_TARGET)
SOURCES := Cargo.toml Cargo.lock build.rs Makefile $(shell find src -type f)
# The compiler adds its own runtime and libc, and naming them would break `cc -static`.
SYSTEM_LIBS = $(filter-out -lc -lgcc_s -lSystem,$(shell cat $(OUT)/system-libs))

.PHONY: all example install dist test test-tools lint header venv
# The two builds write the same files in CARGO_OUT.
.NOTPARALLEL:

all: $(OUT)/libtourcut.a $(OUT)/tourcut$(EXE)

# Without the rlib, as Cargo skips link-time optimisation when one is built alongside.
$(OUT)/libtourcut.a: $(SOURCES)
	mkdir -p $(OUT) $(CARGO_OUT)
	$(CARGO) rustc $(RELEASE) --lib --no-default-features --crate-type cdylib,staticlib -- \
	    $(LINK_FLAGS) --print "native-static-libs=$(abspath $(CARGO_OUT))/system-libs"
	cp $(addprefix $(CARGO_OUT)/,$(BUILT) $(IMPORT) system-libs libtourcut.a) $(OUT)
	echo $(RUST_TARGET) > $(CARGO_TARGET_DIR)/dist/last

$(OUT)/tourcut$(EXE): $(SOURCES)
	mkdir -p $(OUT)
	$(CARGO) build $(RELEASE) --bin tourcut
	cp $(CARGO_OUT)/tourcut$(EXE) $@

example: $(OUT)/libtourcut.a
	$(CC) $(CFLAGS) -Iinclude examples-c/first.c $< $(SYSTEM_LIBS) -o $(OUT)/first$(EXE)
	@$(OUT)/first$(EXE)

bench-%: benches/%.c $(OUT)/libtourcut.a
	$(CC) $(CFLAGS) -Iinclude $^ $(SYSTEM_LIBS) -o $(OUT)/$@$(EXE)
	@$(OUT)/$@$(EXE)

ROOT = $(DESTDIR)$(PREFIX)
LIB = $(DESTDIR)$(LIBDIR)
# The way up from LIBDIR to PREFIX, such as `..`, so that the installed files hold no absolute path.
LIB_TO_PREFIX = $(shell p='$(PREFIX)'; l='$(LIBDIR)'; echo "$${l#"$$p"}" | sed -E 's|^/+||; s|[^/]+|..|g')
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
	@for link in $(LINKS); do ln -sf $(SHARED) "$(LIB)/$$link" || exit 1; done
	@umask 022; for file in pkgconfig/tourcut.pc pkgconfig/tourcut-static.pc cmake/tourcut/tourcut-config.cmake \
	    cmake/tourcut/tourcut-config-version.cmake; do \
	    $(FILL) packaging/$${file##*/}.in > "$(LIB)/$$file" || exit 1; done

dist: all
	rm -rf $(OUT)/$(DIST)
	$(MAKE) install DESTDIR=$(OUT) PREFIX=/$(DIST) LIBDIR=/$(DIST)/lib
	cp -R README.md docs examples-c $(OUT)/$(DIST)/share/doc/tourcut
	tar -czf $(CARGO_TARGET_DIR)/dist/$(DIST).tar.gz -C $(OUT) $(DIST)
	@echo "wrote $(CARGO_TARGET_DIR)/dist/$(DIST).tar.gz"

# The tests' Python packages go into a virtual environment. Set VENV to use one that exists.
VENV ?= $(abspath $(CARGO_TARGET_DIR))/venv
WITH_VENV = PATH="$(VENV)/bin:$$PATH"

venv:
	@cmp -s tests/requirements.txt "$(VENV)/requirements.txt" || { python3 -m venv "$(VENV)" && \
	    "$(VENV)/bin/pip" install --quiet -r tests/requirements.txt && cp tests/requirements.txt "$(VENV)"; }

test-tools:
	tests/tools.sh --install

test:
	@tests/tools.sh
	$(MAKE) venv
	@# Link-time optimisation keeps to one core, so the packaging tests run beside the others.
	export $(WITH_VENV); tests/packaging.sh & $(CARGO) test --locked -- --include-ignored; \
	    tested=$$?; wait $$! && exit $$tested

lint: venv
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets --all-features -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml -- -D warnings
	$(WITH_VENV) ruff check .
	$(WITH_VENV) ruff format --check .
	$(WITH_VENV) mypy

header:
	TOURCUT_RENEW=1 $(CARGO) test --test capi generated
