# SPDX-License-Identifier: GPL-3.0-or-later

include(GcdInstructionSets)
include(GcdLayers)
include_directories(${PROJECT_SOURCE_DIR}/include . ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_subdirectory(core)
if(GCD_TESTS OR NOT GCD_CORE_ONLY) # the radio library needs no GNU Radio to be tested
    add_subdirectory(radio)
endif()
if(NOT GCD_CORE_ONLY)
    add_subdirectory(blocks)
endif()
if(GCD_TESTS)
    add_subdirectory(testing)
endif()
