# SPDX-License-Identifier: GPL-3.0-or-later

# The decoder library with its internals in view, for the tests beside the source.
add_library(gcd-internal STATIC)
target_include_directories(gcd-internal PUBLIC ${PROJECT_SOURCE_DIR}/include .
    PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(gcd-internal PUBLIC Volk::volk Boost::boost Threads::Threads ZLIB::ZLIB)

target_precompile_headers(gcd-internal PRIVATE <algorithm> <array> <cmath> <functional> <map>
    <memory> <numeric> <optional> <sstream> <string> <vector> <volk/volk_alloc.hh>)
# A layer compiles as one unit, so that its files share the templates that they instantiate.
set_target_properties(gcd-internal PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# The same objects as users link them. It needs no GNU Radio.
add_library(gcd-core SHARED $<TARGET_OBJECTS:gcd-internal>)
add_library(gnuradio::gcd-core ALIAS gcd-core)
target_include_directories(gcd-core PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gcd-core PUBLIC cxx_std_17)
target_link_libraries(gcd-core PRIVATE Volk::volk Threads::Threads ZLIB::ZLIB)
set_target_properties(gcd-core PROPERTIES
    OUTPUT_NAME gnuradio-gcd-core VERSION ${PROJECT_VERSION} SOVERSION ${GCD_ABI_VERSION})
install(TARGETS gcd-core EXPORT gnuradio-gcd-core-targets)

if(GCD_HAVE_MATIO)
    set_source_files_properties(formats/mat_format.cc PROPERTIES COMPILE_DEFINITIONS GCD_HAVE_MATIO)
    target_link_libraries(gcd-internal PUBLIC PkgConfig::MATIO)
    target_link_libraries(gcd-core PRIVATE PkgConfig::MATIO)
endif()

foreach(layer support kernels codes formats decoding guessing sparse polar nr catalog
        diagnostics simulation dsp demodulation framing mode_s link)
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
    file(GLOB tests CONFIGURE_DEPENDS ${layer}/qa_*.cc)
    list(FILTER sources EXCLUDE REGEX "/qa_[^/]*$")
    list(FILTER sources EXCLUDE REGEX "_simd.cc$")
    target_sources(gcd-internal PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${layer})
    gcd_add_cpp_tests(${layer} ${tests})
    gcd_repeat_for_kernels(${layer})
endforeach()

include(GcdInstructionSets)
file(GLOB simd_sources CONFIGURE_DEPENDS */*_simd.cc)
foreach(isa ${GCD_SETS})
    add_library(gcd-${isa} OBJECT ${simd_sources})
    target_include_directories(gcd-${isa} PRIVATE .)
    target_compile_definitions(gcd-${isa} PRIVATE GCD_ISA=${isa}
        GCD_ISA_HEADER="kernels/isa_${isa}.h")
    target_compile_options(gcd-${isa} PRIVATE ${GCD_FLAGS_${isa}})
    target_sources(gcd-internal PRIVATE $<TARGET_OBJECTS:gcd-${isa}>)
    target_sources(gcd-core PRIVATE $<TARGET_OBJECTS:gcd-${isa}>)
endforeach()

if(GCD_SANITIZE MATCHES fuzzer)
    foreach(target fuzz_spec fuzz_matrix fuzz_receivers)
        add_executable(${target} fuzz/${target}.cc)
        target_link_libraries(${target} PRIVATE gcd-internal -fsanitize=fuzzer)
    endforeach()
elseif(GCD_TESTS) # compiled, so that they and the example cannot fall behind
    add_library(gcd-samples OBJECT
        fuzz/fuzz_spec.cc fuzz/fuzz_matrix.cc fuzz/fuzz_receivers.cc
        ${PROJECT_SOURCE_DIR}/examples/cpp/decode.cc)
    target_link_libraries(gcd-samples PRIVATE gcd-internal)
endif()

if(NOT GCD_CORE_ONLY)
    add_subdirectory(blocks)
endif()
