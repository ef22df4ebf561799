# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB tests CONFIGURE_DEPENDS */qa_*.py)
foreach(test ${tests})
    gcd_add_python_test(${test})
endforeach()

pkg_check_modules(SOAPY REQUIRED IMPORTED_TARGET SoapySDR)
add_library(soapy_loopback MODULE soapy_loopback.cc)
target_link_libraries(soapy_loopback PRIVATE PkgConfig::SOAPY)
set_target_properties(soapy_loopback PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/soapy)

# Without this setting, later releases of GNU Radio log a line that the tests do not expect.
file(WRITE ${PROJECT_BINARY_DIR}/gnuradio-settings/prefs/vmcircbuf_default_factory
    gr::vmcircbuf_mmap_shm_open_factory)
