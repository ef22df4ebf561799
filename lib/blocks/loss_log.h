// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/errors.h"

#include <gnuradio/logger.h>

#include <atomic>
#include <cstdint>

namespace gr::gcd {

//! Counts one kind of loss, and logs it without letting a flood of it flood the log.
class loss_log
{
public:
    //! Logs the \p first ones, and then every 10000th.
    loss_log(gr::logger& log, const char* what, std::uint64_t first = 100)
        : d_log(log), d_what(what), d_first(first)
    {
    }

    template <typename... Values>
    void add(std::string_view reason, const Values&... values)
    {
        const std::uint64_t count = ++d_count;
        if (count <= d_first || count % 10000 == 0) {
            d_log.warn("dropped {:s} ({:d} so far): {:s}",
                       d_what,
                       count,
                       gcd::format(reason, values...));
        }
    }

    std::uint64_t count() const { return d_count; }

private:
    gr::logger& d_log;
    const char* d_what;
    std::uint64_t d_first;
    std::atomic<std::uint64_t> d_count{ 0 };
};

} // namespace gr::gcd
