// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/soft_output.h"

#include "kernels/packed_bits.h"

#include <algorithm>

namespace gr::gcd {

void posteriors::start(double unlisted_cost, bool for_bits)
{
    d_unlisted_cost = unlisted_cost;
    d_for_bits = for_bits;
    d_listed_mass = 0;
    d_highest_cost = 0;
    std::fill_n(d_sides.begin(), for_bits ? d_sides.size() : 0, side{});
}

void posteriors::add(const std::uint64_t* codeword, double cost)
{
    const double mass = std::exp(-cost);
    d_listed_mass += mass;
    d_highest_cost = std::max(d_highest_cost, cost);
    for (std::size_t position = 0; d_for_bits && 2 * position < d_sides.size();
         ++position) {
        side& taken =
            d_sides[2 * position + static_cast<std::size_t>(get_bit(codeword, position))];
        taken.mass += mass;
        taken.least_cost = std::min(taken.least_cost, cost);
    }
}

void posteriors::finish(search_job& job, int positive_means) const
{
    job.best.confidence =
        d_listed_mass == 0 ? 0 : 1 / (d_listed_mass + std::exp(-d_unlisted_cost));
    if (d_for_bits) {
        job.best.soft_bits.resize(job.frame.n());
        write(job.best.soft_bits.data(), job.frame, positive_means);
    }
}

void posteriors::write(float* llrs, const received_frame& frame, int positive_means) const
{
    // A trace of unlisted mass keeps an LLR finite where every codeword found agrees.
    constexpr double cost_of_a_trace = 20; // nats beyond the heaviest of them
    const double unlisted =
        std::isinf(d_unlisted_cost) ? d_highest_cost + cost_of_a_trace : d_unlisted_cost;
    const double unlisted_mass = std::exp(-unlisted);
    const float* const weights = frame.weights();
    const std::uint64_t* const hard = frame.hard();
    for (std::size_t position = 0; position < frame.n(); ++position) {
        const float weight = weights[position];
        const auto decided = static_cast<std::size_t>(get_bit(hard, position));
        const side& agreeing = d_sides[2 * position + decided];
        const side& contradicting = d_sides[2 * position + 1 - decided];
        double llr = 0;
        if (weight < largest_weight && std::fabs(unlisted) < largest_cost) {
            const double odds = std::exp(-weight);
            llr = std::log((unlisted_mass + agreeing.mass * (1 + odds)) /
                           (unlisted_mass * odds + contradicting.mass * (1 + odds)));
        } else {
            probability_sum right;
            probability_sum wrong;
            right.add(unlisted + cost_of_agreeing(weight));
            right.add(agreeing.cost());
            wrong.add(unlisted + cost_of_agreeing(weight) + weight);
            wrong.add(contradicting.cost());
            llr = std::clamp<double>(wrong.cost() - right.cost(), -certainty, certainty);
        }
        llrs[position] =
            static_cast<float>(static_cast<int>(decided) == positive_means ? llr : -llr);
    }
}

} // namespace gr::gcd
