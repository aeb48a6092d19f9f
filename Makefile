# Needs Rust and Python 3.11 or later. Everything else is installed under target/.
PYTHON ?= python3
VENV := $(CURDIR)/target/venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
export VIRTUAL_ENV := $(VENV)
export PYO3_PYTHON := $(BIN)/python
OLDEST := $(CURDIR)/target/oldest
OLDEST_PYTHON := $(OLDEST)/$(notdir $(BIN))/python

# Cargo counts the cores itself, and would warn about make's job server.
unexport MAKEFLAGS MFLAGS

# Hundreds of tests start an interpreter, and without bytecode each would compile numpy anew.
unexport PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX := $(CURDIR)/target/pycache

.PHONY: test test-rust test-python test-oldest lint lint-docs lint-rust lint-python compare fuzz kinds develop commercial

test: test-python test-rust

test-rust:
	cargo test --locked

test-python: develop
	"$(BIN)/python" -m pytest

# The tests that use other packages, on their lowest declared versions. Those have wheels only for Python 3.11.
test-oldest: develop $(OLDEST)/ready
	PYTHONPATH="$(CURDIR)/python" "$(OLDEST_PYTHON)" -m pytest -W ignore::DeprecationWarning \
		$(patsubst %,tests/python/test_%.py,build handoff quadratic_forms solve plot views nag pickle diff looking stumbles) \
		$(addprefix tests/python/test_cli.py::test_,solve plot)

lint: lint-docs lint-rust lint-python

lint-docs:
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps

lint-rust: $(VENV)/ready
	cargo fmt --all --check
	rustfmt --check --edition 2024 fuzz/fuzz_targets/*.rs
	cargo clippy --locked --workspace --all-targets -- -D warnings

lint-python: develop
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/python" -m mypy.stubtest optread --mypy-config-file pyproject.toml

# Times optread beside the other open-source readers and writers. Pass options in ARGS.
compare: $(VENV)/ready
	"$(BIN)/python" -m pip install --quiet --group bench
	"$(BIN)/maturin" develop --locked --release
	"$(BIN)/python" benches/compare.py $(ARGS)
	$(if $(ARGS),,"$(BIN)/python" benches/writing.py)
	$(if $(ARGS),,"$(BIN)/python" benches/solutions.py)
	$(if $(ARGS),,"$(BIN)/python" benches/reshaping.py)

# Needs `cargo install cargo-fuzz`.
SECONDS_EACH ?= 600
fuzz:
	for target in mps lp sdpa cbf net emps bzip2 snapshot; do \
		mkdir -p fuzz/corpus/$$target && \
		cargo fuzz run --sanitizer none $$target fuzz/corpus/$$target tests/rust/data examples -- \
			-max_total_time=$(SECONDS_EACH) -timeout=10 -max_len=8192 || exit; \
	done

# Writes the files that follow from src/error/kinds.rs.
kinds:
	$(PYTHON) tools/kinds.py

# Installs the commercial solvers, under their makers' licences. From then on `make test` runs their tests too.
commercial: $(VENV)/ready
	"$(BIN)/python" -m pip install --quiet --no-compile --group commercial

# A build with overflow checks and assertions on, for the tests.
develop: $(VENV)/ready
	"$(BIN)/maturin" develop --locked

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv "$(VENV)"
	"$(BIN)/python" -m pip install --quiet "pip>=25.1"
	"$(BIN)/python" -m pip install --quiet --no-compile "maturin>=1.9.4,<2" --group test --group lint
	touch "$@"

$(OLDEST)/ready: $(VENV)/ready
	$(PYTHON) -m venv --without-pip "$(OLDEST)"
	"$(BIN)/python" -m pip --python "$(OLDEST_PYTHON)" install --quiet --only-binary :all: --no-compile --group oldest
	touch "$@"

include tools/platforms/rules.mk
