// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/float_block.h"
#include "polar/lane_job.h"
#include "polar/lane_rows.h"
#include "support/numbers.h"

// For soft output: the probability of all that a list on the lanes prunes.
// docs/soft-output.md has the sum. It is an estimate, and may be off by a few percent.
namespace gr::gcd::GCD_ISA {

//! A probability for each lane of a row.
struct lane_masses {
    using row = row_of<batch_lanes>;
    // A float's bits are nearly its logarithm, so exp() is a subtraction (Schraudolph).
    static constexpr std::uint32_t bits_per_step =
        378194; //!< 2^23 / ln 2 / steps_per_nat
    static constexpr std::uint32_t bits_of_one =
        0x3f78aa00;                                   //!< lowered to centre the error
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

    //! The inverse of of(), but for a \p bonus that lets masses above 1 have a cost too.
    GCD_INLINE row costs(std::uint16_t bonus) const
    {
        const auto cost = [=](const floats& mass) {
            const words fall = words::all(bits_of_one + bonus * bits_per_step) -
                               bits_as<std::uint32_t>(max(mass, floats::all(0)));
            return (fall >> 12) * 710U >> 16; // divides by bits_per_step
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

template <std::size_t MaxGroup>
class pruned_mass
{
public:
    using row = lane_masses::row;

    explicit pruned_mass(const lane_job& job) : d_met(job.constraints_met) {}

    //! \p best is each frame's least metric, from which masses now count.
    void enter_leaf(const row& best)
    {
        const auto as_floats = [](const row& metrics) {
            return bits_as<float>((bits_as<std::uint32_t>(metrics) & 0xffffU) |
                                  0x4b000000U);
        };
        const floats fall = (as_floats(d_best) - as_floats(best)) * (1 / steps_per_nat) +
                            *d_met++ * float{ nats_per_bit };
        d_sum = max(d_sum, floats::all(0)) * exp_of_minus(max(fall, floats::all(-80)));
        d_best = best;
    }

    //! Starts on the odds of the \p count ranked \p keys, of which none is guessed yet.
    void enter_ranking(const row* keys, std::size_t count, std::uint16_t position_bits)
    {
        d_guessing = row::all(0xffff);
        d_unguessed = lane_masses::of(keys[0] >> position_bits);
        for (std::size_t at = 1; at < count; ++at) {
            d_unguessed = d_unguessed + lane_masses::of(keys[at] >> position_bits);
        }
    }

    GCD_INLINE void pass(const row& weight)
    {
        d_unguessed = d_unguessed - lane_masses::of(weight);
    }

    //! After a round: the \p old paths and their \p guesses that are not \p kept.
    void add_losers(const row& old,
                    const row& guesses,
                    const row& kept,
                    const row& worst,
                    const row& origin)
    {
        const auto from_the_worst = [&](const row& metrics) {
            return lane_masses::of(
                if_less(metrics, worst, row::all(no_path), metrics - d_best));
        };
        const lane_masses losers =
            from_the_worst(old) + from_the_worst(guesses) - from_the_worst(kept);
        add(losers + losers * unguessed_of(origin), d_guessing);
    }

    /*!
     * In the frames whose lanes are set in \p ended, no more \p guesses of this \p weight
     * get in. Adds them and all that would follow, and ignores those frames in the rounds
     * that their neighbours still need.
     */
    void end_frames(const row& ended,
                    const row& metrics,
                    const row& guesses,
                    const row& weight,
                    const row& origin)
    {
        const row ending = d_guessing & ended;
        if (!any_below(row::all(0), ending)) {
            return;
        }
        d_guessing = d_guessing ^ ending;
        // One flip moves the check position too, and a second flip moves it back.
        const row one_flip = add_costs(
            guesses - d_best, permute<MaxGroup>(d_unguessed.costs(bonus), origin));
        const row first_flip = permute<MaxGroup>(weight, origin);
        const lane_masses odds = unguessed_of(origin);
        add(lane_masses::of(max(one_flip, first_flip) - first_flip) * gain +
                lane_masses::of(metrics - d_best) * odds * odds * 0.5F,
            ending);
    }

    void store(const lane_job& job) const
    {
        d_sum.store(job.pruned);
        d_best.store(job.pruned_from);
    }

private:
    static constexpr std::uint16_t bonus = 160; //!< steps: 5 nats, for odds up to 148
    static constexpr float gain = 148.4F;       //!< exp(bonus / steps_per_nat)

    GCD_INLINE lane_masses unguessed_of(const row& origin) const
    {
        return lane_masses::of(permute<MaxGroup>(d_unguessed.costs(bonus), origin)) *
               gain;
    }

    GCD_INLINE void add(const lane_masses& masses, const row& where)
    {
        const words sums = bits_as<std::uint32_t>(masses.even + masses.odd);
        d_sum = d_sum + bits_as<float>(sums & bits_as<std::uint32_t>(where));
    }

    row d_best = row::all(0);
    row d_guessing = row::all(0);
    floats d_sum = floats::all(0);
    lane_masses d_unguessed{};
    const float* d_met;
};

//! In its place without soft output.
struct no_pruned_mass {
    explicit no_pruned_mass(const lane_job& /*job*/) {}
};

} // namespace gr::gcd::GCD_ISA
