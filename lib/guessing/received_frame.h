// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/packed_bits.h"
#include "kernels/selection.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Soft values as hard decisions, and what it costs to contradict each.
class received_frame
{
public:
    received_frame(std::size_t n, const kernel_set& kernels, int positive_means)
        : d_n(n),
          d_kernels(*kernels.frame),
          d_positive_means(positive_means),
          d_weights(round_up(n, block)),
          d_hard(words_for(n)),
          d_errors(words_for(n))
    {
    }

    void load(const float* soft)
    {
        d_kernels.split(d_weights.data(), d_hard.data(), soft, d_n, d_positive_means);
    }

    std::size_t n() const { return d_n; }
    std::size_t words() const { return d_hard.size(); }
    const float* weights() const { return d_weights.data(); }
    const std::uint64_t* hard() const { return d_hard.data(); }

    float weight_of_errors(const std::uint64_t* errors) const
    {
        return d_kernels.soft_weight(weights(), errors, d_n);
    }

    float weight_of_codeword(const std::uint64_t* codeword)
    {
        for (std::size_t word = 0; word < d_errors.size(); ++word) {
            d_errors[word] = d_hard[word] ^ codeword[word];
        }
        return weight_of_errors(d_errors.data());
    }

private:
    std::size_t d_n;
    const frame_kernels& d_kernels;
    int d_positive_means;
    volk::vector<float> d_weights;
    std::vector<std::uint64_t> d_hard;
    std::vector<std::uint64_t> d_errors;
};

} // namespace gr::gcd
