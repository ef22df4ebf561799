// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_best_first.h"
#include "core/polar/lane_rounds.h"

#include <type_traits>

namespace gr::gcd::GCD_ISA {

/*!
 * \brief The list of paths, and its extension at a leaf: Algorithm 4 on lanes.
 *
 * In each parity check, every path takes its own least reliable bit as the check
 * position. Then no guess makes a word lighter, so the search can stop at the first
 * guesses that stay out of the list.
 *
 * MaxGroup is the largest group: 1, 8 or Lanes.
 */
template <std::size_t Lanes, std::size_t MaxGroup, bool Soft>
class lane_list
{
public:
    using row = row_of<Lanes>;
    using values = typename strip<Lanes>::values;

    explicit lane_list(const lane_job& job)
        : d_metrics(
              if_set(row::iota() & (job.group - 1), row::all(no_path), row::all(0))),
          d_guessing(job),
          d_pruned(job),
          d_group(job.group),
          d_needs_closest(job.far_enough > 0)
    {
    }

    const row& metrics() const { return d_metrics; }
    //! As lane_job describes them.
    const row& closest() const { return d_closest; }
    const row& queries() const { return d_queries; }
    const pruned_mass& pruned() const { return d_pruned; }

    //! Adds the same cost to every extension of each path.
    GCD_INLINE void charge(strip<Lanes> paths, const values& cost)
    {
        paths.set(d_metrics, add_costs(paths.of(d_metrics), cost));
    }

    //! Brings each frame's best metric to zero, so that long codes do not saturate.
    void normalize_metrics()
    {
        const row best = least_in_frame(d_metrics);
        d_metrics = if_less(d_metrics, row::all(no_path), d_metrics - best, d_metrics);
        if constexpr (Soft) {
            d_pruned.note_fall(strip<Lanes>{}.of(best));
        }
    }

    /*!
     * Extends the paths through a \p leaf with at least one unfrozen bit. Writes its
     * codeword to \p bits, 16 to a row, and returns the lane that each path came from.
     * The \p llrs are used up.
     */
    row extend(const tree_node& leaf, row* llrs, row* bits)
    {
        const std::size_t length = leaf.core_length;
        row summed[4];
        if (length < leaf.length) {
            sum_copies(leaf, llrs, summed);
            llrs = summed;
        }
        const row origin = extend_core(leaf, llrs, { bits, (length + 15) / 16 });
        if (length < leaf.length) {
            for (std::size_t filled = length; filled < leaf.length && filled < 16;
                 filled *= 2) {
                bits[0] = bits[0] | bits[0] << filled;
            }
            for (std::size_t word = 1; word < leaf.length / 16; ++word) {
                bits[word] = bits[0];
            }
        }
        return origin;
    }

private:
    GCD_INLINE row least_in_frame(const row& metrics) const
    {
        if constexpr (MaxGroup > batch_lanes) {
            return row::all(smallest(metrics));
        } else {
            return reduce_lanes<MaxGroup>(metrics, d_group, 1, min<row>);
        }
    }

    //! Sums a repeated core's copies, and charges what they cost whichever way it goes.
    GCD_INLINE void sum_copies(const tree_node& leaf, const row* llrs, row* summed)
    {
        const values most = values::all(0x7fff);
        for (const strip<Lanes> paths : strips<Lanes>()) {
            for (std::size_t bit = 0; bit < leaf.core_length; ++bit) {
                values zero = values::all(0);
                values one = zero;
                for (std::size_t at = bit; at < leaf.length; at += leaf.core_length) {
                    zero = add_costs(zero, cost_of_zero(paths.of(llrs[at])));
                    one = add_costs(one, cost_of_one(paths.of(llrs[at])));
                }
                const values either = min(zero, one);
                charge(paths, either);
                paths.set(summed[bit],
                          min(one - either, most) - min(zero - either, most));
            }
        }
    }

    static GCD_INLINE void
    decide(core_word<Lanes> word, const row* llrs, std::size_t length)
    {
        const std::size_t bits = length < 16 ? length : 16;
        for (const strip<Lanes> paths : strips<Lanes>()) {
            for (std::size_t at = 0; at < word.count; ++at) {
                values packed = values::all(0);
#pragma GCC unroll 4
                for (std::size_t bit = 0; bit < bits; ++bit) {
                    packed = packed >> 1 | (paths.of(llrs[16 * at + bit]) & 0x8000);
                }
                paths.set(word.rows[at], packed >> (16 - bits));
            }
        }
    }

    GCD_INLINE row extend_core(const tree_node& leaf, row* llrs, core_word<Lanes> word)
    {
        decide(word, llrs, leaf.core_length);
        if constexpr (MaxGroup == 1) {
            d_queries = add_costs(d_queries, row::all(1));
            if (!d_needs_closest && leaf.parity_checks == 0) {
                return row::iota();
            }
        }
        const std::size_t interleaved = leaf.parity_checks == 2 ? 2 : 1;
        lane_ranking<Lanes> rankings[2];
        for (std::size_t which = 0; which < interleaved; ++which) {
            rankings[which].start(leaf, which, llrs, word, d_metrics);
            if (leaf.parity_checks > 0 && (MaxGroup > 1 || d_needs_closest)) {
                rankings[which].advance();
            }
        }
        row origin = row::iota();
        if constexpr (MaxGroup == 1) {
            for (std::size_t which = 0; which < interleaved; ++which) {
                const lane_ranking<Lanes>& ranks = rankings[which];
                d_closest = min(d_closest,
                                ranks.weight_of(ranks.current()) + ranks.check_weights());
            }
        } else {
            // Each path tries its hard decisions, and a first guess in each word.
            d_queries = add_costs(
                d_queries,
                if_set(d_metrics ^ no_path, row::all(1 + interleaved), row::all(0)));
            if constexpr (Soft) {
                normalize_metrics();
                d_pruned.enter_leaf();
            }
            for (std::size_t which = 0; which < interleaved; ++which) {
                d_guessing.guess(rankings[which],
                                 which == 0,
                                 { d_metrics, d_queries, origin, word },
                                 d_pruned);
            }
            d_closest = min(d_closest, d_guessing.spread(d_metrics));
        }
        return origin;
    }

    row d_metrics;
    row d_queries = row::all(0);
    row d_closest = row::all(no_path);
    std::conditional_t<(Lanes > batch_lanes),
                       best_first_guessing<Lanes, Soft>,
                       guessing_rounds<Lanes, MaxGroup, Soft>>
        d_guessing;
    pruned_mass d_pruned;
    std::size_t d_group;
    bool d_needs_closest;
};

} // namespace gr::gcd::GCD_ISA
