#!/bin/sh
# Installs the Debian packages that a make target needs, if any are missing, and makes it.
# The cross-linker, zig, is not in Debian 12, so it comes from conda-forge into build/tools.
set -eu
cd "$(dirname "$0")/.."

build="make gcc libc6-dev puredata-core puredata-dev pd-lib-builder libexpat1-dev zlib1g-dev"
tests="$build libcmocka-dev libkissfft-dev python3-pytest python3-pytest-xdist python3-numpy
       python3-scipy python3-mido sox zip"
ports="$build clang lld gcc-mingw-w64-x86-64-win32 dpkg-dev bzip2 xz-utils"

case ${1:-} in
all | demo | install) packages=$build ;;
dist) packages="$build zip" ;;
dist-all) packages="$ports zip" ;;
check-links) packages="$ports python3 llvm" ;;
check) packages=$tests ;;
lint) packages="$tests clang clang-format clang-tidy flake8 shellcheck" ;;
fuzz) packages="$tests clang libclang-rt-dev" ;;
bench) packages="$tests python3-matplotlib csound fluidsynth fluid-soundfont-gm" ;;
check-ports)
    packages="$tests $ports llvm gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user wine wine64
              autoconf automake libtool"
    ;;
*)
    echo "usage: $0 TARGET [make's arguments]" >&2
    echo "targets: all demo install dist dist-all check check-links check-ports lint fuzz bench" >&2
    exit 2
    ;;
esac

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "$0: there is no sudo here. As root, run: apt-get install$missing" >&2
        exit 1
    fi
}

if ! command -v dpkg-query >/dev/null; then
    echo "$0: this is for Debian and its kin; docs/building.md says what to install elsewhere" >&2
    exit 1
fi

missing=
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
if [ -n "$missing" ]; then
    echo "Installing:$missing"
    as_root apt-get -q update
    # shellcheck disable=SC2086 # one word for each package
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qy --no-install-recommends install $missing
fi

case $1 in
dist-all | check-links | check-ports)
    if [ -z "${ZIG:-}" ] && [ ! -x build/tools/bin/zig ]; then
        if ! command -v micromamba >/dev/null; then
            echo "$0: skipped $1, which needs zig 0.15. Install micromamba, as the Mamba" \
                "project's manual describes, or set ZIG to a zig of your own." >&2
            exit 77 # the usual status of a skipped check
        fi
        micromamba create -qy -p "$PWD/build/tools" --override-channels -c conda-forge \
            zig=0.15 actionlint
    fi
    ;;
esac

# unpack-debian.sh finds the mirror in apt's lists, which a new machine may lack.
case $packages in
*dpkg-dev*) apt-get indextargets 'Origin: Debian' | grep -q . || as_root apt-get -q update ;;
esac

exec make -s -j "$(nproc)" "$@"
