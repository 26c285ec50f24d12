#!/bin/sh
# usage: unpack-debian.sh FOLDER SUITE ARCHITECTURE PACKAGE...
# Unpacks packages of another Debian suite or architecture into a folder, from the mirror that apt
# already uses. The system's packages and sources stay as they are.
# With the architecture "source", each package's patched source goes to FOLDER/PACKAGE.
set -eu
[ $# -ge 4 ] || { sed -n 's/^# usage/usage/p' "$0" >&2; exit 2; }
folder=$1 suite=$2 architecture=$3
shift 3

state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
mkdir -p "$state/lists/partial" "$state/sources" "$state/debs" "$folder"
chmod 777 "$state/debs"

# shellcheck disable=SC2016 # apt fills in the field
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed 1q)
[ -n "$mirror" ] || { echo "$0: apt knows no Debian mirror; run apt-get update" >&2; exit 1; }
kind=deb
if [ "$architecture" = source ]; then
    kind=deb-src architecture=$(dpkg --print-architecture)
fi
echo "$kind $mirror $suite main" >"$state/sources/only.list"
cat >"$state/apt.conf" <<END
APT::Architecture "$architecture";
Dir::Cache "$state";
Dir::Etc::SourceList "/dev/null";
Dir::Etc::SourceParts "$state/sources";
Dir::State::Lists "$state/lists";
Dir::State::status "/dev/null";
END

fetch() {
    (cd "$state/debs" && apt-get -c ../apt.conf -qq "$@")
}

fetch update
if [ $kind = deb ]; then
    fetch download "$@"
    for package in "$state"/debs/*.deb; do
        dpkg-deb --extract "$package" "$folder"
    done
else
    fetch source --download-only "$@"
    for package; do
        rm -rf "${folder:?}/$package"
        # apt has already held the files against the signed index.
        dpkg-source -q --no-copy --no-check -x "$state/debs/$package"_*.dsc "$folder/$package"
    done
fi
