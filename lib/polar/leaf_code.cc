// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/leaf_code.h"

#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>

namespace gr::gcd {

path_checks::path_checks(const mother_code& code, crc_mode mode)
{
    const gf2_matrix& parity = code.parity_checks();
    const std::size_t folded = mode == crc_mode::fold ? code.crc_length() : 0;
    const std::size_t words = parity.row_words();

    // A word in front of the positions carries each row's syndrome through the reduction.
    gf2_matrix all(parity.rows() + folded, 64 + code.n());
    for (std::size_t row = 0; row < parity.rows(); ++row) {
        std::copy_n(parity.row(row), words, all.row(row) + 1);
    }
    for (std::size_t bit = 0; bit < folded; ++bit) {
        std::uint64_t* const row = all.row(parity.rows() + bit);
        row[0] = (code.crc_syndrome() >> bit) & 1U;
        std::copy_n(code.crc_checks().row(bit), words, row + 1);
        transform_check(row + 1, code.n());
        for (std::size_t word = 0; word < words; ++word) {
            row[1 + word] &= code.unfrozen()[word];
        }
    }
    const reduced_matrix reduced = reduce_rows(all, pivots_from::right);

    std::vector<std::uint64_t> tie_breaker = code.tie_breaker();
    polar_transform(tie_breaker.data(), code.n());
    rows.rows = gf2_matrix(reduced.pivots.size(), code.n());
    for (std::size_t row = 0; row < reduced.pivots.size(); ++row) {
        std::copy_n(reduced.rows.row(row) + 1, words, rows.rows.row(row));
        const bool shifted = dot(rows.rows.row(row), tie_breaker.data(), words);
        syndrome |= (reduced.rows.row(row)[0] ^ static_cast<std::uint64_t>(shifted))
                    << row;
        rows.pivots.push_back(reduced.pivots[row] - 64);
    }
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
                                   const decoder_options& options)
{
    std::vector<leaf_code> leaves;
    std::size_t constraints = code.n() - code.k();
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
        constraints -= redundancy;
        leaf.constraints_ahead = constraints;
        leaf.list_size = *options.list_size;

        // The paper tries every word where there are no more of them than paths.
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
