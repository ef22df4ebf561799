// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/register_plan.h"

#include "core/polar/leaf_code.h"

#include <algorithm>

namespace gr::gcd {
namespace {

using check_list = std::vector<std::size_t>;

//! The checks whose bit is not just always 0, in the order of their positions.
check_list checks_that_vary(const reduced_matrix& checks)
{
    check_list varying;
    for (std::size_t row = 0; row < checks.pivots.size(); ++row) {
        if (count_ones(checks.rows.row(row), checks.rows.row_words()) > 1) {
            varying.push_back(row);
        }
    }
    std::sort(varying.begin(), varying.end(), [&](std::size_t a, std::size_t b) {
        return checks.pivots[a] < checks.pivots[b];
    });
    return varying;
}

//! Of those \p checks, the ones from \p first to \p end are in this leaf.
void add_leaf(std::vector<std::uint16_t>& values,
              const tree_node& node,
              const leaf_code& leaf,
              const check_list& checks,
              std::size_t first,
              std::size_t end)
{
    values.push_back(end - first);
    for (std::size_t index = first; index < end; ++index) {
        values.push_back(index / 16);
        values.push_back(1U << (index % 16));
        for (std::size_t bit = 0; bit < node.length; bit += 16) {
            values.push_back(static_cast<std::uint16_t>(
                leaf.shifts.row(checks[index])[bit / 64] >> (bit % 64)));
        }
    }
    const std::size_t rows = (checks.size() + 15) / 16;
    const std::size_t first_row = end == checks.size() ? rows : end / 16;
    values.push_back(first_row);
    const std::size_t start = values.size();
    values.resize(start + (rows - first_row) * node.core_length);
    for (std::size_t index = end; node.dimension > 0 && index < checks.size(); ++index) {
        std::uint16_t* const sums =
            &values[start + (index / 16 - first_row) * node.core_length];
        for_each_one(
            leaf.shares.row(checks[index]),
            leaf.shares.row_words(),
            [&](std::size_t bit) { sums[bit % node.core_length] ^= 1U << (index % 16); });
    }
}

} // namespace

register_plan::register_plan(const mother_code& code, pruned_tree plain)
    : tree(std::move(plain))
{
    const path_checks all(code, crc_mode::select);
    const check_list checks = checks_that_vary(all.rows);
    rows = (checks.size() + 15) / 16;
    const auto checks_before = [&](std::size_t position) -> std::size_t {
        return std::partition_point(
                   checks.begin(),
                   checks.end(),
                   [&](std::size_t row) { return all.rows.pivots[row] < position; }) -
               checks.begin();
    };
    for (tree_node& node : tree) {
        const std::size_t first = checks_before(node.offset);
        const std::size_t end = checks_before(node.offset + node.length);
        node.shifted = end > first;
        if (rows > 0 && node.right == 0 && (node.shifted || node.dimension > 0)) {
            add_leaf(
                values, node, leaf_code(node, code.unfrozen(), all), checks, first, end);
        }
    }
}

} // namespace gr::gcd
