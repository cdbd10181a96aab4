#!/usr/bin/env bash
# clang-format, clang-tidy and shellcheck on every tracked source, tests included.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
cd "$root"
git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
configure build -DNOWAIT_BUILD_TESTS=ON
git ls-files -z '*.cpp' | xargs -0 -n 1 -P "$(nproc)" \
    clang-tidy -p build --quiet --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics
echo "The linters found nothing."
