# SPDX-License-Identifier: GPL-3.0-or-later
# The one table of instruction sets. Each *_simd.cc is compiled once for every set that
# the target has, and the CPU picks among them at run time, the last that it runs.

include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)

# The set's operations are in lib/core/kernels/isa_<identifier>.h. TARGET is a macro that the
# compiler defines for its architecture, and CPU_HAS lists features for selection.cc.
function(gcd_instruction_set name)
    cmake_parse_arguments(SET "" "TARGET" "FLAGS;CPU_HAS" ${ARGN})
    set(CMAKE_REQUIRED_QUIET ON)
    check_cxx_symbol_exists(${SET_TARGET} stddef.h GCD_TARGET_${SET_TARGET})
    if(NOT GCD_TARGET_${SET_TARGET})
        return()
    endif()
    string(MAKE_C_IDENTIFIER ${name} identifier)
    set(GCD_SETS ${GCD_SETS} ${identifier} PARENT_SCOPE)
    set(GCD_FLAGS_${identifier} ${SET_FLAGS} PARENT_SCOPE)
    set(runs true)
    foreach(feature ${SET_CPU_HAS})
        string(APPEND runs " && GCD_CPU_HAS(\"${feature}\")")
    endforeach()
    set(GCD_SET_ROWS "${GCD_SET_ROWS} row(${identifier}, \"${name}\", ${runs})" PARENT_SCOPE)
endfunction()

set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
# GCC would copy a row of lanes 16 bytes at a time, which stalls the next load of it.
check_cxx_compiler_flag(-mmove-max=256 GCD_HAVE_MOVE_MAX)
if(GCD_HAVE_MOVE_MAX)
    list(APPEND avx2_flags -mmove-max=256 -mstore-max=256)
    list(APPEND avx512_flags -mmove-max=512 -mstore-max=512)
endif()

gcd_instruction_set(generic TARGET __cplusplus)
gcd_instruction_set(sse4.1 TARGET __x86_64__ FLAGS -msse4.1 CPU_HAS sse4.1)
gcd_instruction_set(avx2 TARGET __x86_64__ FLAGS ${avx2_flags} CPU_HAS avx2 bmi2)
gcd_instruction_set(avx512 TARGET __x86_64__ FLAGS ${avx512_flags}
    CPU_HAS avx2 bmi2 avx512bw avx512dq avx512vl)
gcd_instruction_set(neon TARGET __aarch64__)
gcd_instruction_set(neon TARGET __ARM_PCS_VFP FLAGS -march=armv7-a -mfpu=neon CPU_HAS neon)

configure_file(${PROJECT_SOURCE_DIR}/lib/core/kernels/instruction_sets.h.in
    ${PROJECT_BINARY_DIR}/lib/core/kernels/instruction_sets.h)
