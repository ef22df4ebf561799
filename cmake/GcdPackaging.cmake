# SPDX-License-Identifier: GPL-3.0-or-later
# What is installed beside the targets, and the Debian package.

install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/gcd)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-gcd)
write_basic_package_version_file(gnuradio-gcdConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-gcdConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-gcdConfigVersion.cmake
    DESTINATION ${config_dir})
install(EXPORT gnuradio-gcd-core-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
if(GCD_CORE_ONLY)
    return()
endif()
install(EXPORT gnuradio-gcd-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-gcd developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Guessing codeword decoding and polar list decoding for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Blocks, a C++ library, a Python package and the gr_gcd program.")
set(CPACK_PACKAGING_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(WRITE ${PROJECT_BINARY_DIR}/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio (>= 3.10), python3, python3-numpy, python3-scipy, python3-matplotlib, python3-tqdm")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0) # for GNU Radio Companion
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-mpi4py, openmpi-bin")
include(CPack)
