// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/packed_bits.h"
#include "kernels/selection.h"

#include <gnuradio/gcd/decoder_options.h>

#include <cmath>
#include <optional>
#include <vector>

namespace gr::gcd {

/*!
 * \brief Soft values, as hard decisions and the weight of contradicting each.
 *
 * Each figure is computed once, when it is first asked for: a polar list that is to give
 * only the payload needs none of them.
 */
class received_frame
{
public:
    received_frame(std::size_t n, const decoder_options& options);

    //! \p soft must outlive its use here. Hard values may come with their \p level.
    void assign(const float* soft, std::optional<float> level = std::nullopt)
    {
        d_soft = soft;
        d_level = level;
        d_uncertainty = NAN;
        d_is_split = false;
    }

    std::size_t n() const { return d_n; }
    std::size_t words() const { return words_for(d_n); }
    const float* soft() const { return d_soft; }
    //! The magnitudes, with zeros up to a whole block.
    const float* weights() const { return split().weights.data(); }
    const std::uint64_t* hard() const { return split().hard.data(); }
    std::size_t erasures() const { return split().erasures; }

    //! The one magnitude of all values but erasures and certainties, or 0 if they differ.
    float hard_level() const { return *(d_level ? d_level : d_level = measure_level()); }
    bool is_hard() const { return hard_level() > 0; }

    //! Minus log2 of the probability that every hard decision is right.
    double uncertainty() const
    {
        if (std::isnan(d_uncertainty)) {
            d_uncertainty = d_kernels->uncertainty(d_soft, d_n);
        }
        return d_uncertainty;
    }

    //! Where \p codeword contradicts the hard decisions. Valid until the next call.
    const std::uint64_t* errors_of(const std::uint64_t* codeword) const
    {
        decisions& made = split();
        for (std::size_t word = 0; word < made.errors.size(); ++word) {
            made.errors[word] = made.hard[word] ^ codeword[word];
        }
        return made.errors.data();
    }
    float weight_of_errors(const std::uint64_t* errors) const
    {
        return d_kernels->soft_weight(weights(), errors, d_n);
    }
    float weight_of_codeword(const std::uint64_t* codeword) const
    {
        return weight_of_errors(errors_of(codeword));
    }
    //! How many of these \p errors are not on erasures.
    std::size_t count_corrected(const std::uint64_t* errors) const
    {
        return erasures() == 0 ? count_ones(errors, words())
                               : count_beside_erasures(errors);
    }
    //! No pattern of up to this \p weight has more errors.
    std::size_t most_errors_within(float weight) const;

    //! For algorithm genie: the codeword that was sent, packed.
    std::vector<std::uint64_t> sent_word;

private:
    struct decisions {
        volk::vector<float> weights;
        std::vector<std::uint64_t> hard;
        std::vector<std::uint64_t> errors;
        std::size_t erasures = 0;
    };

    decisions& split() const
    {
        if (!d_is_split) {
            decide();
        }
        return d_decisions;
    }
    void decide() const;
    float measure_level() const
    {
        float level = certainty;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float size = std::fabs(d_soft[position]);
            if (size != level && size > 0 && size < certainty) {
                if (level != certainty) {
                    return 0;
                }
                level = size;
            }
        }
        return level;
    }
    std::size_t count_beside_erasures(const std::uint64_t* errors) const;

    mutable decisions d_decisions;
    const frame_kernels* d_kernels;
    int d_positive_means;
    std::size_t d_n;
    const float* d_soft = nullptr;
    mutable double d_uncertainty = NAN; //!< until it is asked for
    mutable std::optional<float> d_level;
    mutable bool d_is_split = false;
};

} // namespace gr::gcd
