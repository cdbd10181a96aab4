# shellcheck shell=bash
# Shared by the other scripts: the Debian packages that each job needs, and how to get and use them.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034
{
    # CLP links zlib and bzip2 without depending on their development packages.
    build_packages=(g++ make cmake pkgconf libz3-dev libfmt-dev coinor-libclp-dev coinor-libcbc-dev libcadical-dev
        zlib1g-dev libbz2-dev libminizip-dev libexpat1-dev gnuplot-nox
        libboost-program-options-dev nlohmann-json3-dev libjs-chart.js node-d3-zoom node-d3-force)
    test_packages=(libgtest-dev libgmock-dev libbenchmark-dev z3 libyang2-tools netconfd libxml2-utils iproute2
        chromium python3 shellcheck time bsdutils xz-utils poppler-utils
        python3-dev pybind11-dev python3-pytest python3-pandas python3-networkx)
    packaging_packages=(dpkg-dev file ccache git python3-venv python3-pip python3-setuptools python3-wheel
        python3-build python3-mypy)
    guest_packages=(g++ iproute2 xz-utils busybox-static qemu-system-x86)
    kernel_test_packages=(linuxptp)
    lint_packages=(git clang-format clang-tidy shellcheck python3-flake8 python3-mypy python3-typeshed)
    fuzz_packages=(clang libclang-rt-14-dev)

    # NOWAIT_PYTHON names another interpreter than Debian's.
    python=${NOWAIT_PYTHON:-/usr/bin/python3}
    with_tests=(-DNOWAIT_BUILD_TESTS=ON -DNOWAIT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python")
}

# Installs those of the given packages that are missing. Where it cannot, it names them and goes on.
install_missing() {
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get. Install its equivalents of these Debian packages: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [cmake options]. NOWAIT_CMAKE_ARGS may hold further ones.
#
# Each target is compiled as one file, so that the standard headers are read once for all its sources. That suits
# a first build. To edit and rebuild, give -DCMAKE_UNITY_BUILD=OFF.
configure() {
    local further
    read -ra further <<<"${NOWAIT_CMAKE_ARGS:-}"
    cmake -S "$root" -B "$root/$1" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "${further[@]}" "${@:2}" >/dev/null
}

# build FOLDER [target]
build() {
    cmake --build "$root/$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${2:-all}"
}
