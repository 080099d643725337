CARGO ?= cargo
RELEASE := $(abspath $(or $(CARGO_TARGET_DIR),target))/release
SAMPLE := examples/sample
BENCH ?= decode

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# Calls are only ever added, so the soname never changes.
ABI := 0
SYMBOLS := $(shell cat packaging/symbols.txt)

# The installed library is linked from the static one, so that Cargo's own keeps a plain name and needs no links.
ifeq ($(shell uname -s),Darwin)
SHARED := libchiasm.$(VERSION).dylib
LINKS := libchiasm.$(ABI).dylib libchiasm.dylib
SYSTEM_LIBS := -liconv -lm
SHARED_FLAGS := -dynamiclib -install_name @rpath/libchiasm.$(ABI).dylib -Wl,-dead_strip \
  $(foreach symbol,$(SYMBOLS),-Wl,-exported_symbol,_$(symbol) -Wl,-u,_$(symbol))
else
SHARED := libchiasm.so.$(VERSION)
LINKS := libchiasm.so.$(ABI) libchiasm.so
SYSTEM_LIBS := -lpthread -ldl -lm
SHARED_FLAGS := -shared -Wl,-soname,libchiasm.so.$(ABI) -Wl,--version-script=packaging/exports.map \
  -Wl,--gc-sections -Wl,--strip-debug $(foreach symbol,$(SYMBOLS),-Wl,-u,$(symbol))
endif
FILL := sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
  -e 's|@SHARED@|$(SHARED)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|'
TO := $(DESTDIR)$(PREFIX)
TO_LIB := $(DESTDIR)$(LIBDIR)

.PHONY: build demo test install bench results header clean

build:
	$(CARGO) build --release --locked

# Trains on the sample corpus and shows how unseen sentences are reordered; then translates them from a C program.
demo: build
	@mkdir -p build
	$(CC) -std=c99 -Wall -Wextra -Werror -Iinclude examples/c/minimal.c -o build/minimal \
	  -L"$(RELEASE)" -lchiasm -Wl,-rpath,"$(RELEASE)"
	"$(RELEASE)/chiasm" demo --output build/sample.chiasm
	@printf '\nThe same model, through the C library:\n'
	build/minimal build/sample.chiasm < $(SAMPLE)/unseen.es

# The tests also build the C and C++ hosts, with warnings as errors, and run them.
test:
	$(CARGO) test --release --locked

install: build
	install -d "$(TO)/bin" "$(TO)/include" "$(TO_LIB)/pkgconfig" "$(TO_LIB)/cmake/Chiasm" "$(TO)/share/man/man1" \
	  "$(TO)/share/bash-completion/completions" "$(TO)/share/zsh/site-functions" "$(TO)/share/fish/vendor_completions.d"
	@$(CC) $(LDFLAGS) $(SHARED_FLAGS) "$(RELEASE)/libchiasm.a" $(SYSTEM_LIBS) -o "$(RELEASE)/$(SHARED)"
	install -m 755 "$(RELEASE)/$(SHARED)" "$(TO_LIB)"
	for link in $(LINKS); do ln -sf $(SHARED) "$(TO_LIB)/$$link"; done
	install -m 644 "$(RELEASE)/libchiasm.a" "$(TO_LIB)"
	install -m 644 include/chiasm.h bindings/cpp/chiasm.hpp "$(TO)/include"
	install -m 755 "$(RELEASE)/chiasm" "$(TO)/bin"
	$(FILL) packaging/chiasm.pc.in > "$(TO_LIB)/pkgconfig/chiasm.pc"
	$(FILL) packaging/ChiasmConfig.cmake.in > "$(TO_LIB)/cmake/Chiasm/ChiasmConfig.cmake"
	$(FILL) packaging/ChiasmConfigVersion.cmake.in > "$(TO_LIB)/cmake/Chiasm/ChiasmConfigVersion.cmake"
	"$(RELEASE)/chiasm" manual > "$(TO)/share/man/man1/chiasm.1"
	"$(RELEASE)/chiasm" completions bash > "$(TO)/share/bash-completion/completions/chiasm"
	"$(RELEASE)/chiasm" completions zsh > "$(TO)/share/zsh/site-functions/_chiasm"
	"$(RELEASE)/chiasm" completions fish > "$(TO)/share/fish/vendor_completions.d/chiasm.fish"

# Needs CHIASM_DATA. BENCH names a file in benches/, and PARTS picks among its parts.
bench:
	$(CARGO) bench --locked --bench $(BENCH) -- $(PARTS)

# Every experiment of docs/results.md, with its plots. CHIASM_WORK names a folder that lets a stopped run go on.
results:
	for bench in train itg boundaries patterns constraints directions; do $(CARGO) bench --locked --bench $$bench || exit; done

# Copies the header that build.rs generates over the committed one, and lists its calls.
header:
	cp "$$($(CARGO) check --release --locked --message-format json \
	  | sed -n '/"build-script-executed".*[#/]chiasm[@#]/s/.*"out_dir":"\([^"]*\)".*/\1/p')/chiasm.h" include/chiasm.h
	grep -v '^ *[/*]' include/chiasm.h | grep -o 'chiasm_[a-z_]*(' | tr -d '(' | LC_ALL=C sort > packaging/symbols.txt

clean:
	$(CARGO) clean
	rm -rf build
