# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-gcd) gives gnuradio::gcd-core, which needs no GNU Radio.
# With COMPONENTS blocks it gives gnuradio::gnuradio-gcd as well.

include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-gcd-core-targets.cmake)

if("blocks" IN_LIST gnuradio-gcd_FIND_COMPONENTS)
    include(CMakeFindDependencyMacro)
    set(gcd_config_dir ${CMAKE_CURRENT_LIST_DIR})
    find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
    include(${gcd_config_dir}/gnuradio-gcd-targets.cmake)
endif()
