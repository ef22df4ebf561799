// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/trellis_posteriors.h"

namespace gr::gcd {
namespace {

constexpr float certain_sum = trellis_unit * trellis_unit;
//! Odds below exp(-largest_weight), or 2e-35, count as 0. Sums above this hide that.
constexpr float smallest_sum = certain_sum * 1e-31F;

} // namespace

bool has_small_trellis(const code& code)
{
    // A frame takes N * 2^checks steps, so short codes can afford more checks.
    const std::size_t checks = code.n() - code.k();
    return checks <= 10 || (checks <= 12 && code.n() <= 32);
}

trellis_posteriors::trellis_posteriors(const search_state& state)
    : d_state(state),
      d_states(std::max(std::size_t{ 1 } << state.basis.check_positions.size(), block)),
      d_odds(state.n),
      d_sums(2 * state.n),
      d_scratch((state.n + 3) * d_states)
{
}

bool trellis_posteriors::sum_over_all_words()
{
    std::transform(
        d_state.weights, d_state.weights + d_state.n, d_odds.begin(), [](float weight) {
            return weight < largest_weight ? std::exp(-weight) : 0;
        });
    const systematic_basis& basis = d_state.basis;
    d_state.kernels.guess->sum_trellis(d_sums.data(),
                                       d_scratch.data(),
                                       d_states,
                                       basis.columns.data(),
                                       d_odds.data(),
                                       d_state.n,
                                       basis.syndrome[0]);
    return *std::min_element(d_sums.begin(), d_sums.end()) > smallest_sum;
}

void trellis_posteriors::weigh(finding& best) const
{
    const float* const weights = d_state.weights;
    const std::uint64_t* const decisions = d_state.frame->hard();
    best.soft_bits.resize(d_state.n);
    double likeliest_bit_error = 0;
    double expected_bit_errors = 0;
    for (std::size_t position = 0; position < d_state.n; ++position) {
        const float right = d_sums[2 * position];
        const float wrong = d_sums[2 * position + 1];
        const bool hard = get_bit(decisions, position);
        if (std::min(right, wrong) > smallest_sum) {
            const float agreement = weights[position] + std::log(right / wrong);
            best.soft_bits[position] =
                static_cast<int>(hard) == d_state.options.positive_means ? agreement
                                                                         : -agreement;
        }
        const float contradicting = wrong * d_odds[position];
        const float bit_error =
            (hard == get_bit(best.word.data(), position) ? contradicting : right) /
            (right + contradicting);
        likeliest_bit_error = std::max<double>(likeliest_bit_error, bit_error);
        expected_bit_errors += bit_error;
    }
    const double total = (d_sums[0] + d_sums[1] * d_odds[0]) / (1 + d_odds[0]);
    if (total > smallest_sum) {
        // Near 1 this rounds badly, but the bits' own chances of error bound it.
        const double confidence =
            std::exp(-best.weight - d_state.frame->uncertainty() * nats_per_bit) *
            certain_sum / total;
        best.confidence = std::max(
            1 - std::clamp(1 - confidence, likeliest_bit_error, expected_bit_errors),
            0.0);
    }
}

} // namespace gr::gcd
