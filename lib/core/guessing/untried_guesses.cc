// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/codeword_search.h"

// What soft output adds to a codeword_search. None of it changes the result.
namespace gr::gcd {

void codeword_search::weigh_untried()
{
    d_state.add_untried(d_rules);
    const float tried_below = d_tree.current().weight;
    const float bound = d_state.list.lightest() + rival_margin;
    if (d_was_truncated && tried_below < bound && !d_state.is_hopeless(tried_below)) {
        weigh_neighbours(tried_below, bound);
    }
}

/*!
 * The untried codewords count as random ones, but a wrong winner is most often a
 * neighbour of the right word. So the guesses near the winner's are weighed too: those
 * with one flip more, and those with one of its flips moved.
 */
void codeword_search::weigh_neighbours(float tried_below, float bound)
{
    const float* const weights = d_state.weights;
    const std::uint64_t* const winner = d_state.list.lightest_pattern();
    std::vector<std::uint32_t> flipped;
    for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
        if (get_bit(winner, position_of(rank))) {
            flipped.push_back(d_ranked[rank]);
        }
    }
    for (std::size_t left_out = 0; left_out <= flipped.size(); ++left_out) {
        std::vector<std::uint32_t> centre = d_basis->syndrome;
        float weight = 0;
        for (std::size_t at = 0; at < flipped.size(); ++at) {
            if (at != left_out) {
                d_basis->add_column(centre.data(), centre.data(), flipped[at]);
                weight += weights[flipped[at]];
            }
        }
        for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
            const float total = weight + weights[d_ranked[rank]];
            if (total >= tried_below && total < bound &&
                !get_bit(winner, d_ranked[rank])) {
                d_basis->add_column(
                    d_errors_on_checks.data(), centre.data(), d_ranked[rank]);
                d_kernels.score(
                    d_scores.data(), d_lanes, total, d_errors_on_checks.data(), no_bound);
                add_scores_to_unlisted(
                    d_kernels.lightest(d_scores.data(), d_scores.size()));
            }
        }
    }
}

void codeword_search::add_scores_to_unlisted(std::size_t lightest_lane)
{
    const float least = d_scores[lightest_lane];
    if (least != no_bound) {
        d_state.unlisted_mass.add(
            least, d_kernels.mass(d_scores.data(), d_scores.size(), least));
    }
}

} // namespace gr::gcd
