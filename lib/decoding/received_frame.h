// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/packed_bits.h"
#include "kernels/selection.h"
#include "support/numbers.h"

#include <gnuradio/gcd/decoder_options.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Soft values as hard decisions, and what it costs to contradict each.
class received_frame
{
public:
    received_frame(std::size_t n, const decoder_options& options)
        : d_n(n),
          d_kernels(*kernels_named(options.kernels).frame),
          d_positive_means(options.positive_means),
          d_weights(round_up(n, block)),
          d_hard(words_for(n)),
          d_errors(words_for(n))
    {
    }

    void load(const float* soft)
    {
        d_uncertainty = -1;
        d_erasures =
            d_kernels.split(d_weights.data(), d_hard.data(), soft, d_n, d_positive_means);
    }

    std::size_t n() const { return d_n; }
    std::size_t words() const { return d_hard.size(); }
    std::size_t erasures() const { return d_erasures; }
    const float* weights() const { return d_weights.data(); }
    const std::uint64_t* hard() const { return d_hard.data(); }

    //! Whether the values are all alike in size, but for erasures and certainties.
    bool is_flat() const
    {
        float level = 0;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float weight = d_weights[position];
            if (weight != level && weight != 0 && weight != certainty) {
                if (level != 0) {
                    return false;
                }
                level = weight;
            }
        }
        return true;
    }

    //! Whether no pattern with as many \p errors, or more, is lighter.
    bool is_lightest_of_its_size(const std::uint64_t* errors) const
    {
        float heaviest = 0;
        for_each_one(errors, words(), [&](std::size_t position) {
            heaviest = std::max(heaviest, d_weights[position]);
        });
        return std::none_of(
            weights(), weights() + d_n, [=](float weight) { return weight < heaviest; });
    }

    float weight_of_errors(const std::uint64_t* errors) const
    {
        return d_kernels.soft_weight(weights(), errors, d_n);
    }

    //! Where \p codeword contradicts the hard decisions. Valid until the next call.
    const std::uint64_t* errors_of(const std::uint64_t* codeword)
    {
        for (std::size_t word = 0; word < d_errors.size(); ++word) {
            d_errors[word] = d_hard[word] ^ codeword[word];
        }
        return d_errors.data();
    }

    float weight_of_codeword(const std::uint64_t* codeword)
    {
        return weight_of_errors(errors_of(codeword));
    }

    //! Minus log2 of the probability that every hard decision is right.
    double uncertainty() const
    {
        if (d_uncertainty < 0) {
            d_uncertainty = d_kernels.uncertainty(weights(), d_n);
        }
        return d_uncertainty;
    }

private:
    std::size_t d_n;
    const frame_kernels& d_kernels;
    int d_positive_means;
    std::size_t d_erasures = 0;
    mutable double d_uncertainty = -1; //!< negative until it is asked for
    volk::vector<float> d_weights;
    std::vector<std::uint64_t> d_hard;
    std::vector<std::uint64_t> d_errors;
};

} // namespace gr::gcd
