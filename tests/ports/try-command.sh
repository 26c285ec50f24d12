#!/bin/sh
# usage: try-command.sh LAUNCHER
# For a system without the test suite's tools: renders a tune, and has the command listen for each
# of its notes.
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp "$(dirname "$0")/../../examples/scores/jasmine.jly" "$folder/茉莉花.jly"
sh "$1" render "$folder/茉莉花.jly" "$folder/茉莉花.wav"
sh "$1" verify "$folder/茉莉花.jly" "$folder/茉莉花.wav"
