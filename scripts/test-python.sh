#!/usr/bin/env bash
# Builds the Python module into build/python and tests it. Then installs it with pip from a checkout, a wheel and
# a git URL, and uses each outside the checkout. NOWAIT_PYTHON names another interpreter than Debian's.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}" ccache git python3-dev pybind11-dev python3-venv python3-pip python3-setuptools \
    python3-wheel python3-pytest python3-pandas python3-mypy
python=${NOWAIT_PYTHON:-/usr/bin/python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "The Python test failed at line $LINENO." >&2' ERR

configure build -DNOWAIT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python"
build build nowait_program
build build nowait_python
cd "$root"
PYTHONPATH=build/python "$python" -m pytest --quiet

# A copy of the working tree, as a repository, keeps pip's files out of the checkout.
cd "$scratch"
unset PYTHONPATH
mkdir checkout
tar -C "$root" --anchored --exclude='./build*' --exclude=./out --exclude=./.git --exclude=./.cache -cf - . |
    tar -C checkout --no-same-owner -xf -
git -C checkout init --quiet
git -C checkout add --all
git -C checkout -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
    commit --quiet --message 'The working tree'

# The optimised code was tested above. This build is far shorter, and ccache spares the later ones their compiling,
# as long as pip clones into the same folder.
export CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER_LAUNCHER=ccache ${unity_build[*]}"
export CCACHE_DIR=$scratch/ccache CCACHE_BASEDIR=$scratch TMPDIR=$scratch
offline=(--quiet --no-build-isolation --no-index --no-cache-dir)

# install_and_use NAME SOURCE
install_and_use() {
    "$python" -m venv --system-site-packages --without-pip "$1"
    "$1/bin/python" -m pip install "${offline[@]}" "$2"
    "$1/bin/python" "$root/solver/python/tests/installed.py"
}

install_and_use from-checkout ./checkout
"$python" -m pip wheel "${offline[@]}" --wheel-dir wheels ./checkout
install_and_use from-git "git+file://$scratch/checkout"
rm -rf checkout
install_and_use from-wheel wheels/nowait-*.whl

# A user's type checker finds the installed types.
from-wheel/bin/python -m mypy --strict --no-error-summary "$root/examples/python/greedy.py"
echo "The Python package works."
