#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs the tests.
#
#   scripts/test.sh                     in build/, with the Python module
#   scripts/test.sh address,undefined   under sanitizers, in a folder of their own
#   scripts/test.sh thread -R Exact     further arguments go to ctest
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}"
if (($# == 0)); then
    folder=build
    configure build "${with_tests[@]}"
else
    folder=build-${1//,/-}
    # Without optimisation the build is far shorter, and the sanitizers see every access.
    configure "$folder" -DNOWAIT_BUILD_TESTS=ON -DNOWAIT_SANITIZE="$1" -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-g1
fi
build "$folder"
# A sanitizer's usual exit code of 1 would pass for "infeasible".
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
ctest --test-dir "$root/$folder" --parallel "$(nproc)" --output-on-failure --no-tests=error "${@:2}"
