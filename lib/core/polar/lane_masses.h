// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/float_vector.h"
#include "core/polar/lane_job.h"
#include "core/polar/lane_ranking.h"
#include "core/support/numbers.h"

// For soft output: the probability of all that a list on the lanes prunes.
// docs/soft-output.md has the sum. It is an estimate, and may be off by a few percent.
namespace gr::gcd::GCD_ISA {

//! A probability for each lane of a row.
struct lane_masses {
    using row = row_of<batch_lanes>;
    // A float's bits are nearly its logarithm, so exp() is a subtraction (Schraudolph).
    //! 2^23 / ln 2 / steps_per_nat
    static constexpr std::uint32_t bits_per_step = 378194;
    //! The bits of 1.0F, lowered to centre the error.
    static constexpr std::uint32_t bits_of_one = 0x3f78aa00;
    static constexpr std::uint16_t negligible = 2700; //!< steps; floats end soon after

    floats even;
    floats odd;

    static GCD_INLINE lane_masses of(const row& costs)
    {
        const auto mass = [](const words& cost) {
            return bits_as<float>(if_less(cost,
                                          words::all(negligible),
                                          words::all(bits_of_one) - cost * bits_per_step,
                                          words::all(0)));
        };
        const words pairs = bits_as<std::uint32_t>(costs);
        return { mass(pairs & 0xffffU), mass(pairs >> 16) };
    }

    //! The sum of the odds of those bits in \p ranks whose keys are at least \p floor.
    template <std::size_t Lanes>
    static GCD_INLINE lane_masses of_bits_from(const row& floor,
                                               const lane_ranking<Lanes>& ranks,
                                               strip<Lanes> paths)
    {
        lane_masses sum{};
        ranks.for_each_key(paths, [&](const row& keys) {
            sum =
                sum + of(if_less(keys, floor, row::all(no_path), ranks.weight_of(keys)));
        });
        return sum;
    }

    //! \p bits / bits_per_step, as (bits / 2^12) * (2^28 / bits_per_step) / 2^16. Lanes
    //! have no division, and the first shift keeps the product within 32 bits.
    static GCD_INLINE words steps_in(const words& bits)
    {
        constexpr std::uint32_t reciprocal =
            ((1U << 28) + bits_per_step / 2) / bits_per_step;
        return (bits >> 12) * reciprocal >> 16;
    }

    //! The inverse of of(), but for a \p bonus that lets masses above 1 have a cost too.
    GCD_INLINE row costs(std::uint16_t bonus) const
    {
        const auto cost = [=](const floats& mass) {
            return steps_in(words::all(bits_of_one + bonus * bits_per_step) -
                            bits_as<std::uint32_t>(max(mass, floats::all(0))));
        };
        return bits_as<std::uint16_t>(cost(even) | cost(odd) << 16);
    }

    GCD_INLINE lane_masses operator+(const lane_masses& other) const
    {
        return { even + other.even, odd + other.odd };
    }
    GCD_INLINE lane_masses operator-(const lane_masses& other) const
    {
        return { even - other.even, odd - other.odd };
    }
    GCD_INLINE lane_masses operator*(const lane_masses& other) const
    {
        return { even * other.even, odd * other.odd };
    }
    GCD_INLINE lane_masses operator*(float factor) const
    {
        return { even * factor, odd * factor };
    }
};

//! The sum of what has been pruned, relative to each frame's best path.
class pruned_mass
{
public:
    using row = lane_masses::row;

    explicit pruned_mass(const lane_job& job) : d_met(job.constraints_met) {}

    //! Each frame's metrics have been lowered by this much.
    void note_fall(const row& fall) { d_fall = add_costs(d_fall, fall); }

    //! The best metric must be zero.
    void enter_leaf()
    {
        const floats steps = as_floats(bits_as<std::uint32_t>(d_fall) & 0xffffU);
        const floats decay =
            floats::all(*d_met++ * float{ nats_per_bit }) - steps * (1 / steps_per_nat);
        // A list that has lost its way would take the sum beyond a float's range.
        d_sum =
            min(max(d_sum, floats::all(0)) * exp_of_minus(max(decay, floats::all(-80))),
                floats::all(certainty));
        d_fall = row::all(0);
    }

    //! The sum of the odds of some bits, in the 16 bits that a permutation can move.
    static GCD_INLINE row as_costs(const lane_masses& odds) { return odds.costs(bonus); }

    //! Adds paths of these \p masses, with each guess that the \p unguessed bits allow.
    GCD_INLINE void
    add_paths(const lane_masses& masses, const row& unguessed, const row& where)
    {
        add(masses + masses * odds_of(unguessed), where);
    }

    //! Adds those guesses alone, for paths that stay in the list.
    GCD_INLINE void add_guesses(const row& metrics,
                                const row& check_weights,
                                const row& unguessed,
                                const row& where)
    {
        // One flip moves the check position too, and a second flip moves it back.
        const lane_masses odds = odds_of(unguessed);
        add(lane_masses::of(add_costs(metrics, unguessed + check_weights)) * gain +
                lane_masses::of(metrics) * odds * odds * 0.5F,
            where);
    }

    void store(const lane_job& job) const
    {
        d_sum.store(job.pruned);
        d_fall.store(job.fall_since_pruning);
    }

private:
    static constexpr std::uint16_t bonus = 160; //!< steps: 5 nats, for odds up to 148
    static constexpr float gain = 148.4F;       //!< exp(bonus / steps_per_nat)

    //! Of integers below 2^23. With the exponent of 2^23, such bits read as 2^23 more.
    static GCD_INLINE floats as_floats(const words& integers)
    {
        return bits_as<float>(integers | bits_as<std::uint32_t>(floats::all(0x1p23F))) -
               0x1p23F;
    }

    static GCD_INLINE lane_masses odds_of(const row& costs)
    {
        return lane_masses::of(costs) * gain;
    }

    GCD_INLINE void add(const lane_masses& masses, const row& where)
    {
        const words sums = bits_as<std::uint32_t>(masses.even + masses.odd);
        d_sum = d_sum + bits_as<float>(sums & bits_as<std::uint32_t>(where));
    }

    row d_fall = row::all(0);
    floats d_sum = floats::all(0);
    const float* d_met;
};

//! What the rounds over one ranking prune. Without Soft output it does nothing.
template <std::size_t MaxGroup, bool Soft>
struct round_losses {
    template <typename Ranking>
    round_losses(pruned_mass& /*pruned*/, const Ranking& /*ranks*/)
    {
    }
};

template <std::size_t MaxGroup>
class round_losses<MaxGroup, true>
{
public:
    using row = lane_masses::row;
    using ranking = lane_ranking<batch_lanes>;

    GCD_INLINE round_losses(pruned_mass& pruned, const ranking& ranks)
        : d_unguessed(lane_masses::of_bits_from(ranks.current(), ranks, {})),
          d_pruned(pruned)
    {
    }

    //! The current bit has been guessed.
    GCD_INLINE void pass(const ranking& ranks)
    {
        d_unguessed = d_unguessed - lane_masses::of(ranks.weight_of(ranks.current()));
        d_costs = pruned_mass::as_costs(d_unguessed);
    }

    //! After a round: the \p old paths and their \p guesses that are not \p kept.
    GCD_INLINE void add_losers(const row& old,
                               const row& guesses,
                               const row& kept,
                               const row& worst,
                               const row& origin)
    {
        const auto from_the_worst = [&](const row& metrics) {
            return lane_masses::of(if_less(metrics, worst, row::all(no_path), metrics));
        };
        d_pruned.add_paths(from_the_worst(old) + from_the_worst(guesses) -
                               from_the_worst(kept),
                           permute<MaxGroup>(d_costs, origin),
                           d_guessing);
    }

    /*!
     * In the frames whose lanes are not set in \p going_on, no more guesses get in. Adds
     * them all, and ignores those frames in the rounds that their neighbours still need.
     */
    GCD_INLINE void end_frames(const row& going_on,
                               const row& metrics,
                               const row& check_weights,
                               const row& origin)
    {
        const row ending = d_guessing & (going_on ^ 0xffff);
        d_guessing = d_guessing & going_on;
        d_pruned.add_guesses(
            metrics, check_weights, permute<MaxGroup>(d_costs, origin), ending);
    }

private:
    lane_masses d_unguessed;
    row d_costs = pruned_mass::as_costs(d_unguessed);
    row d_guessing = row::all(0xffff);
    pruned_mass& d_pruned;
};

} // namespace gr::gcd::GCD_ISA
