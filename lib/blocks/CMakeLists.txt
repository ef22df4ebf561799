# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB sources CONFIGURE_DEPENDS coding/*.cc radio/*.cc)
list(FILTER sources EXCLUDE REGEX "/qa_[^/]*$")
add_library(gnuradio-gcd SHARED ${sources})
add_library(gnuradio::gnuradio-gcd ALIAS gnuradio-gcd)
target_link_libraries(gnuradio-gcd
    PUBLIC gcd-core gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE gcd-radio Threads::Threads)
# Compiling GNU Radio's logger takes longer than any one of these files.
set_target_properties(gnuradio-gcd PROPERTIES
    UNITY_BUILD ${GCD_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(gnuradio-gcd PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${GCD_ABI_VERSION} INSTALL_RPATH ${GCD_OWN_FOLDER})
install(TARGETS gnuradio-gcd EXPORT gnuradio-gcd-targets)

gcd_add_cpp_tests(blocks "gnuradio-gcd;gnuradio::gnuradio-blocks" coding/qa_threads.cc)
