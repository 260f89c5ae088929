# Builds and tries the Python packages, and keeps them as artifacts. It publishes nothing.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, runner: ubuntu-latest }
          - { platform: linux-aarch64, runner: ubuntu-24.04-arm }
          - { platform: macos-arm64, runner: macos-latest }
          - { platform: macos-x86_64, runner: macos-15-intel }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: ./x notices
      - if: runner.os == 'macOS'
        run: pip install "cmake>=3.26" ninja
      - uses: PyO3/maturin-action@v1
        with:
          args: --out dist
          manylinux: "2_28"
          before-script-linux: /opt/python/cp313-cp313/bin/pip install --user "cmake>=3.26" ninja
      - run: pip install --only-binary=h5py dist/*.whl h5py pytest
      - run: pytest tests/setup/test_installed_wheel.py
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.platform }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.10"
      # So that wheels built from it carry the notices too.
      - run: ./x notices
      - run: pipx run build --sdist
      - run: pip install dist/*.tar.gz h5py pytest
      - run: pytest tests/setup/test_installed_wheel.py
      - uses: actions/upload-artifact@v7
        with:
          name: sdist
          path: dist
