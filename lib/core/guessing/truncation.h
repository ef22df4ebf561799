// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/soft_output.h"

#include <gnuradio/gcd/decoder_options.h>

#include <cmath>
#include <cstdint>

namespace gr::gcd {

//! Whether any rule but max_queries may end a search early.
inline bool has_soft_truncation(const decoder_options& options)
{
    return options.max_soft_weight > 0 || options.tolerated_loss > 0 ||
           options.stop_margin > 0 || options.auto_stop_margin;
}

/*!
 * \brief The paper's rules for giving up on one ordered search (Section III-C).
 *
 * tracks_mass() and has_auto_margin() need the positions added after each restart().
 */
class truncation
{
public:
    //! \p memory_limit is the most queries whose patterns fit the memory limit.
    truncation(const decoder_options& options, std::uint64_t memory_limit)
        : d_max_queries(options.max_queries == 0U
                            ? memory_limit
                            : std::min(*options.max_queries, memory_limit)),
          d_max_weight(options.max_soft_weight > 0 ? options.max_soft_weight : HUGE_VAL),
          d_tolerated_loss(options.tolerated_loss),
          d_fixed_margin(options.stop_margin),
          d_auto_margin(options.auto_stop_margin),
          d_tracks_mass(options.tolerated_loss > 0 || options.soft_output)
    {
    }

    void restart()
    {
        d_margin = d_fixed_margin;
        d_cost_of_no_flip = 0;
        d_untried = 1;
    }
    void add_guessed_position(float weight)
    {
        d_cost_of_no_flip += cost_of_agreeing(weight);
    }
    void add_check_position(float weight)
    {
        d_margin += d_auto_margin ? weight * error_probability(weight) : 0;
    }

    void add_margin(float margin) { d_margin += margin; }

    void count_guess(float weight)
    {
        if (d_tracks_mass) {
            d_untried -= std::exp(-d_cost_of_no_flip - weight);
        }
    }

    //! Whether to skip a guess of this \p weight, and all after it.
    bool stops_before(float weight, std::uint64_t queries, float bound) const
    {
        return queries >= d_max_queries || weight >= d_max_weight ||
               weight + d_margin >= bound ||
               (d_tolerated_loss > 0 && d_untried <= d_tolerated_loss);
    }

    std::uint64_t max_queries() const { return d_max_queries; }
    bool has_auto_margin() const { return d_auto_margin; }
    bool tracks_mass() const { return d_tracks_mass; }
    //! The probability that the true pattern is among the guesses not counted.
    double untried() const { return std::max(d_untried, 0.0); }

private:
    std::uint64_t d_max_queries;
    double d_max_weight;
    double d_tolerated_loss;
    double d_fixed_margin;
    bool d_auto_margin;
    bool d_tracks_mass;

    double d_margin = 0;
    double d_cost_of_no_flip = 0;
    double d_untried = 1;
};

} // namespace gr::gcd
