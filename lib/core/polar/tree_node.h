// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::gcd {

//! The longest leaf, and the longest of its interleaved words, that the lanes decode.
constexpr std::uint32_t longest_lane_leaf = 256;
constexpr std::uint32_t longest_lane_word = 64;

/*!
 * \brief A node of a pruned tree. Nodes are stored in pre-order: a left child is next.
 *
 * The lanes decode leaves of one shape: a core of core_length bits, repeated to fill the
 * leaf, whose bits of equal index modulo parity_checks each have even parity. That covers
 * rate-1, single-parity-check and repetition nodes and their generalisations.
 */
struct tree_node {
    std::uint32_t offset = 0;
    std::uint32_t length = 0;
    std::uint32_t dimension = 0;
    std::uint32_t right = 0; //!< how many nodes on the right child is; 0 for a leaf

    std::uint32_t core_length = 0; //!< 0 unless the node has that shape
    std::uint32_t parity_checks = 0;
    bool shifted = false; //!< on the lanes: some of its frozen bits depend on the path
};

} // namespace gr::gcd
