# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs, and installing the missing ones.

build_packages=(g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libvolk2-dev libboost-dev zlib1g-dev
    libfmt-dev libfftw3-dev libssl-dev libmatio-dev pybind11-dev python3-dev python3-numpy python3-scipy
    python3-matplotlib python3-tqdm python3-soundfile gir1.2-gtk-3.0) # GNU Radio Companion needs the last, but its package does not say so
test_packages=(libcppunit-dev libsoapysdr-dev python3-mpi4py openmpi-bin xvfb xauth make dpkg-dev file
    procps lintian systemd ffmpeg)
lint_packages=(clang-format clang-tidy flake8 mypy shellcheck git)
sanitizer_packages=(clang libclang-rt-dev)

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

install_missing() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not a Debian system. Please have its equivalents of these installed:" >&2
        echo "  $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        # Later releases dropped the version from VOLK's name.
        is_installed "$package" || is_installed "${package/libvolk2/libvolk}" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing and there is no sudo. As root, run:" >&2
            echo "  apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    if [[ $(apt-cache show libvolk-dev 2>/dev/null) == *Version:* ]]; then
        missing=("${missing[@]/libvolk2/libvolk}")
    fi
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}
