// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/sorting_network.h"
#include "polar/lane_job.h"
#include "polar/lane_masses.h"
#include "polar/lane_rows.h"

#include <type_traits>

namespace gr::gcd::GCD_ISA {

/*!
 * \brief The list of paths, and its extension at a leaf: Algorithm 4 on lanes.
 *
 * In each parity check, every path takes its own least reliable bit as the check
 * position. Then no guess makes a word lighter, so the survivors after guessing the first
 * r ranks hold the ancestors of the final L. One round therefore adds the next rank to
 * all survivors at once, and the search stops at the first rank that lets none in.
 *
 * MaxGroup is the largest group, 1, 8 or Lanes. A frame's result never depends on the
 * others beside it: the list is sorted, and a round that lets none in keeps it so.
 */
template <std::size_t Lanes, std::size_t MaxGroup, bool Soft>
class lane_list
{
public:
    using row = row_of<Lanes>;

    explicit lane_list(const lane_job& job) : d_pruned(job), d_group(job.group)
    {
        const row place = row::iota() & (job.group - 1);
        d_unused =
            if_less(place, row::all(job.list_size), row::all(0), row::all(no_path));
        d_first = row::iota() - place;
        d_last = d_first + (job.list_size - 1);
        d_metrics = if_set(place, row::all(no_path), row::all(0));
    }

    const row& metrics() const { return d_metrics; }
    //! The least that each rank has trailed the best by. A lone path gives its rival's.
    const row& closest() const { return d_closest; }
    const row& queries() const { return d_queries; }
    const auto& pruned() const { return d_pruned; }

    //! Adds the same cost to every extension of each path.
    GCD_INLINE void charge(const row& cost) { d_metrics = add_costs(d_metrics, cost); }

    //! Brings each frame's best metric to zero, so that long codes do not saturate.
    void normalize_metrics()
    {
        d_metrics = if_less(d_metrics,
                            row::all(no_path),
                            d_metrics - least_in_frame(d_metrics),
                            d_metrics);
    }

    /*!
     * Extends the paths through a \p leaf with at least one unfrozen bit. Writes its
     * codeword to \p bits, 16 to a row, and returns the lane that each path came from.
     */
    row extend(const tree_node& leaf, const row* llrs, row* bits)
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
    using keys = sorting_network<Lanes, MaxGroup>;
    //! Marks a key as a path's new extension, which loses ties to the old ones.
    static constexpr std::uint16_t guessed = 0x100;

    //! The bits under one parity check, or all of a rate-1 core, by reliability.
    struct ranking {
        //! Magnitudes, capped so that the position fits below and makes them distinct.
        row keys[longest_lane_word];
        std::size_t size;
        std::uint16_t position_bits;
        row current;
        row check_weight; //!< what flipping the check position adds; may be negative
        row check_position;

        GCD_INLINE row weight() const { return current >> position_bits; }
        GCD_INLINE row position() const { return current & ((1U << position_bits) - 1); }

        GCD_INLINE void advance()
        {
            // Keys already passed wrap around to the top.
            const row above = current + 1;
            row even = row::all(0xffff);
            row odd = even;
            for (std::size_t at = 0; at < size; at += 2) {
                even = min(even, keys[at] - above);
                odd = min(odd, keys[at + 1] - above);
            }
            current = min(even, odd) + above;
        }
    };

    //! Every path's word of the core, 16 bits to a row.
    struct core_word {
        row* rows;
        std::size_t count;

        GCD_INLINE void decide(const row* llrs, std::size_t length) const
        {
            const std::size_t bits = length < 16 ? length : 16;
            for (std::size_t at = 0; at < count; ++at) {
                row packed = row::all(0);
                for (std::size_t bit = 0; bit < bits; ++bit) {
                    packed = packed >> 1 | (llrs[16 * at + bit] & 0x8000);
                }
                rows[at] = packed >> (16 - bits);
            }
        }

        GCD_INLINE void flip(const row& position, const row& where) const
        {
            const row bit = if_set(where, bit_at(position), row::all(0));
            if (count == 1) {
                rows[0] = rows[0] ^ bit;
                return;
            }
            row distance = position >> 4;
            for (std::size_t at = 0; at < count; ++at, distance = distance - 1) {
                rows[at] = rows[at] ^ if_set(distance, row::all(0), bit);
            }
        }

        GCD_INLINE void follow(const row& from) const
        {
            for (std::size_t at = 0; at < count; ++at) {
                rows[at] = permute<MaxGroup>(rows[at], from);
            }
        }
    };

    GCD_INLINE row least_in_frame(row least) const
    {
        for (std::size_t stride = 1; stride < d_group; stride *= 2) {
            least = min(least, permute<MaxGroup>(least, row::iota() ^ stride));
        }
        return least;
    }

    //! Sums a repeated core's copies, and charges what they cost whichever way it goes.
    GCD_INLINE void sum_copies(const tree_node& leaf, const row* llrs, row* summed)
    {
        const row most = row::all(0x7fff);
        for (std::size_t bit = 0; bit < leaf.core_length; ++bit) {
            row zero = row::all(0);
            row one = zero;
            for (std::size_t at = bit; at < leaf.length; at += leaf.core_length) {
                zero = add_costs(zero, cost_of_zero(llrs[at]));
                one = add_costs(one, cost_of_one(llrs[at]));
            }
            const row either = min(zero, one);
            charge(either);
            summed[bit] = min(one - either, most) - min(zero - either, most);
        }
    }

    //! Ranks every \p step-th bit from \p first on. Returns the sum of their signs.
    static GCD_INLINE row rank(ranking& ranks,
                               const row* llrs,
                               std::size_t length,
                               std::size_t first,
                               std::size_t step)
    {
        ranks.position_bits = bits_for_positions(length);
        const row cap = row::all(0xffffU >> ranks.position_bits);
        row parity = row::all(0);
        row least = row::all(0xffff);
        row position = row::all(first);
        std::size_t size = 0;
        for (std::size_t at = first; at < length; at += step) {
            const row key =
                min(magnitude(llrs[at]), cap) << ranks.position_bits | position;
            ranks.keys[size++] = key;
            least = min(least, key);
            parity = parity ^ llrs[at];
            position = position + step;
        }
        ranks.size = size;
        ranks.current = least;
        return parity >> 15;
    }

    GCD_INLINE row extend_core(const tree_node& leaf, const row* llrs, core_word word)
    {
        word.decide(llrs, leaf.core_length);
        // A lone path is there even if its metric has saturated.
        count_queries(MaxGroup == 1 ? row::all(0) : d_metrics, row::all(no_path));

        const bool checked = leaf.parity_checks > 0;
        const std::size_t interleaved = checked ? leaf.parity_checks : 1;
        ranking rankings[2];
        for (std::size_t which = 0; which < interleaved; ++which) {
            ranking& ranks = rankings[which];
            const row odd = rank(ranks, llrs, leaf.core_length, which, interleaved);
            ranks.check_weight = ranks.check_position = row::all(0);
            if (checked) {
                const row weight = ranks.weight();
                ranks.check_position = ranks.position();
                ranks.check_weight = if_set(odd, row::all(0) - weight, weight);
                word.flip(ranks.check_position, odd);
                charge(if_set(odd, weight, row::all(0)));
            }
        }

        if constexpr (Soft) {
            d_pruned.enter_leaf(least_in_frame(d_metrics));
        }
        row origin = row::iota();
        if constexpr (MaxGroup > 1) {
            for (std::size_t which = 0; which < interleaved; ++which) {
                guess(rankings[which], checked, which == 0, origin, word);
            }
            d_closest = min(d_closest, d_metrics - permute<MaxGroup>(d_metrics, d_first));
        } else {
            for (std::size_t which = 0; which < interleaved; ++which) {
                ranking& ranks = rankings[which];
                if (checked) {
                    ranks.advance();
                }
                d_closest = min(d_closest, ranks.weight() + ranks.check_weight);
            }
        }
        return origin;
    }

    //! Runs the rounds over one ranking. The list is not sorted yet if \p opens_leaf.
    GCD_INLINE void
    guess(ranking& ranks, bool checked, bool opens_leaf, row& origin, core_word word)
    {
        row check_weight = ranks.check_weight;
        // Permutations read only an index's low byte, so the other carries this along.
        row carried = ranks.check_position << 8;
        if (!opens_leaf) {
            check_weight = permute<MaxGroup>(check_weight, origin);
            carried = permute<MaxGroup>(carried, origin);
        }
        origin = (origin & 0xff) | carried;
        if constexpr (Soft) {
            d_pruned.enter_ranking(ranks.keys, ranks.size, ranks.position_bits);
            d_pruned.pass(checked ? ranks.weight() : row::all(no_path));
        }
        for (std::size_t next = checked ? 1 : 0; next < ranks.size; ++next) {
            if (next > 0) {
                ranks.advance();
            }
            const row weight =
                opens_leaf ? ranks.weight() : permute<MaxGroup>(ranks.weight(), origin);
            const row guesses = add_costs(d_metrics, weight + check_weight);
            keys list = to_keys(d_metrics, row::iota());
            if (opens_leaf) {
                count_queries(d_metrics, row::all(no_path));
                list.sort(d_group);
                opens_leaf = false;
            } else {
                const row worst = permute<MaxGroup>(d_metrics, d_last);
                if constexpr (Soft) {
                    const row ended = least_in_frame(
                        if_less(guesses, worst, row::all(0), row::all(0xffff)));
                    d_pruned.end_frames(
                        ended, d_metrics, guesses, ranks.weight(), origin);
                }
                if (!any_below(guesses, worst)) {
                    return;
                }
                count_queries(guesses, worst);
            }
            [[maybe_unused]] const row old = d_metrics;
            const row from = admit(list, guesses);
            if constexpr (Soft) {
                d_pruned.pass(ranks.weight());
                d_pruned.add_losers(old,
                                    guesses,
                                    d_metrics,
                                    permute<MaxGroup>(d_metrics, d_last),
                                    origin);
            }

            const row flipped = from & guessed;
            origin = permute<MaxGroup>(origin, from);
            word.follow(from);
            word.flip(permute<MaxGroup>(ranks.position(), origin), flipped);
            if (checked) {
                word.flip(origin >> 8, flipped);
                check_weight = permute<MaxGroup>(check_weight, from);
                check_weight = if_set(flipped, row::all(0) - check_weight, check_weight);
            }
        }
    }

    //! Keeps the best of the sorted \p list and the \p guesses. Returns their labels.
    GCD_INLINE row admit(keys& list, const row& guesses)
    {
        keys rivals = to_keys(guesses, row::iota() | guessed);
        rivals.sort(d_group);
        list.keep_smallest(rivals, d_group);
        d_metrics =
            bits_as<std::uint16_t>(list.even >> 16 | (list.odd & 0xffff0000U)) | d_unused;
        return bits_as<std::uint16_t>((list.even & 0xffffU) | list.odd << 16);
    }

    static GCD_INLINE keys to_keys(const row& metrics, const row& labels)
    {
        const auto high = bits_as<std::uint32_t>(metrics);
        const auto low = bits_as<std::uint32_t>(labels);
        return { high << 16 | (low & 0xffffU), (high & 0xffff0000U) | low >> 16 };
    }

    GCD_INLINE void count_queries(const row& metrics, const row& bound)
    {
        d_queries = if_less(metrics, bound, add_costs(d_queries, row::all(1)), d_queries);
    }

    row d_metrics;
    row d_queries = row::all(0);
    row d_closest = row::all(no_path);
    row d_unused; //!< no_path in the lanes past the list size
    row d_first;  //!< the lane of each frame's best path
    row d_last;   //!< the lane of each frame's L-th path
    std::conditional_t<Soft, pruned_mass<MaxGroup>, no_pruned_mass> d_pruned;
    std::size_t d_group;
};

} // namespace gr::gcd::GCD_ISA
