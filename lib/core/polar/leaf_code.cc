// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/leaf_code.h"

#include "core/polar/transforms.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>

namespace gr::gcd {
namespace {

//! 1 for each frozen bit that is a sum of \p known bits alone, and so checks nothing.
std::vector<std::uint8_t> settled_bits(const mother_code& code,
                                       const std::vector<std::uint32_t>& known)
{
    std::vector<std::uint8_t> settled(code.n());
    for (const std::uint32_t position : known) {
        settled[position] = 1;
    }
    // u[i] sums each x[j] whose index has all the bits of i.
    for (std::size_t bit = 1; bit < code.n(); bit *= 2) {
        for (std::size_t position = bit; position < code.n();
             position = (position + 1) | bit) {
            settled[position ^ bit] &= settled[position];
        }
    }
    for_each_one(code.unfrozen().data(),
                 code.unfrozen().size(),
                 [&](std::size_t position) { settled[position] = 0; });
    return settled;
}

} // namespace

path_checks::path_checks(const mother_code& code, crc_mode mode)
{
    const gf2_matrix& parity = code.parity_checks();
    const std::size_t folded = mode == crc_mode::fold ? code.crc_length() : 0;
    const std::size_t words = parity.row_words();

    gf2_matrix all(parity.rows() + folded, code.n());
    std::copy(parity.row(0), parity.row(parity.rows()), all.row(0));
    for (std::size_t bit = 0; bit < folded; ++bit) {
        std::uint64_t* const row = all.row(parity.rows() + bit);
        std::copy_n(code.crc_checks().row(bit), words, row);
        transform_check(row, code.n());
        for (std::size_t word = 0; word < words; ++word) {
            row[word] &= code.unfrozen()[word];
        }
    }
    rows = reduce_rows(all, pivots_from::right);
}

leaf_code::leaf_code(const tree_node& node,
                     const std::vector<std::uint64_t>& unfrozen,
                     const path_checks& checks)
    : offset(node.offset),
      length(node.length),
      shifts(checks.rows.pivots.size(), length),
      shares(shifts)
{
    const std::vector<std::uint32_t>& ends = checks.rows.pivots;
    const auto ends_here = [&](std::size_t check) {
        return ends[check] >= offset && ends[check] < offset + length;
    };

    std::vector<std::size_t> free_bits;
    for (std::size_t bit = 0; bit < length; ++bit) {
        if (get_bit(unfrozen.data(), offset + bit) &&
            std::find(ends.begin(), ends.end(), offset + bit) == ends.end()) {
            free_bits.push_back(bit);
        }
    }
    generator = gf2_matrix(free_bits.size(), length);
    for (std::size_t row = 0; row < free_bits.size(); ++row) {
        generator.flip(row, free_bits[row]);
        for (std::size_t check = 0; check < ends.size(); ++check) {
            if (ends_here(check) &&
                checks.rows.rows.get(check, offset + free_bits[row])) {
                generator.flip(row, ends[check] - offset);
            }
        }
        polar_transform(generator.row(row), length);
    }

    for (std::size_t check = 0; check < ends.size(); ++check) {
        if (ends_here(check)) {
            shifts.flip(check, ends[check] - offset);
            polar_transform(shifts.row(check), length);
        }
        for (std::size_t bit = 0; bit < length; ++bit) {
            if (checks.rows.rows.get(check, offset + bit)) {
                shares.flip(check, bit);
            }
        }
        transform_check(shares.row(check), length);
    }
}

void leaf_code::prepare_guessing()
{
    const reduced_matrix reduced = reduce_rows(generator, pivots_from::right);
    const reduced_matrix parity_check = null_space(reduced);
    exhaustive = false;
    check_positions = parity_check.pivots;
    information_positions = reduced.pivots;
    const gf2_matrix by_position = transposed(parity_check.rows);
    columns.assign(length, 0);
    for (std::size_t position = 0; position < length && !check_positions.empty();
         ++position) {
        columns[position] = by_position.row(position)[0];
    }
}

std::vector<leaf_code> plan_leaves(const mother_code& code,
                                   const pruned_tree& tree,
                                   const path_checks& checks,
                                   const decoder_options& options,
                                   const std::vector<std::uint32_t>& known)
{
    const std::vector<std::uint8_t> settled = settled_bits(code, known);
    std::vector<leaf_code> leaves;
    std::size_t constraints =
        code.n() - code.k() - std::count(settled.begin(), settled.end(), 1);
    for (const tree_node& node : tree) {
        if (node.right != 0) {
            continue;
        }
        if (node.length > limits::linear_length &&
            node.dimension > most_exhaustive_leaf_bits) {
            refuse("the tree has a leaf of length {} but guessing takes at most {}",
                   node.length,
                   limits::linear_length);
        }
        leaf_code& leaf = leaves.emplace_back(node, code.unfrozen(), checks);
        const std::size_t dimension = leaf.generator.rows();
        const std::size_t redundancy = leaf.length - dimension;
        leaf.open_checks =
            redundancy -
            std::count(&settled[leaf.offset], &settled[leaf.offset] + leaf.length, 1);
        constraints -= leaf.open_checks;
        leaf.constraints_ahead = constraints;
        leaf.list_size = *options.list_size;

        // The paper tries every word where there are no more of them than paths. Up to
        // eight are tried here in any case, as guessing would first sort the positions.
        const bool few_words =
            dimension <= 3 || holds_every_word(leaf.list_size, dimension);
        if (!few_words && redundancy <= most_leaf_checks) {
            leaf.prepare_guessing();
        } else if (dimension > most_exhaustive_leaf_bits) {
            refuse("the tree's leaf [{},{}] at position {} must have n-k <= {} or k <= "
                   "{}; split it",
                   leaf.length,
                   dimension,
                   leaf.offset,
                   most_leaf_checks,
                   most_exhaustive_leaf_bits);
        }
    }

    const std::vector<std::size_t>& sizes = options.leaf_list_sizes;
    if (!sizes.empty() && sizes.size() != leaves.size()) {
        refuse("leaf_list_sizes has {} entries but the tree has {} leaves",
               sizes.size(),
               leaves.size());
    }
    for (std::size_t leaf = 0; leaf < sizes.size(); ++leaf) {
        if (sizes[leaf] > *options.list_size) {
            refuse("leaf_list_sizes holds {} but none may exceed list_size, {}",
                   sizes[leaf],
                   *options.list_size);
        }
        leaves[leaf].list_size = sizes[leaf];
    }
    return leaves;
}

} // namespace gr::gcd
