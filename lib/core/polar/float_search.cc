// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/float_search.h"

#include "core/kernels/volk_polar.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd {
namespace {

//! The exact f is min-sum plus correction(a + b) minus correction(a - b).
float correction(float llr)
{
    // From 16 on, the sum under the logarithm is all but 1 in a float.
    return std::fabs(llr) > 16 ? 0 : std::log(1 + std::exp(-std::fabs(llr)));
}

void add_shift(const leaf_code& leaf,
               const std::uint64_t* odd_checks,
               std::uint64_t* word)
{
    for_each_one(odd_checks, words_for(leaf.shifts.rows()), [&](std::size_t check) {
        xor_words(word, leaf.shifts.row(check), leaf.shifts.row_words());
    });
}

//! A frame is lost if any leaf loses it, so those that guess share the tolerated loss.
decoder_options for_each_leaf(decoder_options options,
                              const std::vector<leaf_code>& leaves)
{
    const auto guesses = [](const leaf_code& leaf) { return !leaf.exhaustive; };
    options.tolerated_loss /=
        std::max<double>(std::count_if(leaves.begin(), leaves.end(), guesses), 1);
    return options;
}

} // namespace

float_search::float_search(const mother_code& code,
                           const pruned_tree& tree,
                           const decoder_options& options,
                           const stop_check& stop,
                           const std::vector<std::uint32_t>& known)
    : d_code(code),
      d_tree(tree),
      d_kernels(kernels_named(options.kernels)),
      d_lanes(round_up(*options.list_size, paths_per_step)),
      d_soft_output(options.soft_output),
      d_checks(code, options.crc_mode),
      d_check_words(words_for(d_checks.rows.pivots.size())),
      d_leaves(plan_leaves(code, tree, d_checks, options, known)),
      d_leaf_search(for_each_leaf(options, d_leaves), stop),
      d_llrs(2 * code.n() * d_lanes),
      d_signs(code.n() * d_lanes),
      d_origins((__builtin_ctzll(code.n()) + 2) * d_lanes),
      d_permuted(d_signs.size()),
      d_word(words_for(code.n()))
{
    for (const leaf_code& leaf : d_leaves) {
        d_reports.push_back(
            { leaf.offset, leaf.length, leaf.generator.rows(), leaf.exhaustive });
    }
}

void float_search::run(const float* llrs)
{
    for (std::size_t position = 0; position < d_code.n(); ++position) {
        std::fill_n(&d_llrs[position * d_lanes], d_lanes, llrs[position]);
    }
    d_next_leaf = 0;
    d_metrics.assign(1, 0);
    d_odd_checks.assign(d_check_words, 0);
    d_queries = 0;
    d_closest = no_bound;
    d_complete = true;
    d_pruned_mass = {};
    visit(d_tree.data(), d_llrs.data(), d_signs.data(), d_origins.data());
}

void float_search::visit(const tree_node* node,
                         float* llrs,
                         float* signs,
                         lane_map origin)
{
    if (d_observer) {
        d_observer(*node, llrs, d_lanes, d_metrics);
    }
    if (node->right == 0) {
        return visit_leaf(llrs, signs, origin);
    }
    const std::size_t half = node->length / 2;
    const std::size_t count = half * d_lanes;
    float* const child = llrs + 2 * count;
    const lane_map right_origin = origin + d_lanes;

    compute_f(child, llrs, llrs + count, count);
    visit(node + 1, child, signs, origin);
    const float* const parent = permuted(llrs, 2 * half, origin);
    volk_polar::g(child, parent, parent + count, signs, count);
    visit(node + node->right, child, signs + count, right_origin);
    volk_polar::combine(signs, permuted(signs, half, right_origin), signs + count, count);

    for (std::size_t path = 0; path < size(); ++path) {
        right_origin[path] = origin[right_origin[path]];
    }
    std::copy_n(right_origin, size(), origin);
}

void float_search::visit_leaf(float* llrs, float* signs, lane_map origin)
{
    const leaf_code& leaf = d_leaves[d_next_leaf];
    leaf_report& report = d_reports[d_next_leaf++];
    shift_llrs(leaf, llrs);
    for (std::size_t position = 0; d_soft_output && position < leaf.length; ++position) {
        for (std::size_t path = 0; path < size(); ++path) {
            d_metrics[path] += correction(llrs[position * d_lanes + path]);
        }
    }

    const std::uint64_t queries_before = report.queries;
    const std::vector<extension>& best =
        d_leaf_search.run(leaf, llrs, d_lanes, d_metrics, report);
    d_queries += leaf.generator.rows() > 0 ? report.queries - queries_before : 0;
    if (leaf.generator.rows() > 0 && best.size() == leaf.list_size) {
        d_closest = std::min(
            d_closest, static_cast<float>(best.back().metric - best.front().metric));
    }
    d_complete = d_complete && !d_leaf_search.pruned();
    if (d_soft_output) {
        d_pruned_mass.add(d_leaf_search.dropped().cost() +
                          static_cast<double>(leaf.constraints_ahead) * nats_per_bit);
    }

    d_metrics.clear();
    d_next_odd_checks.clear();
    for (const extension& survivor : best) {
        const std::size_t lane = size();
        std::copy_n(d_odd_checks.data() + survivor.path * d_check_words,
                    d_check_words,
                    std::back_inserter(d_next_odd_checks));
        std::uint64_t* const odd_checks = d_next_odd_checks.data() + lane * d_check_words;
        d_leaf_search.codeword(survivor, d_word.data());
        add_shift(leaf, odd_checks, d_word.data());
        for (std::size_t check = 0; check < leaf.shares.rows(); ++check) {
            const bool share =
                dot(leaf.shares.row(check), d_word.data(), leaf.shares.row_words());
            odd_checks[check / 64] ^= static_cast<std::uint64_t>(share) << (check % 64);
        }
        for (std::size_t position = 0; position < leaf.length; ++position) {
            signs[position * d_lanes + lane] = sign_of(d_word.data(), position);
        }
        origin[lane] = survivor.path;
        d_metrics.push_back(survivor.metric);
    }
    d_odd_checks.swap(d_next_odd_checks);
}

void float_search::shift_llrs(const leaf_code& leaf, float* llrs)
{
    for (std::size_t path = 0; d_check_words > 0 && path < size(); ++path) {
        std::fill_n(d_word.begin(), leaf.shifts.row_words(), 0);
        add_shift(leaf, &d_odd_checks[path * d_check_words], d_word.data());
        for_each_one(d_word.data(), leaf.shifts.row_words(), [&](std::size_t position) {
            llrs[position * d_lanes + path] *= -1;
        });
    }
}

void float_search::compute_f(float* out,
                             const float* a,
                             const float* b,
                             std::size_t count) const
{
    volk_polar::f(out, a, b, count);
    for (std::size_t first = 0; d_soft_output && first < count; first += d_lanes) {
        for (std::size_t at = first; at < first + size(); ++at) {
            out[at] += correction(a[at] + b[at]) - correction(a[at] - b[at]);
        }
    }
}

const float* float_search::permuted(const float* rows, std::size_t count, lane_map origin)
{
    const std::size_t lanes = d_lanes;
    float* const out = d_permuted.data();
    // Spare lanes copy a path, which keeps their values finite.
    std::fill(origin + size(), origin + lanes, 0);
    for (std::size_t row = 0; row < count * lanes; row += lanes) {
        for (std::size_t first = 0; first < lanes; first += paths_per_step) {
            for (std::size_t path = 0; path < paths_per_step; ++path) {
                out[row + first + path] = rows[row + origin[first + path]];
            }
        }
    }
    return out;
}

bool float_search::passes_crc(std::size_t path) const
{
    const gf2_matrix& checks = d_code.crc_checks();
    std::uint32_t syndrome = 0;
    if (checks.rows() > 0) {
        copy_codeword(path, d_word.data());
        d_kernels.bits->multiply(
            &syndrome, checks.row(0), checks.rows(), d_word.data(), d_word.size());
    }
    return syndrome == 0;
}

std::size_t float_search::best() const
{
    for (std::size_t path = 0; path < size(); ++path) {
        if (passes_crc(path)) {
            return path;
        }
    }
    return 0;
}

void float_search::copy_codeword(std::size_t path, std::uint64_t* words) const
{
    const std::size_t n = d_code.n();
    std::fill_n(words, d_word.size(), 0);
    for (std::size_t position = 0; position < n; ++position) {
        words[position / 64] ^=
            static_cast<std::uint64_t>(d_signs[position * d_lanes + path] < 0)
            << (position % 64);
    }
}

} // namespace gr::gcd
