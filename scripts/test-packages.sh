#!/usr/bin/env bash
# Makes the .deb from build/, and the Python package in each of its forms, and uses them outside the checkout.
# Run scripts/test.sh first.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" "${test_packages[@]}" "${packaging_packages[@]}"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "The package test failed at line $LINENO." >&2' ERR
set -o errtrace
cd "$scratch"

# require_licences FILE: it has the text of each licence, and not only its name.
require_licences() {
    local words
    for words in 'Armin Biere' 'Eclipse Public License' 'Niels Lohmann' 'Chart.js Contributors' 'Mike Bostock'; do
        grep -q "$words" "$1"
    done
    [[ $(<"$1") != *'found no licence text'* ]]
}

try_the_deb() {
    local depends library
    cpack --config "$root/build/CPackConfig.cmake" -B . >/dev/null
    depends=$(dpkg-deb --field nowait_*.deb Depends)
    for library in libz3 libclp libfmt libboost-program-options; do
        [[ $depends == *$library* ]]
    done
    dpkg-deb --extract nowait_*.deb .
    test -s usr/share/man/man1/nowait.1
    shellcheck usr/share/bash-completion/completions/nowait
    require_licences usr/share/doc/nowait/THIRD-PARTY-LICENSES
    # Its licence would ask for more than a notice if the program held a copy of libquadmath.
    [[ $(nm --defined-only "$root/build/nowait") != *quadmath* ]]

    usr/bin/nowait compare usr/share/doc/nowait/examples/metro.csv --out compared >/dev/null
    grep -q 'new Chart' compared/report.html

    cmake -S usr/share/doc/nowait/examples/library -B example -DCMAKE_PREFIX_PATH="$scratch/usr" >/dev/null
    cmake --build example >/dev/null
    example/example >schedule.csv
    grep -q '^brake,0,' schedule.csv
    echo "The .deb works."
}

# A copy of the working tree, as a repository, keeps pip's files out of the checkout.
copy_the_checkout() {
    mkdir checkout
    tar -C "$root" --anchored --exclude='./build*' --exclude=./out --exclude=./.git --exclude=./.cache -cf - . |
        tar -C checkout --no-same-owner -xf -
    git -C checkout init --quiet
    git -C checkout add --all
    git -C checkout -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
        commit --quiet --message 'The working tree'
}

# install_and_use NAME SOURCE
install_and_use() {
    "$python" -m venv --system-site-packages --without-pip "$1"
    "$1/bin/python" -m pip install "${offline[@]}" "$2"
    "$1/bin/python" "$root/solver/python/tests/installed.py"
    require_licences "$1"/lib/python*/site-packages/nowait/THIRD-PARTY-LICENSES
}

try_the_python_package() {
    # scripts/test.sh has tested the optimised code. This build is far shorter, and ccache spares the second one
    # its compiling, since pip builds both at the same depth below this folder.
    export CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER_LAUNCHER=ccache"
    export CCACHE_DIR=$scratch/ccache CCACHE_BASEDIR=$scratch TMPDIR=$scratch
    unset PYTHONPATH
    offline=(--quiet --no-build-isolation --no-index --no-cache-dir)

    copy_the_checkout
    install_and_use from-git "git+file://$scratch/checkout"
    "$python" -m build --no-isolation --sdist --outdir dist checkout >sdist.log 2>&1 || { cat sdist.log && false; }
    rm -rf checkout
    "$python" -m pip wheel "${offline[@]}" --wheel-dir dist dist/nowait-*.tar.gz
    install_and_use from-wheel dist/nowait-*.whl

    # A user's type checker finds the installed types.
    from-wheel/bin/python -m mypy --strict --no-error-summary "$root/examples/python/greedy.py"
    echo "The Python package works."
}

try_the_deb
try_the_python_package
