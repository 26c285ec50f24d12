#!/bin/sh
# usage: pd-exports.sh PD HEADER...
# Prints the names that Pd exports on every system. A Linux Pd exports all that it defines, but a
# Windows Pd is only sure to export what its headers mark EXTERN.
set -eu
[ $# -ge 2 ] || { sed -n 's/^# usage/usage/p' "$0" >&2; exit 2; }
defined=$(nm -D --defined-only --format=just-symbols "$(command -v "$1")")
shift
awk -v RS=';' 'sub(/^(.*\n)?EXTERN /, "")' "$@" | tr -cs 'A-Za-z0-9_' '\n' | grep -Fx "$defined" |
    sort -u
