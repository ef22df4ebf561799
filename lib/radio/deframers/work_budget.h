// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::gcd::radio {

/*!
 * \brief Keeps a receiver's time in proportion to its input, whatever that holds.
 *
 * Work is counted in steps of a nanosecond or two, such as taking one bit through a CRC.
 * Half of the budget is kept for likely frames, and unlikely ones cannot spend it.
 */
class work_budget
{
public:
    enum class priority { likely, unlikely };

    //! Steps for each value of a frame that is scaled and sorted.
    static constexpr std::size_t steps_to_scale = 16;

    void add_item() { add_items(1); }
    void add_items(std::size_t count)
    {
        d_steps = std::min(d_steps + static_cast<std::int64_t>(count) * steps_per_item,
                           most_steps);
    }
    bool allows(priority kind) const
    {
        return d_steps > (kind == priority::likely ? 0 : most_steps / 2);
    }
    void spend(std::size_t steps) { d_steps -= static_cast<std::int64_t>(steps); }

private:
    //! About 2% of a core at 9600 baud. It costs no frame of the recordings.
    static constexpr std::int64_t steps_per_item = 1024;
    //! The most that can be saved up: some tens of milliseconds of work.
    static constexpr std::int64_t most_steps = 1 << 24;

    std::int64_t d_steps = most_steps;
};

} // namespace gr::gcd::radio
