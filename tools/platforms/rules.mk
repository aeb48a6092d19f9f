# Builds, lints and tests optread for other platforms, on Debian for x86-64. docs/platforms.md lists what each needs.
CROSS := $(CURDIR)/target/cross
LAUNCHERS := $(CURDIR)/tools/platforms

LINUX := x86_64-unknown-linux-gnu
ARM64 := aarch64-unknown-linux-gnu
MACOS := aarch64-apple-darwin x86_64-apple-darwin
# Microsoft's libraries cannot be had on Linux, so what is linked here uses MinGW.
WINDOWS := x86_64-pc-windows-gnu
WINDOWS_LINTED := x86_64-pc-windows-msvc

CROSS_RUST := 1.94.0
CROSS_PYTHON := 3.11
CONDA := micromamba create --quiet --yes --override-channels --channel conda-forge --prefix
WITH_RUST := env -u VIRTUAL_ENV -u PYO3_PYTHON PATH="$(CROSS)/builders/bin:$(CROSS)/rust/bin:$$PATH" \
	CARGO_TARGET_DIR="$(CROSS)/build"
BUILD_WHEEL := $(WITH_RUST) maturin build --release --locked --out dist
# conda-forge has no standard library for MinGW, so Cargo builds it.
WITH_STD := RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind

# $(call require,PROGRAM,PACKAGE)
require = @command -v $(1) >/dev/null || { echo "$(1) is missing: install $(2)" >&2; exit 1; }
# $(call install,FOLDER,OPTIONS) installs packages for a foreign Python.
install = env -u PYTHONPYCACHEPREFIX "$(BIN)/python" -m pip install --quiet --upgrade --target "$(1)" \
	--only-binary :all: --python-version $(CROSS_PYTHON) $(2)

.PHONY: test-portable lint-platforms wheels sdist wheel-linux wheel-arm64 wheel-windows wheel-macos
.PHONY: test-arm64 test-arm64-rust test-arm64-python test-windows test-windows-rust test-windows-python

# The tests that read large files, with the vectors and the memory that other platforms have.
test-portable: develop
	OPTREAD_PORTABLE=cpu,memory "$(BIN)/python" -m pytest \
		$(patsubst %,tests/python/test_%.py,sources streams storage cache long_items lp cases threads) $(ARGS)

# Nothing is linked, so `true` can stand in for each target's C compiler.
lint-platforms: $(CROSS)/rust/ready
	$(WITH_RUST) TARGET_CC=true TARGET_AR="$(LAUNCHERS)/empty-archiver" PYO3_NO_PYTHON=1 \
		cargo clippy --locked --workspace --all-targets \
		$(addprefix --target=,$(ARM64) $(WINDOWS_LINTED) $(firstword $(MACOS))) -- -D warnings

wheels: sdist wheel-linux wheel-arm64 wheel-windows wheel-macos
	"$(CROSS)/builders/bin/twine" check --strict dist/*
	"$(CROSS)/builders/bin/abi3audit" --strict --summary dist/*.whl

sdist: $(CROSS)/builders/ready
	$(WITH_RUST) maturin sdist --out dist

# zig would link an unwinder of its own. Python ends daemon threads with the system's, and the two crash together.
# $(call manylinux,TARGET,GCC)
manylinux = $(BUILD_WHEEL) --zig --target $(1) --compatibility manylinux2014 -- \
	-C link-arg="$$($(2) -print-file-name=libgcc_s.so.1)"

wheel-linux: $(CROSS)/builders/ready
	$(call manylinux,$(LINUX),gcc)

wheel-arm64: $(CROSS)/builders/ready
	$(call require,aarch64-linux-gnu-gcc,Debian's g++-aarch64-linux-gnu)
	$(call manylinux,$(ARM64),aarch64-linux-gnu-gcc)

wheel-macos: $(CROSS)/builders/ready
	for target in $(MACOS); do $(BUILD_WHEEL) --zig --target $$target || exit; done

wheel-windows: $(CROSS)/builders/ready
	$(call require,x86_64-w64-mingw32-gcc,Debian's gcc-mingw-w64-x86-64-win32)
	$(WITH_STD) $(BUILD_WHEEL) --target $(WINDOWS)

test-arm64: test-arm64-python test-arm64-rust

# $(call test_arm64,RUNNER)
test_arm64 = $(WITH_RUST) CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="$(LAUNCHERS)/$(1)" cargo test --locked --target $(ARM64)

test-arm64-rust: $(CROSS)/arm64/ready $(CROSS)/rust/ready
	$(call test_arm64,qemu-each-test) --tests
	$(call test_arm64,qemu) --doc

test-arm64-python: $(CROSS)/arm64/ready wheel-arm64
	$(call install,$(ARM64_SITE),$(ARM64_TAGS) --no-deps "$$(ls -t dist/*manylinux*aarch64.whl | head -1)")
	"$(CROSS)/arm64/bin/python-qemu" -m pytest $(ARGS)

test-windows: test-windows-python test-windows-rust

test-windows-rust: $(CROSS)/windows/ready $(CROSS)/rust/ready
	$(WITH_STD) $(WITH_RUST) CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="$(LAUNCHERS)/wine" \
		cargo test --locked --target $(WINDOWS)

test-windows-python: $(CROSS)/windows/ready wheel-windows
	$(call install,$(WINDOWS_SITE),--platform win_amd64 --no-deps "$$(ls -t dist/*win_amd64.whl | head -1)")
	"$(LAUNCHERS)/wine" "$(CROSS)/windows/python.exe" -m pytest $(ARGS)

$(CROSS)/rust/ready:
	$(call require,micromamba,micromamba)
	$(CONDA) "$(@D)" $(addsuffix =$(CROSS_RUST),rust rust-src $(addprefix rust-std-,$(ARM64) $(WINDOWS_LINTED) $(MACOS)))
	touch "$@"

$(CROSS)/builders/ready: $(CROSS)/rust/ready $(VENV)/ready
	$(PYTHON) -m venv --without-pip "$(@D)"
	"$(BIN)/python" -m pip --python "$(@D)/bin/python" install --quiet --group wheels
	touch "$@"

ARM64_SITE := $(CROSS)/arm64/lib/python$(CROSS_PYTHON)/site-packages
ARM64_TAGS := $(foreach glibc,17 24 26 27 28,--platform manylinux_2_$(glibc)_aarch64) --platform manylinux2014_aarch64

$(CROSS)/arm64/ready: $(VENV)/ready
	$(call require,qemu-aarch64,Debian's qemu-user)
	$(call require,aarch64-linux-gnu-g++,Debian's g++-aarch64-linux-gnu)
	CONDA_OVERRIDE_GLIBC=2.28 $(CONDA) "$(@D)" --platform linux-aarch64 python=$(CROSS_PYTHON)
	$(call install,$(ARM64_SITE),$(ARM64_TAGS) --group test)
	ln -sf "$(LAUNCHERS)/python-qemu" "$(@D)/bin"
	touch "$@"

WINDOWS_SITE := $(CROSS)/windows/Lib/site-packages

# pip judges requirements by this machine, so it would leave out the two packages that only Windows needs.
$(CROSS)/windows/ready: $(VENV)/ready
	$(call require,wine,Debian's wine and wine64)
	$(call require,x86_64-w64-mingw32-gcc,Debian's gcc-mingw-w64-x86-64-win32)
	$(CONDA) "$(@D)" --platform win-64 python=$(CROSS_PYTHON) lz4-c
	$(call install,$(WINDOWS_SITE),--platform win_amd64 --group test colorama tzdata)
	x86_64-w64-mingw32-gcc -shared -O2 -o "$(@D)/bcryptprimitives.dll" "$(LAUNCHERS)/prng.c" -ladvapi32
	cp "$(LAUNCHERS)/sitecustomize.py" "$(WINDOWS_SITE)"
	"$(LAUNCHERS)/wine" winecfg -v win10
	# Share drive C as Windows does, for the tests of UNC paths.
	mkdir -p "$(CROSS)/wine/dosdevices/unc/localhost"
	ln -sfn "$(CROSS)/wine/drive_c" "$(CROSS)/wine/dosdevices/unc/localhost/c\$$"
	touch "$@"
