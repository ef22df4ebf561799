# SPDX-License-Identifier: GPL-3.0-or-later
# Compiler settings and the dependencies that more than one folder uses.

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
find_package(Volk REQUIRED)
if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Boost describes itself
endif()
find_package(Boost 1.71 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)

if(GCD_MATIO)
    pkg_check_modules(MATIO QUIET IMPORTED_TARGET matio)
endif()
if(GCD_MATIO AND MATIO_FOUND)
    set(GCD_HAVE_MATIO ON)
    message(NOTICE "gr-gcd: MATLAB .mat files are read with libmatio ${MATIO_VERSION}")
elseif(NOT GCD_MATIO)
    message(NOTICE "gr-gcd: MATLAB .mat files will be refused, as GCD_MATIO is off")
elseif(GCD_MATIO STREQUAL "AUTO")
    message(NOTICE "gr-gcd: MATLAB .mat files will be refused, as libmatio was not found")
else()
    message(FATAL_ERROR "GCD_MATIO is ${GCD_MATIO} but libmatio was not found; AUTO does without")
endif()

if(NOT GCD_CORE_ONLY)
    find_package(Gnuradio "3.10" REQUIRED COMPONENTS blocks fec)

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

# Public structs grow from one minor version to the next, which needs a recompilation.
set(GCD_ABI_VERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# How an installed library names its own folder to the loader.
if(APPLE)
    set(GCD_OWN_FOLDER @loader_path)
else()
    set(GCD_OWN_FOLDER $ORIGIN)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Without contraction, every kernel set and every CPU rounds alike.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    add_compile_options(-Wno-psabi) # GCC's notes on how it passed arguments before version 7
endif()
if(GCD_WERROR)
    add_compile_options(-Werror)
endif()
if(GCD_SANITIZE)
    add_compile_options(-fsanitize=${GCD_SANITIZE} -fno-sanitize-recover=all)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${GCD_SANITIZE})
endif()
