# SPDX-License-Identifier: GPL-3.0-or-later

file(RELATIVE_PATH bin_to_python ${CMAKE_INSTALL_FULL_BINDIR} ${GCD_FULL_PYTHON_DIR})
configure_file(gr_gcd.in installed/gr_gcd @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/gr_gcd TYPE BIN)

set(bin_to_python ../uninstalled)
configure_file(gr_gcd.in gr_gcd @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/cmake/run.in ${PROJECT_BINARY_DIR}/run @ONLY)
