# SPDX-License-Identifier: GPL-3.0-or-later
# How everything is compiled.

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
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
