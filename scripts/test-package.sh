#!/usr/bin/env bash
# Packs build/ as a .deb, unpacks that outside the checkout, and uses its program and library.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "The package test failed at line $LINENO." >&2' ERR
cd "$scratch"

cpack --config "$root/build/CPackConfig.cmake" -B . >/dev/null
depends=$(dpkg-deb --field nowait_*.deb Depends)
for library in libz3 libclp libfmt libboost-program-options; do
    [[ $depends == *$library* ]]
done
dpkg-deb --extract nowait_*.deb .
test -s usr/share/man/man1/nowait.1
shellcheck usr/share/bash-completion/completions/nowait

usr/bin/nowait compare usr/share/doc/nowait/examples/metro.csv --out compared >/dev/null
grep -q 'new Chart' compared/report.html

cmake -S usr/share/doc/nowait/examples/library -B example -DCMAKE_PREFIX_PATH="$scratch/usr" >/dev/null
cmake --build example >/dev/null
example/example >schedule.csv
grep -q '^brake,0,' schedule.csv
echo "The package works."
