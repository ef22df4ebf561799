// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/lane_search.h"

#include "guessing/truncation.h"
#include "support/numbers.h"

#include <algorithm>
#include <memory>
#include <numeric>

namespace gr::gcd {
namespace {

lane_search::entry_points entry_points_for(instruction_set instructions)
{
    switch (instructions) {
#if defined(__x86_64__)
    case instruction_set::avx2:
        return { avx2::search_lanes, avx2::search_lone_frame };
    case instruction_set::avx512:
        return { avx512::search_lanes, avx512::search_lone_frame };
#elif defined(__aarch64__)
    case instruction_set::neon:
        return { neon::search_lanes, neon::search_lone_frame };
#endif
    default:
        return { generic::search_lanes, generic::search_lone_frame };
    }
}

std::size_t group_for(std::size_t list_size)
{
    return list_size == 1 ? 1 : std::max<std::size_t>(next_power_of_two(list_size), 4);
}

} // namespace

bool suits_lanes(const mother_code& code,
                 const pruned_tree& tree,
                 const decoder_options& options)
{
    const std::size_t dimension = tree[0].dimension;
    const bool truncated =
        has_soft_truncation(options) ||
        (options.max_queries != 0U && options.max_queries < options.list_size);
    // Such a list is exactly maximum-likelihood, which rounding would spoil.
    const bool lists_every_word = holds_every_word(*options.list_size, dimension);
    // Below a rate of 1/128, LLRs add up to more than the lanes let a bit weigh.
    const bool rate_too_low = code.n() > 128 * dimension;
    // Longer codes have their metrics normalised, which loses the paths' probabilities.
    // Lists past batch_lanes would each need a copy of the search, slow to compile.
    const bool takes_soft_output =
        code.n() <= 1024 && *options.list_size > 1 && *options.list_size <= batch_lanes;
    return options.precision == precision::automatic &&
           kernels_named(options.kernels).has_16_bit_lanes && !truncated &&
           (!options.soft_output || takes_soft_output) &&
           options.crc_mode == crc_mode::select && options.leaf_list_sizes.empty() &&
           !lists_every_word && !rate_too_low &&
           std::all_of(tree.begin(), tree.end(), [](const tree_node& node) {
               return node.right != 0 || is_fast_leaf(node);
           });
}

lane_search::lane_search(const mother_code& code,
                         const pruned_tree& tree,
                         std::size_t list_size,
                         const kernel_set& kernels,
                         const float* signs)
    : d_n(code.n()),
      d_quantizer(code, list_size, kernels, signs),
      d_search(entry_points_for(kernels.instructions)),
      d_capacity(std::max<std::size_t>(1, batch_lanes / group_for(list_size))),
      d_plan(code, tree)
{
    d_job.tree = d_plan.tree.data();
    d_job.register_plan = d_plan.values.data();
    d_job.register_rows = d_plan.rows;
    d_job.group = group_for(list_size);
    d_job.list_size = list_size;

    const gf2_matrix& checks = code.crc_checks();
    d_job.check_count = checks.rows();
    d_job.check_stride = 4 * checks.row_words();
    d_crc_checks.resize(checks.rows() * d_job.check_stride);
    for (std::size_t at = 0; at < d_crc_checks.size(); ++at) {
        d_crc_checks[at] =
            static_cast<std::uint16_t>(checks.row(0)[at / 4] >> (at % 4 * 16));
    }
    d_job.crc_checks = d_crc_checks.data();

    // VOLK aligns for the registers that it uses, which may be narrower than ours.
    const std::size_t lanes = d_capacity * d_job.group;
    const std::size_t channel = round_up(3 * d_capacity * d_n + 2 * lanes, lanes);
    const std::size_t codewords = 4 * words_for(d_n) * lanes;
    d_memory.resize(channel + d_n * lanes + codewords + (4 + d_plan.rows) * lanes + 64);
    void* start = d_memory.data();
    std::size_t space = d_memory.size() * sizeof(std::uint16_t);
    d_job.scratch = static_cast<std::uint16_t*>(std::align(64, 1, start, space));
    d_job.codewords = d_job.scratch + d_n * lanes;
    d_job.metrics = d_job.codewords + codewords;
    d_job.crc_failed = d_job.metrics + lanes;
    d_job.closest = d_job.crc_failed + lanes;
    d_job.queries = d_job.closest + lanes;
    d_job.registers = d_job.queries + lanes;
    d_job.channel =
        reinterpret_cast<std::int16_t*>(d_job.registers + d_plan.rows * lanes);
}

void lane_search::weigh_paths(const std::vector<leaf_code>& leaves)
{
    d_constraints_left = d_n;
    for (const leaf_code& leaf : leaves) {
        if (leaf.generator.rows() > 0) {
            d_constraints_met.push_back(
                static_cast<float>(d_constraints_left - leaf.constraints_ahead));
            d_constraints_left = leaf.constraints_ahead;
        }
    }
    d_job.constraints_met = d_constraints_met.data();
    d_job.pruned = d_pruned.data();
    d_job.pruned_from = d_pruned_from.data();
}

float lane_search::load(std::size_t slot, const float* soft, float ceiling)
{
    std::int16_t* const llrs = d_job.channel + slot * d_n;
    return d_constraints_met.empty()
               ? d_quantizer.quantize(llrs, soft, ceiling)
               : d_quantizer.quantize_true_llrs(llrs, soft, steps_per_nat);
}

double lane_search::pruned_cost(std::size_t path) const
{
    const float* const masses = &d_pruned[d_first_lane / 2];
    const double mass =
        std::max(std::accumulate(masses, masses + d_job.group / 2, 0.0), 0.0);
    const int lead = d_pruned_from[d_first_lane] - d_job.metrics[d_first_lane + path];
    return static_cast<double>(d_constraints_left) * nats_per_bit +
           lead / double{ steps_per_nat } - std::log(mass);
}

void lane_search::run(std::size_t frames)
{
    if (frames == 1 && d_job.group == 1 && d_plan.rows == 0 && d_n >= 64) {
        d_job.lanes = 1;
        return d_search.lone(d_job);
    }
    const std::size_t narrow = std::max(narrowest_lanes, d_job.group);
    d_job.lanes = frames * d_job.group <= narrow && d_constraints_met.empty()
                      ? narrow
                      : batch_lanes;
    // Clean frames in the idle slots keep them from prolonging any leaf.
    std::fill(d_job.channel + frames * d_n,
              d_job.channel + d_job.lanes / d_job.group * d_n,
              quantized_certainty);
    d_search.many(d_job);
}

bool lane_search::was_close(std::size_t best) const
{
    const std::uint16_t* const metrics = d_job.metrics + d_first_lane;
    const std::uint16_t* const failed = d_job.crc_failed + d_first_lane;
    const std::size_t size = d_job.list_size;
    // The first and last of many paths differ in more bits, each of which was rounded.
    const int rounding = size < 4 ? poorly_resolved : 3 * poorly_resolved;
    if (d_job.closest[d_first_lane + size - 1] < rounding) {
        return true;
    }
    std::size_t level = 0;
    for (std::size_t path = 0; failed[best] == 0 && path < size; ++path) {
        level += static_cast<std::size_t>(
            failed[path] == 0 && metrics[path] < metrics[best] + poorly_resolved);
    }
    return level > 1;
}

std::size_t lane_search::size() const
{
    const std::uint16_t* const metrics = d_job.metrics + d_first_lane;
    return std::find(metrics + 1, metrics + d_job.list_size, no_path) - metrics;
}

std::size_t lane_search::best() const
{
    std::uint32_t least = ~0U;
    for (std::uint32_t path = 0; path < d_job.list_size; ++path) {
        const std::uint32_t metric = d_job.metrics[d_first_lane + path];
        const std::uint32_t failed = d_job.crc_failed[d_first_lane + path];
        least = std::min(least,
                         (failed | static_cast<std::uint32_t>(metric == no_path)) << 24 |
                             metric << 8 | path);
    }
    return least & 0xffU;
}

void lane_search::copy_codeword(std::size_t path, std::uint64_t* words) const
{
    const std::size_t lanes = d_job.lanes;
    const std::uint16_t* bits = d_job.codewords + d_first_lane + path;
    for (std::size_t word = 0; word < words_for(d_n); ++word, bits += 4 * lanes) {
        words[word] = bits[0] | std::uint64_t{ bits[lanes] } << 16 |
                      std::uint64_t{ bits[2 * lanes] } << 32 |
                      std::uint64_t{ bits[3 * lanes] } << 48;
    }
    if (d_n < 64) {
        words[0] &= (std::uint64_t{ 1 } << d_n) - 1;
    }
}

std::uint64_t lane_search::queries() const
{
    const std::uint16_t* const counts = d_job.queries + d_first_lane;
    return std::accumulate(counts, counts + d_job.group, std::uint64_t{ 0 });
}

} // namespace gr::gcd
