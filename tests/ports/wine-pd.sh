#!/bin/sh
# Stands in for Pd in the object tests: starts $WINDOWS_PD under Wine, with the package in
# $WINDOWS_LIBRARY in place of the tree's binaries, and with a drive letter on each path.
root=$(cd "$(dirname "$0")/../.." && pwd)
unset LD_PRELOAD
for word; do
    shift
    case $word in
    "$root") word=$WINDOWS_LIBRARY ;;
    "$root/build/sanitized/jianpu") word=$WINDOWS_LIBRARY/jianpu ;;
    esac
    case $word in
    /*) word=Z:$word ;;
    esac
    set -- "$@" "$word"
done
exec wine "$WINDOWS_PD" "$@"
