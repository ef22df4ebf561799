# SPDX-License-Identifier: GPL-3.0-or-later

# The decoder library with its internals in view, for the tests beside the source.
gcd_add_layers(gcd-internal support kernels codes formats decoding guessing sparse polar nr
    catalog sync diagnostics threads simulation)

set(dependencies Volk::volk Boost::boost fmt::fmt Threads::Threads ZLIB::ZLIB)
if(GCD_HAVE_MATIO)
    set_source_files_properties(formats/mat_format.cc PROPERTIES COMPILE_DEFINITIONS GCD_HAVE_MATIO)
    target_include_directories(gcd-internal SYSTEM PRIVATE ${MATIO_INCLUDE_DIR})
    list(APPEND dependencies ${MATIO_LIBRARY})
endif()
target_link_libraries(gcd-internal PUBLIC ${dependencies})

# The same objects as users link them. It needs no GNU Radio.
add_library(gcd-core SHARED ${gcd-internal_OBJECTS})
add_library(gnuradio::gcd-core ALIAS gcd-core)
target_include_directories(gcd-core PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gcd-core PUBLIC cxx_std_17)
target_link_libraries(gcd-core PRIVATE ${dependencies})
set_target_properties(gcd-core PROPERTIES
    OUTPUT_NAME gnuradio-gcd-core VERSION ${PROJECT_VERSION} SOVERSION ${GCD_ABI_VERSION})
install(TARGETS gcd-core EXPORT gnuradio-gcd-core-targets)
