#!/usr/bin/env bash
# clang-format, clang-tidy, shellcheck, flake8 and mypy on every tracked source, tests included.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
cd "$root"
git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.py' '*.pyi' | xargs -0 "$python" -m flake8
"$python" -m mypy --no-error-summary

# The linker merges the implicit members of two classes of one name without a word.
twins=$(git grep -hoP '^(class|struct) \K\w+(?= [{:])' -- '*.hpp' ':!scripts' ':!*/nowait/nowait.hpp' | sort | uniq -d)
if [[ -n $twins ]]; then
    echo "Two headers define a class named $twins" >&2
    exit 1
fi

# The examples are in no target, and so must be told where the public header is.
tidy() {
    xargs -r -d '\n' -n 1 -P "$(nproc)" \
        clang-tidy --quiet --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics \
        --extra-arg=-I"$root/solver/library/include" "$@"
}

# Most of clang-tidy's time goes into the standard headers, so it reads each target as one file, largest first.
configure build-lint "${with_tests[@]}" -DCMAKE_UNITY_BUILD=ON
mapfile -t targets < <(ls -S build-lint/CMakeFiles/*/Unity/*.cxx)
{
    printf '%s\n' "${targets[@]}"
    git ls-files '*.cpp' | grep -vxF -f <(sed -n "s|^#include \"$root/\(.*\)\"|\1|p" "${targets[@]}")
} | tidy -p build-lint --checks=-bugprone-suspicious-include

# These checks pass over included files.
configure build-lint/apart "${with_tests[@]}" -DCMAKE_UNITY_BUILD=OFF
git grep -lE '^ *(using [a-z:]+::|namespace \w+ =|#if)' -- '*.cpp' |
    tidy -p build-lint/apart --checks='-*,misc-unused-using-decls,misc-unused-alias-decls,readability-redundant-preprocessor'
echo "The linters found nothing."
