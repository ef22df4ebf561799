# SPDX-License-Identifier: GPL-3.0-or-later
# What is installed beside the targets, and removing it again.

install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/gcd)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-gcd)
write_basic_package_version_file(gnuradio-gcdConfigVersion.cmake COMPATIBILITY SameMajorVersion)
# The build tree is a package too.
configure_file(cmake/gnuradio-gcdConfig.cmake gnuradio-gcdConfig.cmake COPYONLY)
export(EXPORT gnuradio-gcd-core-targets NAMESPACE gnuradio::)
install(FILES cmake/gnuradio-gcdConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-gcdConfigVersion.cmake
    DESTINATION ${config_dir})
install(EXPORT gnuradio-gcd-core-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
if(NOT GCD_CORE_ONLY)
    export(EXPORT gnuradio-gcd-targets NAMESPACE gnuradio::)
    install(EXPORT gnuradio-gcd-targets NAMESPACE gnuradio:: DESTINATION ${config_dir})
    install(CODE "message(STATUS \"If Python or GRC does not find gr-gcd, set:
    PYTHONPATH=\${CMAKE_INSTALL_PREFIX}/${GCD_PYTHON_DIR}
    GRC_BLOCKS_PATH=\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks\")")
    include(GcdDebianPackage)
endif()

# A list for each prefix, since every install, cpack's too, overwrites CMake's own.
install(CODE "
    get_filename_component(place \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
    string(MD5 name \"\${place}\")
    file(WRITE \"${PROJECT_BINARY_DIR}/installed-\${name}.txt\" \"\${CMAKE_INSTALL_MANIFEST_FILES}\")")
configure_file(cmake/uninstall.cmake uninstall.cmake COPYONLY)
add_custom_target(uninstall
    COMMAND ${CMAKE_COMMAND} -DPREFIX=${CMAKE_INSTALL_PREFIX} -P uninstall.cmake VERBATIM)
