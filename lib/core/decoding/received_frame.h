// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/input_formats.h"
#include "core/kernels/packed_bits.h"
#include "core/kernels/selection.h"
#include "core/support/numbers.h"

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
        d_magnitudes.reset();
        d_is_split = false;
        d_items.format = input_format::float32;
    }
    //! The same from any format. Floats are made of it only if they are asked for.
    void assign(const input_items& in)
    {
        const bool is_float = in.format == input_format::float32;
        assign(is_float ? static_cast<const float*>(in.items) + in.first : nullptr,
               gcd::is_hard(in.format) ? std::optional(1.0F) : std::nullopt);
        if (!is_float) {
            d_items = in;
        }
    }

    std::size_t n() const { return d_n; }
    std::size_t words() const { return words_for(d_n); }
    const kernel_set& kernels() const { return *d_kernels; }
    const float* soft() const
    {
        return d_soft != nullptr
                   ? d_soft
                   : d_soft = to_soft(d_converted, d_items, d_n, d_positive_means);
    }
    //! Null unless the soft values came as these.
    const std::int8_t* bytes() const
    {
        return d_items.format == input_format::int8
                   ? static_cast<const std::int8_t*>(d_items.items) + d_items.first
                   : nullptr;
    }
    //! The magnitudes, with zeros up to a whole vector.
    const float* weights() const { return split().weights.data(); }
    const std::uint64_t* hard() const { return split().hard.data(); }
    std::size_t erasures() const { return split().erasures; }
    split_frame for_kernels() const
    {
        return { weights(), hard(), d_n, d_positive_means };
    }

    //! The one magnitude of all values but erasures and certainties, or 0 if they differ.
    float hard_level() const { return *(d_level ? d_level : d_level = measure_level()); }
    bool is_hard() const { return hard_level() > 0; }
    //! Of a hard frame: the values that have that magnitude.
    std::size_t count_at_hard_level() const;

    //! On either side of certainty.
    const magnitude_tally& magnitudes() const
    {
        if (!d_magnitudes) {
            d_magnitudes = bytes() != nullptr
                               ? d_kernels->frame->tally_bytes(bytes(), d_n)
                               : d_kernels->frame->tally(soft(), d_n, certainty);
        }
        return *d_magnitudes;
    }

    //! Minus log2 of the probability that every hard decision is right.
    double uncertainty() const
    {
        if (std::isnan(d_uncertainty)) {
            d_uncertainty = d_kernels->frame->uncertainty(
                gcd::is_hard(d_items.format) ? weights() : soft(), d_n);
        }
        return d_uncertainty;
    }

    /*!
     * Minus the log of the total likelihood of a random code with so many \p checks, in
     * nats beyond the cost of the hard decisions, as soft weights are.
     */
    double cost_of_all_codewords(double checks) const
    {
        return (checks - uncertainty()) * nats_per_bit;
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
        return d_kernels->frame->soft_weight(weights(), errors, d_n);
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
        std::vector<std::uint64_t> erased;
        std::vector<std::uint64_t> errors;
        std::size_t erasures = 0;
        bool weighs_one_each = false; //!< which the next hard frame need not write again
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
        return bytes() != nullptr ? level_of(bytes()) : level_of(d_soft);
    }
    template <typename Value>
    float level_of(const Value* values) const
    {
        float level = certainty;
        for (std::size_t position = 0; position < d_n; ++position) {
            const float size = std::fabs(static_cast<float>(values[position]));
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
    const kernel_set* d_kernels;
    int d_positive_means;
    std::size_t d_n;
    input_items d_items;
    mutable std::vector<float> d_converted;
    mutable const float* d_soft = nullptr;
    mutable double d_uncertainty = NAN; //!< until it is asked for
    mutable std::optional<magnitude_tally> d_magnitudes;
    mutable std::optional<float> d_level;
    mutable bool d_is_split = false;
};

} // namespace gr::gcd
