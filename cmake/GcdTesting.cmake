# SPDX-License-Identifier: GPL-3.0-or-later
# Test registration. GR_ADD_TEST is avoided: it forces VOLK's generic kernels.

if(GCD_TESTS)
    enable_testing()
    pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)
endif()

# One CppUnit program for the sources that follow the libraries under test.
function(gcd_add_cpp_tests name libraries)
    if(GCD_TESTS AND ARGN)
        add_executable(qa_${name} ${ARGN})
        target_link_libraries(qa_${name} PRIVATE gcd-qa-main ${libraries})
        target_compile_options(qa_${name} PRIVATE -O1)
        add_test(NAME cpp_${name} COMMAND qa_${name})
        set_tests_properties(cpp_${name} PROPERTIES TIMEOUT 600)
    endif()
endfunction()

# Runs that program again with each slower kernel set as the default.
function(gcd_repeat_for_kernels name)
    if(TARGET qa_${name} AND NOT GCD_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
        foreach(setting VOLK_GENERIC=1 GCD_KERNELS=volk GCD_KERNELS=sse4.1 GCD_KERNELS=avx2)
            add_test(NAME cpp_${name}_${setting} COMMAND qa_${name})
            set_tests_properties(cpp_${name}_${setting} PROPERTIES
                ENVIRONMENT ${setting} TIMEOUT 600 SKIP_RETURN_CODE 77)
        endforeach()
    endif()
endfunction()

# Runs a unittest file against the build tree. A file that skips any of its tests is
# reported as skipped, so tests that need something have files of their own.
function(gcd_add_python_test file)
    if(GCD_TESTS)
        get_filename_component(name ${file} NAME_WE)
        add_test(NAME ${name} COMMAND ${PROJECT_BINARY_DIR}/run ${PYTHON_EXECUTABLE}
                 -B ${PROJECT_SOURCE_DIR}/python/gcd/tests/run.py ${file})
        set_tests_properties(${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
    endif()
endfunction()
