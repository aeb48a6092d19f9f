# docs/platforms.md says what a release needs.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  RUST_VERSION: 1.95.0

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: pyproject.toml
      - uses: dtolnay/rust-toolchain@v1
        with:
          toolchain: ${{ env.RUST_VERSION }}
          components: clippy, rustfmt
      - uses: Swatinem/rust-cache@v2
        with:
          workspaces: |
            . -> target
            . -> target/cross/build
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: |
          sudo apt-get update
          sudo apt-get install -y coinor-csdp coinor-cbc lz4 zstd xz-utils zip p7zip-full libarchive-tools strace fuse3
      # The cache keeps only parts of the environments under target/.
      - run: rm -rf target/venv target/oldest target/cross/rust
      - run: bash .ci/run

  oldest-rust:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: dtolnay/rust-toolchain@v1
        with:
          toolchain: "1.90" # `rust-version` in Cargo.toml
      - uses: Swatinem/rust-cache@v2
      - run: cargo check --locked --workspace
      - run: cargo test --locked

  free-threaded:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: 3.14t
      - uses: dtolnay/rust-toolchain@v1
        with:
          toolchain: ${{ env.RUST_VERSION }}
      - uses: Swatinem/rust-cache@v2
      - run: python -m pip install . pytest
      - run: python -m pytest tests/python/test_{threads,many,exit}.py

  wheel:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
          # Not every solver has a wheel here, so this job runs the examples in place of pytest.
          - { runner: windows-11-arm, target: aarch64-pc-windows-msvc, no-solvers: true }
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: pyproject.toml
      - uses: dtolnay/rust-toolchain@v1
        with:
          toolchain: ${{ env.RUST_VERSION }}
      # The wheel is built in target/ itself, on Linux by a container's root user.
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.target }}
          workspaces: . -> target/tests
      - run: cargo test --locked --target-dir target/tests
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUST_VERSION }}
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --release --locked --out dist
      - name: Install the wheel and read the examples
        run: |
          python -m pip install "pip>=25.1" dist/*.whl
          optread info examples/plan.mps examples/eigenvalue.dat-s
      - if: ${{ !matrix.no-solvers }}
        run: python -m pip install --group test && python -m pytest
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.target }}
          path: dist

  musllinux:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
    steps:
      - uses: actions/checkout@v6
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUST_VERSION }}
          target: ${{ matrix.target }}
          manylinux: musllinux_1_2
          args: --release --locked --out dist
      - name: Install the wheel in Alpine, and run tests that need no solver
        run: >
          docker run --rm --volume "$PWD:/project:ro" --workdir /project python:3.13-alpine sh -c
          'pip install dist/*.whl pytest && pytest -p no:cacheprovider tests/python/test_threads.py tests/python/test_sources.py'
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.target }}
          path: dist

  sdist:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: dtolnay/rust-toolchain@v1
        with:
          toolchain: ${{ env.RUST_VERSION }}
      - run: python -m pip install maturin && maturin sdist --out dist
      - name: Install it outside the checkout, and read an example
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install "$GITHUB_WORKSPACE"/dist/*.tar.gz
          optread info "$GITHUB_WORKSPACE/examples/plan.mps"
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: test "$(optread --version)" = "optread ${GITHUB_REF_NAME#v}"
      - uses: actions/upload-artifact@v6
        with:
          name: dist-source
          path: dist

  audit:
    needs: [wheel, musllinux, sdist]
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      - run: pipx run twine check --strict dist/*
      - run: pipx run abi3audit --strict dist/*.whl

  release:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: [checks, oldest-rust, free-threaded, audit]
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    environment: pypi
    permissions:
      id-token: write # PyPI takes this token in place of a password.
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      - uses: pypa/gh-action-pypi-publish@release/v1
