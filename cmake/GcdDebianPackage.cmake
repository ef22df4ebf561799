# SPDX-License-Identifier: GPL-3.0-or-later
# What cpack makes: a package for /usr, whatever the prefix of the build.

set(GCD_PACKAGE_MAINTAINER "The gr-gcd developers <gr-gcd@example.org>" CACHE STRING
    "Who answers for the Debian package; set it before passing one on")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT ${GCD_PACKAGE_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "error correction and packet receivers for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Guessing codeword decoding of any short linear code, polar list decoding, and
receivers that repair ADS-B, AIS, AX.25 and sensors' packets by their CRC.
It has blocks, a C++ library, a Python package and the gr_gcd program.")
set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/arrange_package.cmake)
set(CPACK_GCD_PYTHON_DIR ${GCD_PYTHON_DIR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

file(WRITE ${PROJECT_BINARY_DIR}/triggers "activate-noawait ldconfig\n")
file(WRITE ${PROJECT_BINARY_DIR}/shlibs
    "libgnuradio-gcd ${GCD_ABI_VERSION} gr-gcd (>= ${PROJECT_VERSION})\n"
    "libgnuradio-gcd-core ${GCD_ABI_VERSION} gr-gcd (>= ${PROJECT_VERSION})\n")
# Python leaves its caches among the package's files, where dpkg would not remove them.
file(WRITE ${PROJECT_BINARY_DIR}/prerm "#!/bin/sh\nset -e\npy3clean -p gr-gcd\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA triggers shlibs prerm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_BINARY_DIR}/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio (>= 3.10), python3, python3-numpy, python3-scipy, python3-matplotlib, \
python3-soundfile, python3-tqdm")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0) # for GNU Radio Companion
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-mpi4py, openmpi-bin")
include(CPack)
