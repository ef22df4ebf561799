// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/engine.h"
#include "core/support/soft_values.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

// docs/soft-output.md derives what this file computes.
namespace gr::gcd {

//! In nats. exp() of this, or of twice this, stays within a double's range.
constexpr double largest_cost = 300;
//! In nats. A term that is exp(-40) of a sum is below a double's precision.
constexpr double negligible_cost = 40;
//! In nats. exp() of minus this is near the smallest float.
constexpr float largest_weight = 80;

//! A sum of probabilities, given and kept as costs: minus their logarithms.
class probability_sum
{
public:
    //! Adds \p times the probability of that cost.
    void add(double cost, double times = 1)
    {
        if (cost < d_reference) {
            d_sum = d_sum * std::exp(cost - d_reference) + times;
            d_reference = cost;
        } else if (cost < d_reference + negligible_cost) {
            d_sum += times * std::exp(d_reference - cost);
        }
    }

    double cost() const { return d_reference - std::log(d_sum); }

private:
    double d_reference = HUGE_VAL;
    double d_sum = 0;
};

/*!
 * Turns the codewords found, and the mass of all others, into a confidence and per-bit
 * LLRs. Costs count from that of the codeword that was chosen.
 */
class posteriors
{
public:
    explicit posteriors(std::size_t n) : d_stride(words_for(n)) {}

    //! Forgets the last frame. Without \p for_bits only the confidence is prepared.
    void start(double unlisted_cost, bool for_bits);
    void add(const std::uint64_t* codeword, double cost);

    //! Sets the confidence of the \p job, and its soft bits if they were prepared.
    void finish(search_job& job) const;

private:
    std::size_t d_stride;
    std::vector<std::uint64_t> d_words;
    std::vector<float> d_costs;
    bool d_for_bits = false;
    double d_unlisted_cost = 0;
    double d_listed_mass = 0;
};

} // namespace gr::gcd
