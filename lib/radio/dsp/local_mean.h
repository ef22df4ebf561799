// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace gr::gcd::radio {

using series = std::vector<double>;

//! Local means under a triangular window that ends \p half_width values to each side.
inline series local_mean(series values, std::size_t half_width)
{
    series sums(values.size() + 1);
    for (int pass = 0; pass < 2; ++pass) {
        for (std::size_t at = 0; at < values.size(); ++at) {
            sums[at + 1] = sums[at] + values[at];
        }
        for (std::size_t at = 0; at < values.size(); ++at) {
            const std::size_t first = at - std::min(at, half_width / 2);
            const std::size_t end = std::min(at + half_width / 2 + 1, values.size());
            values[at] = (sums[end] - sums[first]) / static_cast<double>(end - first);
        }
    }
    return values;
}

//! The local means of value(0) to value(count - 1).
template <typename Value>
series local_mean(std::size_t count, std::size_t half_width, Value value)
{
    series values(count);
    for (std::size_t at = 0; at < count; ++at) {
        values[at] = value(at);
    }
    return local_mean(std::move(values), half_width);
}

//! \p a / \p b, or 0 if \p b is negative or has all but vanished in rounding.
inline double ratio_or_zero(double a, double b) { return b > 1e-200 ? a / b : 0; }

} // namespace gr::gcd::radio
