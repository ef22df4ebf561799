// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"

#include <gnuradio/logger.h>

#include <atomic>
#include <cstdint>

namespace gr::gcd {

//! Counts one kind of loss, and logs it without letting a flood of it flood the log.
class loss_log
{
public:
    loss_log(gr::logger& log, const char* what) : d_log(log), d_what(what) {}

    //! Logs the first 100, and then every 10000th.
    template <typename... Values>
    void add(fmt::format_string<Values...> reason, Values&&... values)
    {
        const std::uint64_t count = ++d_count;
        if (count <= 100 || count % 10000 == 0) {
            d_log.warn("dropped {:s} ({:d} so far): {:s}",
                       d_what,
                       count,
                       fmt::format(reason, std::forward<Values>(values)...));
        }
    }

    std::uint64_t count() const { return d_count; }

private:
    gr::logger& d_log;
    const char* d_what;
    std::atomic<std::uint64_t> d_count{ 0 };
};

} // namespace gr::gcd
