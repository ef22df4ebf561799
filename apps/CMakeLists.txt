# SPDX-License-Identifier: GPL-3.0-or-later

file(RELATIVE_PATH bin_to_python ${CMAKE_INSTALL_FULL_BINDIR} ${GCD_FULL_PYTHON_DIR})
configure_file(gr_gcd.in installed/gr_gcd @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/gr_gcd TYPE BIN)

set(bin_to_python ../uninstalled)
configure_file(gr_gcd.in gr_gcd @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/cmake/run.in ${PROJECT_BINARY_DIR}/run @ONLY)

# Writing the man page runs the program, which these builds cannot do.
if(NOT CMAKE_CROSSCOMPILING AND NOT GCD_SANITIZE)
    file(GLOB commands CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/gcd/cli/*.py)
    add_custom_command(OUTPUT gr_gcd.1
        COMMAND ${PROJECT_BINARY_DIR}/run ${PYTHON_EXECUTABLE} -B -m gnuradio.gcd.cli.man_page gr_gcd.1
        DEPENDS _native ${commands})
    add_custom_target(gcd-man-page ALL DEPENDS gr_gcd.1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gr_gcd.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
