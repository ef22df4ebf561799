# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# What the scripts in this folder share.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

if [[ -n ${GCD_REFERENCE_DATA:-} ]]; then
    GCD_REFERENCE_DATA=$(realpath -m "$GCD_REFERENCE_DATA")
fi

# configure FOLDER [CMAKE OPTION]...
configure() {
    local folder=$root/$1 generator=()
    shift
    # A folder that the user has set up keeps its generator.
    [[ -e $folder/CMakeCache.txt ]] || generator=(-G Ninja)
    cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

# build FOLDER [TARGET]...
build() {
    local folder=$root/$1
    shift
    cmake --build "$folder" --parallel "$(nproc)" --target "${@:-all}"
}

# run_tests FOLDER [CTEST OPTION]...
run_tests() {
    local folder=$root/$1
    shift
    (cd "$folder" && ctest --parallel "$(nproc)" --output-on-failure --no-tests=error "$@")
}
