# SPDX-License-Identifier: GPL-3.0-or-later

add_library(gcd-qa-main OBJECT qa_main.cc)
target_link_libraries(gcd-qa-main PUBLIC PkgConfig::CPPUNIT)

if(GCD_SANITIZE MATCHES fuzzer)
    foreach(target fuzz_spec fuzz_matrix fuzz_receivers)
        add_executable(${target} fuzz/${target}.cc)
        target_link_libraries(${target} PRIVATE -fsanitize=fuzzer)
    endforeach()
    target_link_libraries(fuzz_spec PRIVATE gcd-internal)
    target_link_libraries(fuzz_matrix PRIVATE gcd-internal)
    target_link_libraries(fuzz_receivers PRIVATE gcd-radio)
else() # compiled, so that they and the example cannot fall behind
    add_library(gcd-samples OBJECT
        fuzz/fuzz_spec.cc fuzz/fuzz_matrix.cc fuzz/fuzz_receivers.cc
        ${PROJECT_SOURCE_DIR}/examples/cpp/decode.cc)
    target_link_libraries(gcd-samples PRIVATE gcd-radio)
endif()
