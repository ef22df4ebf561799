// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/tree_node.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gcd {

using pruned_tree = std::vector<tree_node>;

//! Splits the code with these packed \p unfrozen positions until is_leaf() holds.
pruned_tree prune(const std::vector<std::uint64_t>& unfrozen,
                  std::size_t length,
                  const std::function<bool(const tree_node&)>& is_leaf);

//! Whether a list can hold all 2^dimension words.
inline bool holds_every_word(std::size_t list_size, std::size_t dimension)
{
    return dimension <= 8 && 1U << dimension <= list_size;
}

//! The leaves of the "fast" tree. The rule is the same on every machine.
bool is_fast_leaf(const tree_node& node);

//! Refuses \p leaf_lengths that do not tile the code as nodes of its tree.
pruned_tree prune_to(const std::vector<std::uint64_t>& unfrozen,
                     std::size_t length,
                     const std::vector<std::size_t>& leaf_lengths);

} // namespace gr::gcd
