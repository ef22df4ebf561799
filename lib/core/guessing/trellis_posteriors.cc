// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/trellis_posteriors.h"

#include "core/guessing/trellis_order.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::size_t checks_within_a_node = 4;

constexpr std::size_t checks_always_summed = 10;
//! With more checks, so many states take as long as a search for rivals does.
constexpr std::uint64_t most_states = 1 << 15;
//! Beyond these, finding an order takes long and seldom gets that low.
constexpr std::size_t most_checks = 16;
constexpr std::size_t longest_with_more_checks = 64;

gf2_matrix reordered(const gf2_matrix& checks, const std::vector<std::uint32_t>& order)
{
    gf2_matrix result(checks.rows(), checks.columns());
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        for (std::size_t column = 0; column < order.size(); ++column) {
            if (checks.get(row, order[column])) {
                result.flip(row, column);
            }
        }
    }
    return result;
}

/*!
 * The columns of an equal parity-check matrix whose rows span the fewest positions, which
 * gives the smallest trellis. The rows that span the most states are the lowest bits, and
 * so lie within a node.
 */
std::vector<std::uint32_t> columns_of_minimal_span(const gf2_matrix& checks)
{
    struct span {
        std::vector<std::uint64_t> row;
        std::size_t first = 0;
        std::size_t last = 0;

        void measure()
        {
            first = SIZE_MAX;
            for_each_one(row.data(), row.size(), [&](std::size_t position) {
                first = std::min(first, position);
                last = position;
            });
        }
    };
    std::vector<span> spans;
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        spans.push_back({ { checks.row(row), checks.row(row) + checks.row_words() } });
        spans.back().measure();
    }
    // Of two rows that begin or end together, the shorter shortens the longer.
    for (bool has_shortened = true; std::exchange(has_shortened, false);) {
        for (span& outer : spans) {
            for (const span& inner : spans) {
                if (&inner != &outer && inner.first >= outer.first &&
                    inner.last <= outer.last &&
                    (inner.first == outer.first || inner.last == outer.last)) {
                    xor_words(outer.row.data(), inner.row.data(), outer.row.size());
                    outer.measure();
                    has_shortened = true;
                }
            }
        }
    }
    std::vector<std::uint64_t> states(checks.columns(), 1);
    for (const span& each : spans) {
        for (std::size_t position = each.first; position < each.last; ++position) {
            states[position] *= 2;
        }
    }
    const auto states_under = [&](const span& each) {
        return std::accumulate(
            &states[each.first], &states[each.last], std::uint64_t{ 0 });
    };
    std::stable_sort(spans.begin(), spans.end(), [&](const span& a, const span& b) {
        return states_under(a) > states_under(b);
    });
    std::vector<std::uint32_t> columns(checks.columns());
    for (std::size_t row = 0; row < spans.size(); ++row) {
        for_each_one(spans[row].row.data(),
                     checks.row_words(),
                     [&](std::size_t position) { columns[position] |= 1U << row; });
    }
    return columns;
}

/*!
 * For each section and each syndrome of these \p columns, its node. Those are counted
 * from 1, and 0 stands for a syndrome that no codeword has there.
 */
std::vector<std::vector<std::uint16_t>>
number_nodes(const std::vector<std::uint32_t>& columns, std::size_t syndromes)
{
    const std::size_t n = columns.size();
    std::vector<std::vector<std::uint16_t>> nodes(n + 1,
                                                  std::vector<std::uint16_t>(syndromes));
    nodes[0][0] = 1;
    for (std::size_t position = 0; position < n; ++position) {
        for (std::size_t syndrome = 0; syndrome < syndromes; ++syndrome) {
            nodes[position + 1][syndrome] =
                nodes[position][syndrome] | nodes[position][syndrome ^ columns[position]];
        }
    }
    std::fill(nodes[n].begin() + 1, nodes[n].end(), 0);
    for (std::size_t position = n; position-- > 0;) {
        std::uint16_t count = 0;
        for (std::size_t syndrome = 0; syndrome < syndromes; ++syndrome) {
            const bool goes_on = nodes[position + 1][syndrome] +
                                     nodes[position + 1][syndrome ^ columns[position]] >
                                 0;
            nodes[position][syndrome] =
                nodes[position][syndrome] != 0 && goes_on ? ++count : 0;
        }
    }
    return nodes;
}

} // namespace

bool has_small_trellis(const linear_code& code)
{
    const std::size_t checks = code.n() - code.k();
    return checks <= checks_always_summed ||
           (checks <= most_checks && code.n() <= longest_with_more_checks &&
            order_for_trellis(code.parity_check().rows).states <= most_states);
}

trellis_posteriors::trellis_posteriors(const gf2_matrix& parity_check)
    : d_order(order_for_trellis(parity_check).positions)
{
    std::vector<std::uint32_t> columns =
        columns_of_minimal_span(reordered(parity_check, d_order));
    for (std::uint32_t& column : columns) {
        d_within.push_back(column % vector_length);
        column >>= checks_within_a_node;
    }
    const std::size_t n = columns.size();
    const std::size_t syndromes =
        std::max<std::size_t>((1U << parity_check.rows()) / vector_length, 1);
    const auto numbers = number_nodes(columns, syndromes);
    for (std::size_t section = 0; section <= n; ++section) {
        d_sections.push_back(d_nodes.size());
        d_nodes.emplace_back();
        for (std::size_t syndrome = 0; syndrome < syndromes; ++syndrome) {
            if (numbers[section][syndrome] == 0) {
                continue;
            }
            code_trellis::node& added = d_nodes.emplace_back();
            for (std::size_t bit = 0; bit < 2; ++bit) {
                added.before[bit] =
                    section == 0
                        ? 0
                        : numbers[section - 1][syndrome ^ bit * columns[section - 1]];
                added.after[bit] =
                    section == n
                        ? 0
                        : numbers[section + 1][syndrome ^ bit * columns[section]];
            }
        }
    }
    d_sections.push_back(d_nodes.size());
    d_widest = syndromes + 1;
    d_forward.resize(d_nodes.size() * vector_length);
    d_backward.resize(2 * d_widest * vector_length);
    d_llrs.resize(round_up(n, vector_length));
    d_bitwise.resize(4 * d_llrs.size());
}

bool trellis_posteriors::sum_over_all_words(const search_job& job)
{
    const code_trellis trellis{ d_order.data(),  d_nodes.data(),   d_sections.data(),
                                d_within.data(), d_forward.data(), d_backward.data(),
                                d_widest,        d_bitwise.data() };
    d_sums = job.frame.kernels().posterior->sum_trellis(
        d_llrs.data(), job.frame.for_kernels(), trellis, job.best.word.data());
    return d_sums.has_every_llr;
}

void trellis_posteriors::weigh(search_job& job) const
{
    finding& best = job.best;
    best.soft_bits.resize(job.frame.n());
    std::transform(
        best.soft_bits.begin(),
        best.soft_bits.end(),
        d_llrs.begin(),
        best.soft_bits.begin(),
        [](float estimate, float exact) { return std::isnan(exact) ? estimate : exact; });
    if (!std::isnan(d_sums.log_mass)) {
        // Near 1 this rounds badly, but the bits' own chances of error bound it.
        const double confidence = std::exp(
            -best.weight - job.frame.uncertainty() * nats_per_bit - d_sums.log_mass);
        best.confidence = std::max(1 - std::clamp<double>(1 - confidence,
                                                          d_sums.likeliest_bit_error,
                                                          d_sums.expected_bit_errors),
                                   0.0);
    }
}

} // namespace gr::gcd
