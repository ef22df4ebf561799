# SPDX-License-Identifier: GPL-3.0-or-later

# gcd_add_layers(TARGET FOLDER...) makes a static library of the sources in these folders,
# and a test program of each folder's qa_*.cc.
function(gcd_add_layers target)
    add_library(${target} STATIC)
    target_link_libraries(${target} PUBLIC Volk::volk Boost::boost fmt::fmt)
    if(GCD_UNITY_BUILD)
        set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
        target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <functional>
            <map> <memory> <numeric> <optional> <string> <vector> <fmt/format.h>
            <volk/volk_alloc.hh>)
    endif()

    get_filename_component(part ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    foreach(layer ${ARGN})
        file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
        list(FILTER sources EXCLUDE REGEX "/qa_[^/]*$|_simd.cc$")
        target_sources(${target} PRIVATE ${sources})
        set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${layer})

        file(GLOB tests CONFIGURE_DEPENDS ${layer}/qa_*.cc)
        gcd_add_cpp_tests(${part}_${layer} ${target} ${tests})
        gcd_repeat_for_kernels(${part}_${layer})
    endforeach()

    # Each *_simd.cc is compiled once for every instruction set.
    file(GLOB simd_sources CONFIGURE_DEPENDS */*_simd.cc)
    foreach(isa ${GCD_SETS})
        set(kernels gcd-${part}-${isa})
        add_library(${kernels} OBJECT ${simd_sources})
        target_compile_definitions(${kernels} PRIVATE GCD_ISA=${isa}
            GCD_ISA_HEADER="core/kernels/isa_${isa}.h")
        # Or else the speed of a short loop would change by a tenth with the order of linking.
        target_compile_options(${kernels} PRIVATE ${GCD_FLAGS_${isa}} -falign-loops=32)
        list(APPEND objects $<TARGET_OBJECTS:${kernels}>)
    endforeach()
    target_sources(${target} PRIVATE ${objects})
    set(${target}_OBJECTS $<TARGET_OBJECTS:${target}> ${objects} PARENT_SCOPE)
endfunction()
