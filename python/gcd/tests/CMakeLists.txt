# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB tests CONFIGURE_DEPENDS qa_*.py)
foreach(test ${tests})
    gcd_add_python_test(${test})
endforeach()
