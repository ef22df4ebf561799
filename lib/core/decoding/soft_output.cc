// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/soft_output.h"

#include <algorithm>

namespace gr::gcd {

void posteriors::start(double unlisted_cost, bool for_bits)
{
    d_unlisted_cost = unlisted_cost;
    d_for_bits = for_bits;
    d_listed_mass = 0;
    d_words.clear();
    d_costs.clear();
}

void posteriors::add(const std::uint64_t* codeword, double cost)
{
    d_listed_mass += std::exp(-cost);
    if (d_for_bits) {
        d_words.insert(d_words.end(), codeword, codeword + d_stride);
        d_costs.push_back(static_cast<float>(cost));
    }
}

void posteriors::finish(search_job& job) const
{
    job.best.confidence =
        d_listed_mass == 0 ? 0 : 1 / (d_listed_mass + std::exp(-d_unlisted_cost));
    if (!d_for_bits) {
        return;
    }
    auto unlisted = static_cast<float>(d_unlisted_cost);
    if (std::isinf(unlisted)) {
        // A trace of unlisted mass keeps an LLR finite where every codeword found agrees.
        constexpr float cost_of_a_trace = 20; // nats beyond the heaviest of them
        unlisted =
            cost_of_a_trace +
            (d_costs.empty() ? 0 : *std::max_element(d_costs.begin(), d_costs.end()));
    }
    const received_frame& frame = job.frame;
    job.best.soft_bits.resize(round_up(frame.n(), vector_length));
    frame.kernels().posterior->weigh_bits(
        job.best.soft_bits.data(),
        frame.for_kernels(),
        { d_words.data(), d_costs.data(), d_costs.size(), unlisted });
    job.best.soft_bits.resize(frame.n());
}

} // namespace gr::gcd
