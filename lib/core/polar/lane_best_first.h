// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_job.h"
#include "core/polar/lane_masses.h"
#include "core/polar/lane_queue.h"
#include "core/polar/lane_ranking.h"

namespace gr::gcd::GCD_ISA {

/*!
 * \brief Guessing for one long list, a guess at a time.
 *
 * A round would sort all L paths to let in a few. Here each path offers only its next
 * guess, and the lightest offer takes the lane of the heaviest path, until none is
 * lighter. The list is never sorted.
 */
template <std::size_t Lanes, bool Soft>
class best_first_guessing
{
public:
    using row = row_of<Lanes>;

    explicit best_first_guessing(const lane_job& job)
        : d_unused(if_less(
              row::iota(), row::all(job.list_size), row::all(0), row::all(0xffff)))
    {
    }

    //! By how much the heaviest path trails the lightest, after guess().
    row spread(const row& metrics) const { return row::all(d_worst - smallest(metrics)); }

    void guess(lane_ranking<Lanes>& ranks,
               bool opens_leaf,
               const leaf_paths<Lanes>& paths,
               pruned_mass& pruned)
    {
        d_ranked[0] = ranks.current();
        d_known = 1;
        d_cursors = paths.origin;
        d_check_weights = opens_leaf
                              ? ranks.check_weights()
                              : permute<Lanes>(ranks.check_weights(), paths.origin);
        const row keys =
            opens_leaf ? ranks.current() : permute<Lanes>(ranks.current(), paths.origin);
        row guesses;
        for (const strip<Lanes> some : strips<Lanes>()) {
            some.set(
                guesses,
                add_costs(some.of(paths.metrics),
                          ranks.weight_of(some.of(keys)) + some.of(d_check_weights)));
        }
        if constexpr (Soft) {
            const row metrics = paths.metrics;
            admit(guesses, ranks, paths);
            add_losses(metrics, ranks, paths, pruned);
        } else {
            admit(guesses, ranks, paths);
        }
        paths.origin = d_cursors & (Lanes - 1);
    }

private:
    //! Added to a weight, it keeps a guess out of any list.
    static constexpr std::uint32_t prohibitive = 2 * no_path;

    GCD_INLINE void
    admit(const row& guesses, lane_ranking<Lanes>& ranks, const leaf_paths<Lanes>& paths)
    {
        lane_queue<Lanes> lightest(guesses);
        lane_queue<Lanes> heaviest((paths.metrics ^ 0xffff) | d_unused);
        const std::size_t end = ranks.guesses() * Lanes;
        for (;;) {
            const auto [metric, parent] = lightest.least();
            const auto [inverted_worst, child] = heaviest.least();
            d_worst = ~inverted_worst;
            if (metric >= d_worst) {
                return;
            }
            const std::size_t cursor = d_cursors[parent];
            const std::size_t following = cursor + Lanes;
            if (following >= d_known * Lanes && d_known < ranks.guesses()) {
                ranks.advance();
                d_ranked[d_known++] = ranks.current();
            }
            const bool is_last = following >= end;
            const std::uint32_t weight =
                ranks.weight_of(key_at(is_last ? cursor : following)) +
                is_last * prohibitive;
            const auto check_weight = static_cast<std::int16_t>(d_check_weights[parent]);
            lightest.set(parent, paths.metrics[parent] + check_weight + weight);
            lightest.set(child, metric - check_weight + weight);
            heaviest.set(child, metric ^ 0xffffU);

            paths.metrics[child] = metric;
            d_cursors[parent] = d_cursors[child] = following;
            d_check_weights[child] = -check_weight;
            paths.queries[child] += paths.queries[child] < 0xffff ? 1 : 0;
            const std::uint64_t flip = std::uint64_t{ 1 }
                                       << ranks.position_of(key_at(cursor));
            for (std::size_t at = 0; at < paths.word.count; ++at) {
                row& bits = paths.word.rows[at];
                bits[child] =
                    bits[parent] ^ (flip >> (16 * at)) ^
                    (ranks.is_checked() ? ranks.check_bits(at).data()[cursor % Lanes]
                                        : 0);
            }
        }
    }

    //! The paths that lost their lanes, which had these \p metrics, and all offers left.
    void add_losses(const row& metrics,
                    const lane_ranking<Lanes>& ranks,
                    const leaf_paths<Lanes>& paths,
                    pruned_mass& pruned)
    {
        // A path that stopped at rank r leaves out every guess on the bits from r on. So
        // d_ranked[r], whose keys are used up, becomes the sum of those bits' odds.
        for (const strip<Lanes> some : strips<Lanes>()) {
            lane_masses odds =
                lane_masses::of_bits_from(some.of(ranks.current()), ranks, some);
            some.set(d_ranked[d_known], pruned_mass::as_costs({}));
            for (std::size_t rank = d_known; rank-- > 0;) {
                some.set(d_ranked[rank], pruned_mass::as_costs(odds));
                if (rank > 0) {
                    odds = odds +
                           lane_masses::of(ranks.weight_of(some.of(d_ranked[rank - 1])));
                }
            }
        }
        row of_the_lost;
        row of_the_kept;
        for (std::size_t lane = 0; lane < Lanes; ++lane) {
            of_the_lost[lane] = key_at(paths.origin[lane]);
            of_the_kept[lane] = key_at(d_cursors[lane]);
        }
        const auto all = lane_masses::row::all(0xffff);
        for (const strip<Lanes> some : strips<Lanes>()) {
            const auto now = some.of(paths.metrics);
            const auto lost = if_less(now, some.of(metrics), some.of(metrics), all);
            pruned.add_paths(lane_masses::of(lost), some.of(of_the_lost), all);
            pruned.add_guesses(now, some.of(d_check_weights), some.of(of_the_kept), all);
        }
    }

    std::uint16_t key_at(std::size_t cursor) const
    {
        return d_ranked[cursor / Lanes].data()[cursor % Lanes];
    }

    row d_unused; //!< all ones in the lanes past the list size
    //! The keys of the ranks that some path has reached, by the lane in which it entered.
    row d_ranked[longest_lane_word + 1];
    std::size_t d_known = 0;
    row d_cursors; //!< each path's next bit, as rank * Lanes + its lane in d_ranked
    row d_check_weights;
    std::uint16_t d_worst = no_path;
};

} // namespace gr::gcd::GCD_ISA
