// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/nr/rate_matching.h"

#include "core/nr/tables.h"
#include "core/support/numbers.h"

#include <algorithm>

namespace gr::gcd::nr {
rate_matching::rate_matching(std::size_t k, std::size_t e, std::size_t largest_exponent)
    : d_k(k), d_e(e)
{
    // 5.3.1: a little repetition is preferred to puncturing nearly half.
    const std::size_t above = next_power_of_two(e);
    const std::size_t by_length =
        16 * e <= 9 * above && 16 * k < 9 * e ? above / 2 : above;
    const std::size_t by_lowest_rate = next_power_of_two(8 * k);
    d_n = std::max<std::size_t>(
        std::min({ by_length, by_lowest_rate, std::size_t{ 1 } << largest_exponent }),
        32);
}

bool rate_matching::punctures() const { return d_e < d_n && 16 * d_k <= 7 * d_e; }

std::uint32_t rate_matching::interleaved(std::size_t index) const
{
    const std::size_t subblock = d_n / 32;
    return subblock_interleaver.at(index / subblock) * subblock + index % subblock;
}

derivation rate_matching::map() const
{
    derivation result;
    const std::size_t skipped = punctures() ? d_n - d_e : 0;
    for (std::size_t bit = 0; bit < d_e; ++bit) {
        result.sources.push_back(interleaved((skipped + bit) % d_n));
    }
    for (std::size_t bit = skipped + d_e; bit < d_n; ++bit) {
        result.known.push_back(interleaved(bit));
    }
    return result;
}

std::vector<std::uint32_t> rate_matching::usable(std::vector<std::uint32_t> order) const
{
    std::vector<bool> frozen(d_n, true);
    for (const std::uint32_t sent : map().sources) {
        frozen[sent] = false;
    }
    if (punctures()) {
        // ceil(3N/4 - E/2) and ceil(9N/16 - E/4): N is a multiple of 16, so E rounds
        // down.
        const std::size_t prefix =
            4 * d_e >= 3 * d_n ? 3 * d_n / 4 - d_e / 2 : 9 * d_n / 16 - d_e / 4;
        std::fill_n(frozen.begin(), prefix, true);
    }
    order.erase(std::remove_if(order.begin(),
                               order.end(),
                               [&](std::uint32_t position) { return frozen[position]; }),
                order.end());
    return order;
}

} // namespace gr::gcd::nr
