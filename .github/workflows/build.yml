name: build

on: [push, pull_request]

permissions:
  contents: read

env:
  PD_VERSION: 0.55-2

jobs:
  linux:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get -q update && apt-get -qy install git ca-certificates curl bzip2
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run
      - run: sh tools/setup.sh dist-all
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: build/dist

  # Each system builds with its own compiler, and then tries the package that Linux made for it.
  macos:
    needs: linux
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/checkout@v4
        with:
          repository: pure-data/pd-lib-builder
          path: build/pd-lib-builder
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: build/dist
      - run: brew install --cask pd
      - run: make -j3 PDLIBBUILDER_DIR=build/pd-lib-builder
      - run: sh tests/ports/try-command.sh cli/jianpu
      - run: unzip -q build/dist/*Darwin-arm64*.dek -d build/unzipped
      - run: sh tests/ports/try-command.sh build/unzipped/jianpu/jianpu

  windows:
    needs: linux
    runs-on: windows-latest
    defaults:
      run:
        shell: msys2 {0}
    steps:
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          install: make unzip
          pacboy: gcc:p expat:p zlib:p
      - run: git config --global core.autocrlf false
        shell: bash
      - uses: actions/checkout@v4
      - uses: actions/checkout@v4
        with:
          repository: pure-data/pd-lib-builder
          path: build/pd-lib-builder
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: build/dist
      - run: |
          curl -fsSL -o build/pd.zip "https://msp.ucsd.edu/Software/pd-$PD_VERSION.msw.zip"
          unzip -q build/pd.zip -d build
          echo "PD=$(cygpath -ma "build/pd-$PD_VERSION/bin/pd.com")" >>"$GITHUB_ENV"
      - run: make -j4 PDLIBBUILDER_DIR=build/pd-lib-builder PDDIR="build/pd-$PD_VERSION"
      - run: sh tests/ports/try-command.sh cli/jianpu
      - run: unzip -q build/dist/*Windows-amd64*.dek -d build/unzipped
      - run: sh tests/ports/try-command.sh build/unzipped/jianpu/jianpu

  release:
    if: github.ref_type == 'tag'
    needs: [linux, macos, windows]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: gh release create "$GITHUB_REF_NAME" ./* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
