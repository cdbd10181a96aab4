#!/usr/bin/env bash
# Installs what is missing, builds build/nowait and runs `nowait compare` with the given arguments.
set -euo pipefail
# shellcheck source=scripts/packages.sh
. "$(dirname "$0")/packages.sh"

install_missing "${build_packages[@]}"
configure build
build build nowait_program >&2
exec "$root/build/nowait" compare "$@"
