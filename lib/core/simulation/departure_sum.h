// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::gcd {

//! Page's test for a lasting change in the mean of a series, which was 0.
class departure_sum
{
public:
    //! Each term counts by what its size exceeds the \p allowance.
    departure_sum(float allowance, float threshold)
        : d_allowance(allowance), d_threshold(threshold)
    {
    }

    //! Takes the term at place \p at, and returns whether the mean has changed.
    bool add(float term, std::size_t at)
    {
        d_up.add(term - d_allowance, at);
        d_down.add(-term - d_allowance, at);
        return std::max(d_up.sum, d_down.sum) > d_threshold;
    }
    //! The place at which the change began.
    std::size_t start() const { return (d_up.sum > d_down.sum ? d_up : d_down).start; }

private:
    struct side {
        float sum = 0;
        std::size_t start = 0;

        void add(float excess, std::size_t at)
        {
            sum = std::max(sum + excess, 0.0F);
            start = sum > 0 ? start : at + 1;
        }
    };

    float d_allowance;
    float d_threshold;
    side d_up;
    side d_down;
};

} // namespace gr::gcd
