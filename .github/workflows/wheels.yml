# Builds the wheel on each system, installs it there and tests it. This workflow has not been run yet.
name: Wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: wheels-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  DOTNET_NOLOGO: "1"
  DOTNET_CLI_TELEMETRY_OPTOUT: "1"
  PYTHONUTF8: "1"

jobs:
  wheel:
    name: ${{ matrix.runtime }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # A wheel for Linux needs a glibc as new as its builder's, so these are the oldest runners.
          - { runtime: linux-x64, runner: ubuntu-22.04 }
          - { runtime: linux-arm64, runner: ubuntu-22.04-arm }
          - { runtime: win-x64, runner: windows-2025 }
          - { runtime: osx-arm64, runner: macos-15 }
          - { runtime: osx-x64, runner: macos-15-intel }
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      # The runners for Windows and macOS come with clang.
      - name: Install clang
        if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends clang zlib1g-dev

      - name: Build the wheel
        env:
          ANISO_BUILD_RUNTIME: ${{ matrix.runtime }}
        run: python -m pip wheel --no-deps --wheel-dir artifacts/wheels .

      - name: Build the dotnet tool, with which the tests compare
        run: |
          dotnet build src/Aniso.Cli
          echo "ANISO_DOTNET_TOOL=dotnet '$GITHUB_WORKSPACE/src/Aniso.Cli/bin/Debug/net10.0/Aniso.Cli.dll'" >> "$GITHUB_ENV"

      - name: Install the wheel
        run: python -m pip install artifacts/wheels/aniso-*.whl pytest tqdm xarray "dask[array,distributed]" "zarr<3" nibabel

      - name: Test the wheel
        run: python -m pytest -rs python/tests

      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runtime }}
          path: artifacts/wheels/*.whl
          if-no-files-found: error
