# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# What the scripts in this folder share.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
if [[ ${GCD_REFERENCE_DATA:-} == [!/]* ]]; then
    GCD_REFERENCE_DATA=$PWD/$GCD_REFERENCE_DATA
fi

# configure FOLDER [CMAKE OPTION]...
configure() {
    local folder=$root/$1
    shift
    # A folder that the user has set up keeps its generator.
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        set -- -G Ninja "$@"
    fi
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@"
}

# build FOLDER [TARGET]...
build() {
    local folder=$root/$1
    shift
    cmake --build "$folder" --parallel "$cores" --target "${@:-all}"
}

# run_tests FOLDER [CTEST OPTION]...
run_tests() {
    local folder=$root/$1
    shift
    (cd "$folder" && ctest --parallel "$cores" --output-on-failure --no-tests=error "$@")
}
