// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/simulation.h>

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! Counts, depth first, the subsets of the weights from \p first on that fit in \p room.
void count_subsets(const std::vector<float>& weights,
                   std::size_t first,
                   double room,
                   std::uint64_t limit,
                   std::uint64_t& count)
{
    ++count;
    for (std::size_t rank = first;
         rank < weights.size() && weights[rank] <= room && count < limit;
         ++rank) {
        count_subsets(weights, rank + 1, room - weights[rank], limit, count);
    }
}

} // namespace

std::uint64_t rank_of_true_pattern(std::vector<float> llrs, std::uint64_t limit)
{
    // Sums of a few floats are exact in double, so the true pattern counts itself.
    double true_weight = 0;
    for (float& llr : llrs) {
        true_weight += llr < 0 ? -llr : 0;
        llr = std::isnan(llr) ? 0 : std::fabs(llr);
    }
    std::sort(llrs.begin(), llrs.end());
    std::uint64_t count = 0;
    count_subsets(llrs, 0, true_weight, limit, count);
    return count;
}

} // namespace gr::gcd
