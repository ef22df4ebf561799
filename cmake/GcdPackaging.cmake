# SPDX-License-Identifier: GPL-3.0-or-later
# What is installed beside the targets, and the Debian package.

install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
