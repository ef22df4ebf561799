// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

// docs/soft-output.md derives what this file computes.
namespace gr::gcd {

//! A sum of probabilities, given and kept as costs: minus their logarithms.
class probability_sum
{
public:
    void add(double cost)
    {
        if (cost < d_reference) {
            d_sum = d_sum * std::exp(cost - d_reference) + 1;
            d_reference = cost;
        } else if (cost < d_reference + 40) {
            d_sum += std::exp(d_reference - cost);
        }
    }

    double cost() const { return d_reference - std::log(d_sum); }

    //! The sum as a multiple of the probability whose cost is \p unit.
    double relative_to(double unit) const
    {
        return d_sum * std::exp(std::fmin(unit - d_reference, 600));
    }

private:
    double d_reference = HUGE_VAL;
    double d_sum = 0;
};

//! Turns the codewords found, and the mass of all others, into per-bit LLRs.
class bit_posteriors
{
public:
    explicit bit_posteriors(std::size_t n) : d_mass(2 * n) {}

    /*!
     * Starts with the codewords not listed, of total \p mass, whose bits are taken to
     * follow the channel alone.
     */
    void start(double mass, const float* weights, const std::uint64_t* hard);
    void add(const std::uint64_t* codeword, double mass);
    void write(float* llrs, int positive_means) const;

private:
    std::vector<double> d_mass; //!< [position][bit]
};

} // namespace gr::gcd
