// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/pruned_tree.h"

#include "core/kernels/packed_bits.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"

#include <numeric>

namespace gr::gcd {
namespace {

tree_node
describe(const std::uint64_t* unfrozen, std::uint32_t offset, std::uint32_t length)
{
    tree_node node{ offset, length };
    std::uint32_t leading_frozen = 0;
    for (std::uint32_t bit = 0; bit < length; ++bit) {
        node.dimension += static_cast<std::uint32_t>(get_bit(unfrozen, offset + bit));
        leading_frozen += static_cast<std::uint32_t>(node.dimension == 0);
    }
    if (node.dimension > 0 && leading_frozen + node.dimension == length) {
        const auto core = static_cast<std::uint32_t>(next_power_of_two(node.dimension));
        const std::uint32_t checks = core - node.dimension;
        if (checks == 0 || is_power_of_two(checks)) {
            node.core_length = core;
            node.parity_checks = checks;
        }
    }
    return node;
}

void grow(pruned_tree& tree,
          const std::uint64_t* unfrozen,
          const tree_node& node,
          const std::function<bool(const tree_node&)>& is_leaf)
{
    const std::size_t index = tree.size();
    tree.push_back(node);
    if (is_leaf(node) || node.length == 1) {
        return;
    }
    const std::uint32_t half = node.length / 2;
    grow(tree, unfrozen, describe(unfrozen, node.offset, half), is_leaf);
    tree[index].right = tree.size() - index;
    grow(tree, unfrozen, describe(unfrozen, node.offset + half, half), is_leaf);
}

} // namespace

pruned_tree prune(const std::vector<std::uint64_t>& unfrozen,
                  std::size_t length,
                  const std::function<bool(const tree_node&)>& is_leaf)
{
    pruned_tree tree;
    grow(tree, unfrozen.data(), describe(unfrozen.data(), 0, length), is_leaf);
    return tree;
}

bool is_fast_leaf(const tree_node& node)
{
    if (node.length > longest_lane_leaf || node.dimension == 0) {
        return node.length <= longest_lane_leaf;
    }
    const bool repeats = node.core_length < node.length;
    return node.core_length != 0 && node.parity_checks <= 2 &&
           node.core_length <= (repeats ? 4 : longest_lane_word);
}

pruned_tree prune_to(const std::vector<std::uint64_t>& unfrozen,
                     std::size_t length,
                     const std::vector<std::size_t>& leaf_lengths)
{
    const std::size_t covered =
        std::accumulate(leaf_lengths.begin(), leaf_lengths.end(), std::size_t{ 0 });
    if (covered != length) {
        refuse("the tree's leaf lengths add up to {} but must add up to {}",
               covered,
               length);
    }
    std::size_t next = 0;
    return prune(unfrozen, length, [&](const tree_node& node) {
        const std::size_t wanted = leaf_lengths[next];
        if (wanted > node.length || !is_power_of_two(wanted)) {
            refuse("the tree has a leaf of length {} at position {}, where only a power "
                   "of two up to {} fits",
                   wanted,
                   node.offset,
                   node.length);
        }
        next += static_cast<std::size_t>(wanted == node.length);
        return wanted == node.length;
    });
}

} // namespace gr::gcd
