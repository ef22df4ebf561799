// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_rows.h"
#include "core/polar/tree_node.h"

namespace gr::gcd::GCD_ISA {

//! Every path's word of a leaf's core, 16 bits to a row.
template <std::size_t Lanes>
struct core_word {
    row_of<Lanes>* rows;
    std::size_t count;

    //! The part of row \p at that has a one at each lane's \p position.
    template <typename Row>
    GCD_INLINE Row one_at(const Row& position, std::size_t at) const
    {
        return bit_at(position ^ (16 * at));
    }
};

//! The paths on their way through a leaf.
template <std::size_t Lanes>
struct leaf_paths {
    row_of<Lanes>& metrics;
    row_of<Lanes>& queries;
    row_of<Lanes>& origin; //!< the lane in which each entered
    core_word<Lanes> word;
};

/*!
 * \brief For each path, the bits of one word of a leaf from the least reliable up.
 *
 * A key is a magnitude, capped so that the bit's position fits below it. That makes a
 * path's keys distinct. Under a parity check the bit of rank 0 is the check position,
 * which every guess flips too.
 */
template <std::size_t Lanes>
class lane_ranking
{
public:
    using row = row_of<Lanes>;
    using values = typename strip<Lanes>::values;

    /*!
     * Takes one of the \p leaf's interleaved words, and turns its \p llrs into keys.
     * Where the hard decisions in \p word have odd parity, mends them at a cost. Under a
     * check, current() is the check position until advance() is called.
     */
    GCD_INLINE void start(const tree_node& leaf,
                          std::size_t which,
                          row* llrs,
                          core_word<Lanes> word,
                          row& metrics)
    {
        d_keys = llrs + which;
        d_step = leaf.parity_checks == 2 ? 2 : 1;
        d_size = leaf.core_length >> (d_step - 1);
        d_position_bits = bits_for_positions(leaf.core_length);
        d_is_checked = leaf.parity_checks > 0;
        for (const strip<Lanes> paths : strips<Lanes>()) {
            const values odd = make_keys(paths, which);
            if (!d_is_checked) {
                paths.set(d_check_weights, values::all(0));
                for (row& bits : d_check_bits) {
                    paths.set(bits, values::all(0));
                }
                continue;
            }
            const values weight = weight_of(paths.of(d_current));
            const values position = position_of(paths.of(d_current));
            paths.set(metrics, add_costs(paths.of(metrics), weight & odd));
            paths.set(d_check_weights, (weight ^ odd) - odd);
            for (std::size_t at = 0; at < word.count; ++at) {
                const values bit = word.one_at(position, at);
                paths.set(d_check_bits[at], bit);
                paths.set(word.rows[at], paths.of(word.rows[at]) ^ (bit & odd));
            }
        }
    }

    bool is_checked() const { return d_is_checked; }
    //! How many bits can be guessed.
    std::size_t guesses() const { return d_is_checked ? d_size - 1 : d_size; }
    //! The keys of the bits whose turn it is to be guessed.
    const row& current() const { return d_current; }
    //! What flipping the check position adds; negative where it has been flipped.
    const row& check_weights() const { return d_check_weights; }
    //! The check position, as row \p at of a core_word. Only if there is a check.
    const row& check_bits(std::size_t at) const { return d_check_bits[at]; }

    GCD_INLINE void advance()
    {
        for (const strip<Lanes> paths : strips<Lanes>()) {
            // Keys already passed wrap around to the top.
            const values above = paths.of(d_current) + 1;
            values even = values::all(0xffff);
            values odd = even;
            const row* const end = d_keys + d_size * d_step;
            for (const row* keys = d_keys; keys < end; keys += 2 * d_step) {
                even = min(even, paths.of(keys[0]) - above);
                odd = min(odd, paths.of(keys[d_step]) - above);
            }
            paths.set(d_current, min(even, odd) + above);
        }
    }

    template <typename Visit>
    GCD_INLINE void for_each_key(strip<Lanes> paths, Visit visit) const
    {
        for (std::size_t at = 0; at < d_size; ++at) {
            visit(paths.of(d_keys[at * d_step]));
        }
    }

    template <typename Key>
    GCD_INLINE Key weight_of(const Key& key) const
    {
        return key >> d_position_bits;
    }
    template <typename Key>
    GCD_INLINE Key position_of(const Key& key) const
    {
        return key & ((1U << d_position_bits) - 1);
    }

private:
    //! Returns all ones for the paths whose signs have odd parity.
    GCD_INLINE values make_keys(strip<Lanes> paths, std::size_t first)
    {
        const std::uint16_t bits = d_position_bits;
        const std::size_t step = d_step;
        const values cap = values::all(0xffffU >> bits);
        values parity = values::all(0);
        values least = values::all(0xffff);
        values position = values::all(first);
#pragma GCC unroll 2
        for (row *at = d_keys, *end = at + d_size * step; at < end; at += step) {
            const values llrs = paths.of(*at);
            const values keys = min(magnitude(llrs), cap) << bits | position;
            paths.set(*at, keys);
            least = min(least, keys);
            parity = parity ^ llrs;
            position = position + step;
        }
        paths.set(d_current, least);
        return signs_of(parity);
    }

    row d_current;
    row d_check_weights;
    row d_check_bits[longest_lane_word / 16];
    row* d_keys;
    std::size_t d_size;
    std::size_t d_step;
    std::uint16_t d_position_bits;
    bool d_is_checked;
};

} // namespace gr::gcd::GCD_ISA
