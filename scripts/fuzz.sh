#!/usr/bin/env bash
# scripts/fuzz.sh [SECONDS [PARSER...]]
# Runs libFuzzer with the address and undefined-behaviour sanitizers on each parser, by default on all for
# 300 s each. Corpora, logs and failing inputs stay in build-fuzz/fuzz.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}" "${fuzz_packages[@]}"
configure build-fuzz -DNOWAIT_BUILD_TESTS=ON -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS='-O1 -gline-tables-only' -DNOWAIT_SANITIZE=fuzzer-no-link,address,undefined
build build-fuzz nowait_fuzzer >/dev/null
mkdir -p "$root/build-fuzz/fuzz"
cd "$root/build-fuzz/fuzz"

parsers=("${@:2}")
if ((${#parsers[@]} == 0)); then
    mapfile -t parsers < <(../nowait_fuzzer)
fi
status=0
for parser in "${parsers[@]}"; do
    ../nowait_fuzzer -max_total_time="${1:-300}" -timeout=20 -max_len=2048 -artifact_prefix="$parser-" \
        "$parser" 2>"$parser.log" || status=1
    echo "$parser: $(tail -n 1 "$parser.log")"
done
exit "$status"
