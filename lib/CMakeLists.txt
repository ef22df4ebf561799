# SPDX-License-Identifier: GPL-3.0-or-later

# The decoder library with its internals in view, for the tests beside the source.
add_library(gcd-internal STATIC)
target_include_directories(gcd-internal PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(gcd-internal PUBLIC Volk::volk Boost::boost Threads::Threads)

# The same objects as users link them. It needs no GNU Radio.
add_library(gcd-core SHARED $<TARGET_OBJECTS:gcd-internal>)
add_library(gnuradio::gcd-core ALIAS gcd-core)
target_include_directories(gcd-core PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gcd-core PUBLIC cxx_std_17)
target_link_libraries(gcd-core PRIVATE Volk::volk Threads::Threads)
set_target_properties(gcd-core PROPERTIES
    OUTPUT_NAME gnuradio-gcd-core VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
install(TARGETS gcd-core EXPORT gnuradio-gcd-core-targets)

pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
target_link_libraries(gcd-internal PUBLIC PkgConfig::MATIO)
target_link_libraries(gcd-core PRIVATE PkgConfig::MATIO)

foreach(layer kernels codes guessing polar nr catalog simulation)
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
    file(GLOB tests CONFIGURE_DEPENDS ${layer}/qa_*.cc)
    list(FILTER sources EXCLUDE REGEX "/qa_[^/]*$")
    target_sources(gcd-internal PRIVATE ${sources})
    gcd_add_cpp_tests(${layer} ${tests})
endforeach()

if(NOT GCD_CORE_ONLY)
    add_subdirectory(blocks)
endif()
