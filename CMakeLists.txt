# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.19)
project(gr-gcd VERSION 2.0.0 LANGUAGES CXX C)

option(GCD_CORE_ONLY "Build only the decoder library, without GNU Radio or Python" OFF)
option(GCD_TESTS "Build the tests (needs CppUnit and SoapySDR's headers)" OFF)
option(GCD_UNITY_BUILD "Compile each folder as one unit, which is faster to build" ON)
option(GCD_WERROR "Treat warnings as errors" OFF)
set(GCD_MATIO AUTO CACHE STRING "Read MATLAB .mat files with libmatio: AUTO, ON or OFF")
set(GCD_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GcdBuildSettings)
include(GcdDependencies)
include(GcdTesting)

if(NOT GCD_CORE_ONLY)
    add_subdirectory(python/gcd) # first, so that its one long compilation does not end alone
endif()
add_subdirectory(lib)
if(NOT GCD_CORE_ONLY)
    add_subdirectory(grc)
    add_subdirectory(apps)
endif()
include(GcdPackaging)
