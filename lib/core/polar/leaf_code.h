// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_algebra.h"
#include "core/polar/mother_code.h"
#include "core/polar/pruned_tree.h"

#include <gnuradio/gcd/decoder_options.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! A guessing leaf keeps a syndrome in one machine word; past that it must be small.
constexpr std::size_t most_leaf_checks = 64;
constexpr std::size_t most_exhaustive_leaf_bits = 12;

/*!
 * Parity checks on u that every path satisfies, as frozen bits whose value depends on the
 * path: parity bits, and the CRC if it is folded in.
 */
struct path_checks {
    path_checks() = default;
    path_checks(const mother_code& code, crc_mode mode);

    //! Each pivot is its row's last position, and no other row has a one there.
    reduced_matrix rows;
};

//! The code at one leaf: a linear code, shifted by a word that depends on the path.
struct leaf_code {
    leaf_code(const tree_node& node,
              const std::vector<std::uint64_t>& unfrozen,
              const path_checks& checks);

    //! Fills in the parity checks that guessing needs.
    void prepare_guessing();

    std::size_t offset;
    std::size_t length;
    gf2_matrix generator;
    //! Row r is the shift when path check r is still odd; zero unless it ends here.
    gf2_matrix shifts;
    //! Row r times the leaf's codeword is its share of path check r.
    gf2_matrix shares;

    bool exhaustive = true;
    std::vector<std::uint32_t> check_positions;
    std::vector<std::uint32_t> information_positions;
    std::vector<std::uint64_t> columns; //!< of the parity-check matrix, by position

    std::size_t list_size = 0;
    //! Its checks, less those that shortening makes every word satisfy.
    std::size_t open_checks = 0;
    //! Frozen, parity and CRC bits that a path leaving this leaf has yet to satisfy.
    std::size_t constraints_ahead = 0;
};

/*!
 * The leaves of \p tree, ready to decode frames whose \p known positions are not sent.
 * Refuses one that is too large for both ways.
 */
std::vector<leaf_code> plan_leaves(const mother_code& code,
                                   const pruned_tree& tree,
                                   const path_checks& checks,
                                   const decoder_options& options,
                                   const std::vector<std::uint32_t>& known = {});

} // namespace gr::gcd
