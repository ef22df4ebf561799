// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/sorting_network.h"
#include "core/polar/lane_job.h"
#include "core/polar/lane_masses.h"
#include "core/polar/lane_ranking.h"

namespace gr::gcd::GCD_ISA {

/*!
 * \brief Guessing for short lists, in rounds that have no branch on a single path.
 *
 * The survivors after guessing the first r ranks hold the ancestors of the final L. One
 * round therefore adds the next rank to all survivors at once, and the search stops at
 * the first rank that lets none in. A frame's result never depends on the others beside
 * it: the list is sorted, and a round that lets none in keeps it so.
 */
template <std::size_t Lanes, std::size_t MaxGroup, bool Soft>
class guessing_rounds
{
public:
    using row = row_of<Lanes>;

    explicit guessing_rounds(const lane_job& job) : d_group(job.group)
    {
        const row place = row::iota() & (job.group - 1);
        d_unused =
            if_less(place, row::all(job.list_size), row::all(0), row::all(no_path));
        d_last = row::iota() - place + (job.list_size - 1);
    }

    //! By how much each frame's last path trails its first, after guess().
    GCD_INLINE row spread(const row& metrics) const { return worst(metrics) - metrics; }

    //! The list is not sorted yet if this word \p opens_leaf.
    GCD_INLINE void guess(lane_ranking<Lanes>& ranks,
                          bool opens_leaf,
                          const leaf_paths<Lanes>& paths,
                          pruned_mass& pruned)
    {
        row metrics = paths.metrics;
        row origin = paths.origin;
        row weight = ranks.weight_of(ranks.current());
        row check_weight = ranks.check_weights();
        if (!opens_leaf) {
            weight = permute<MaxGroup>(weight, origin);
            check_weight = permute<MaxGroup>(check_weight, origin);
        }
        round_losses<MaxGroup, Soft> losses(pruned, ranks);
        for (std::size_t left = ranks.guesses();;) {
            const row guesses = add_costs(metrics, weight + check_weight);
            const row labels = row::iota() << 8 | origin;
            network list = to_keys(metrics, labels);
            network rivals = to_keys(guesses, labels | guessed);
            std::uint32_t lighter = 0;
            if (opens_leaf) {
                list.sort(d_group);
                lighter =
                    is_one_list()
                        ? lanes_below(guesses,
                                      reduce(metrics & (d_unused ^ 0xffff), max<row>))
                        : 0;
                opens_leaf = false;
            } else {
                const row bar = worst(metrics);
                if constexpr (Soft) {
                    const row lets_in =
                        if_less(guesses, bar, row::all(0xffff), row::all(0));
                    losses.end_frames(
                        reduce_lanes<MaxGroup>(lets_in, d_group, 1, max<row>),
                        metrics,
                        check_weight,
                        origin);
                }
                lighter =
                    MaxGroup > 8 ? lanes_below(guesses, bar) : any_below(guesses, bar);
                if (lighter == 0) {
                    break;
                }
            }
            if (is_one_list() && __builtin_popcount(lighter) <= most_insertions) {
                for (; lighter != 0; lighter &= lighter - 1) {
                    list.insert(rivals.key(__builtin_ctz(lighter)));
                }
            } else {
                rivals.sort(d_group);
                list.keep_smallest(rivals, d_group);
            }
            const row kept = high_halves(list.even, list.odd) | d_unused;
            if constexpr (Soft) {
                losses.pass(ranks);
                losses.add_losers(metrics, guesses, kept, worst(kept), origin);
            }
            metrics = kept;
            const row survivors = joined(list.even, list.odd);
            const row flipped = signs_of(survivors);
            const row from = survivors >> 8 & (Lanes - 1);
            origin = survivors & (Lanes - 1);
            paths.queries =
                add_costs(paths.queries, survivors >> 15 & (d_unused ^ 0xffff));

            follow(paths.word, 0, ranks, from, origin, flipped);
            if (paths.word.count > 1) {
                follow_the_rest(paths.word, ranks, survivors);
            }
            if (--left == 0) {
                break;
            }
            if (ranks.is_checked()) {
                check_weight =
                    (permute<MaxGroup>(check_weight, from) ^ flipped) - flipped;
            }
            ranks.advance();
            weight = permute<MaxGroup>(ranks.weight_of(ranks.current()), origin);
        }
        paths.metrics = metrics;
        paths.origin = origin;
    }

private:
    using network = sorting_network<Lanes, MaxGroup>;
    //! Marks a key as a path's new extension, which loses ties to the old ones.
    static constexpr std::uint16_t guessed = 0x8000;
    //! Up to so many guesses, inserting each measured faster than sorting all.
    static constexpr int most_insertions = row::parts > 2 ? 20 : 8;

    GCD_INLINE row worst(const row& metrics) const
    {
        return is_one_list() ? row::all(metrics.data()[d_last.first()])
                             : permute<MaxGroup>(metrics, d_last);
    }

    GCD_INLINE bool is_one_list() const { return MaxGroup > 8 && d_group == Lanes; }

    static GCD_INLINE void follow(core_word<Lanes> word,
                                  std::size_t at,
                                  const lane_ranking<Lanes>& ranks,
                                  const row& from,
                                  const row& origin,
                                  const row& flipped)
    {
        const row flips =
            word.one_at(ranks.position_of(ranks.current()), at) ^ ranks.check_bits(at);
        word.rows[at] = permute<MaxGroup>(word.rows[at], from) ^
                        (permute<MaxGroup>(flips, origin) & flipped);
    }
    __attribute__((noinline)) static void follow_the_rest(
        core_word<Lanes> word, const lane_ranking<Lanes>& ranks, row survivors)
    {
        for (std::size_t at = 1; at < word.count; ++at) {
            follow(word,
                   at,
                   ranks,
                   survivors >> 8 & (Lanes - 1),
                   survivors & (Lanes - 1),
                   signs_of(survivors));
        }
    }

    //! Even lanes and odd lanes become keys without crossing lanes.
    static GCD_INLINE network to_keys(const row& metrics, const row& labels)
    {
        return { bits_as<std::uint32_t>(joined(bits_as<std::uint32_t>(labels),
                                               bits_as<std::uint32_t>(metrics))),
                 bits_as<std::uint32_t>(high_halves(bits_as<std::uint32_t>(labels),
                                                    bits_as<std::uint32_t>(metrics))) };
    }

    //! The low halves of the lanes of \p even and \p odd in turn.
    template <typename Half>
    static GCD_INLINE row joined(const Half& even, const Half& odd)
    {
        return blend<1>(bits_as<std::uint16_t>(odd << 16), bits_as<std::uint16_t>(even));
    }
    template <typename Half>
    static GCD_INLINE row high_halves(const Half& even, const Half& odd)
    {
        return blend<1>(bits_as<std::uint16_t>(odd), bits_as<std::uint16_t>(even >> 16));
    }

    row d_unused; //!< no_path in the lanes past the list size
    row d_last;   //!< the lane of each frame's L-th path
    std::size_t d_group;
};

} // namespace gr::gcd::GCD_ISA
