// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>

namespace gr::gcd::python {

//! Raises KeyboardInterrupt if Ctrl-C was pressed. The caller need not hold the GIL.
inline void check_signals()
{
    const pybind11::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) {
        throw pybind11::error_already_set();
    }
}

//! The same for callers that ask often: it takes the GIL only now and then.
class signal_watch
{
public:
    void operator()()
    {
        if (clock::now() - d_checked > std::chrono::milliseconds(50)) {
            check_signals();
            d_checked = clock::now();
        }
    }

private:
    using clock = std::chrono::steady_clock;

    clock::time_point d_checked = clock::now();
};

} // namespace gr::gcd::python
