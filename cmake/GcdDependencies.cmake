# SPDX-License-Identifier: GPL-3.0-or-later
# The dependencies that more than one folder uses, and where to install beside them.

if(EXISTS "$ENV{CONDA_PREFIX}/lib/cmake/gnuradio")
    list(APPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
    if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT) # its GNU Radio looks nowhere else
        set(CMAKE_INSTALL_PREFIX $ENV{CONDA_PREFIX} CACHE PATH "Where to install" FORCE)
    endif()
elseif(NOT GCD_CORE_ONLY)
    # Even conda's base environment has an fmt, which is not the one that GNU Radio links.
    list(APPEND CMAKE_IGNORE_PREFIX_PATH $ENV{CONDA_PREFIX})
endif()
include(GNUInstallDirs)

find_package(Volk REQUIRED)
if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Boost describes itself
endif()
find_package(Boost 1.71 REQUIRED)
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_LESS 8)
    message(FATAL_ERROR "gr-gcd needs fmt 8 or later, but this is ${fmt_VERSION}")
endif()
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)

if(GCD_MATIO) # not by pkg-config, as conda-forge's matio.pc needs an hdf5.pc that is not there
    find_path(MATIO_INCLUDE_DIR matio.h)
    find_library(MATIO_LIBRARY matio)
endif()
if(GCD_MATIO AND MATIO_INCLUDE_DIR AND MATIO_LIBRARY)
    set(GCD_HAVE_MATIO ON)
    message(NOTICE "gr-gcd: MATLAB .mat files are read with libmatio")
elseif(NOT GCD_MATIO)
    message(NOTICE "gr-gcd: MATLAB .mat files will be refused, as GCD_MATIO is off")
elseif(GCD_MATIO STREQUAL "AUTO")
    message(NOTICE "gr-gcd: MATLAB .mat files will be refused, as libmatio was not found")
else()
    message(FATAL_ERROR "GCD_MATIO is ${GCD_MATIO} but libmatio was not found; AUTO does without")
endif()

if(NOT GCD_CORE_ONLY)
    find_package(Gnuradio "3.10" REQUIRED COMPONENTS blocks fec)

    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} -c [[
import importlib.util, sys
print(", ".join(name for name in sys.argv[1:] if not importlib.util.find_spec(name)))
]] gnuradio matplotlib numpy scipy soundfile tqdm
        OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(missing)
        message(FATAL_ERROR "${PYTHON_EXECUTABLE} lacks these packages: ${missing}")
    endif()

    # Debian's Python searches dist-packages, under /usr and /usr/local only.
    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} -c [[
import os, site, sys
prefix = sys.argv[1]
searched = [os.path.relpath(path, prefix) for path in site.getsitepackages()]
inside = [path for path in searched if path.startswith("lib")]
print(inside[0] if inside else "lib/python%d.%d/site-packages" % sys.version_info[:2])
]] ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE GCD_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(GCD_FULL_PYTHON_DIR ${CMAKE_INSTALL_PREFIX}/${GCD_PYTHON_DIR})
endif()
