#!/bin/sh
# usage: build-windows-pd.sh FOLDER [64]
# Cross-builds Debian's source of Pd for Windows, to test in under Wine. FOLDER gets bin/ and src/,
# as Pd's installer lays them out. Like the official Pd, it uses the C runtime msvcrt.
# With 64 it has double precision, and its DLL is pd64.dll, as in Pd 0.54 and later.
set -eu
[ $# -ge 1 ] || { sed -n 's/^# usage/usage/p' "$0" >&2; exit 2; }
host=x86_64-w64-mingw32
size=${2:-}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

sh "$(dirname "$0")/unpack-debian.sh" "$work" bookworm source puredata
(
    cd "$work/puredata"
    sed -i "s/pd\\.dll/pd$size.dll/g" src/Makefile.am
    ./autogen.sh
    ./configure --host=$host CFLAGS=-O1 --disable-portaudio --disable-portmidi --disable-asio \
        --disable-locales ${size:+"CPPFLAGS=-DPD_FLOATSIZE=$size"}
    make -j "$(nproc)" -C src CXX=$host-gcc # Without ASIO, Pd has no C++ in it.
) >"$work/log" 2>&1 || { tail -n 30 "$work/log" >&2; exit 1; }

mkdir -p "$1/bin" "$1/src"
cp "$work"/puredata/src/*.h "$1/src"
cp "$($host-gcc -print-file-name=libwinpthread-1.dll)" "$1/bin"
for name in "pd$size.dll" pd.exe pd.com; do
    cp "$work/puredata/src/$name" "$1/bin"
done
