// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/simulation.h>

#include "guessing/true_rank.h"

namespace gr::gcd {

std::uint64_t rank_of_true_pattern(const float* llrs, std::size_t k, std::uint64_t limit)
{
    return queries_to_truth({ llrs, llrs + k }, limit);
}

} // namespace gr::gcd
