// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <atomic>
#include <chrono>
#include <cstdint>

namespace gr::gcd {

/*!
 * \brief Counts the frames or packets that are not ok, and logs how many.
 *
 * A line is due at the first, whenever the count has grown tenfold, and otherwise once a
 * minute at most.
 */
class failure_log
{
public:
    //! \p fate completes "3 of 10 ...", as in "frames were not ok, and were dropped".
    failure_log(gr::logger& log, const char* fate) : d_log(log), d_fate(fate) {}

    //! Of so many \p more, these \p failed. Those that the user sees to need no line.
    void add(std::uint64_t more, std::uint64_t failed, bool needs_line = true)
    {
        d_total += more;
        if (failed == 0) {
            return;
        }
        d_failed += failed;
        d_is_behind = d_is_behind || needs_line;
        if (d_failed >= 10 * d_logged || clock::now() >= d_logged_at + pause) {
            catch_up();
        }
    }

    //! Logs the count, unless the latest line has it.
    void catch_up()
    {
        if (d_is_behind) {
            d_is_behind = false;
            d_logged = d_failed;
            d_logged_at = clock::now();
            d_log.warn("{:d} of {:d} {:s}", d_logged, d_total, d_fate);
        }
    }

    std::uint64_t count() const { return d_failed; }

private:
    using clock = std::chrono::steady_clock;
    static constexpr std::chrono::minutes pause{ 1 };

    gr::logger& d_log;
    const char* d_fate;
    std::uint64_t d_total = 0;
    std::atomic<std::uint64_t> d_failed{ 0 };
    std::uint64_t d_logged = 0;
    clock::time_point d_logged_at;
    bool d_is_behind = false;
};

} // namespace gr::gcd
