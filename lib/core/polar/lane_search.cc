// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/lane_search.h"

#include "core/kernels/instruction_sets.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>

namespace gr::gcd {

#define GCD_DECLARE_SEARCHES(isa, name, runs)    \
    namespace isa {                              \
    void search_lanes(const lane_job& job);      \
    void search_lone_frame(const lane_job& job); \
    }
GCD_FOR_EACH_INSTRUCTION_SET(GCD_DECLARE_SEARCHES)

namespace {

//! Null for the set "volk", which has no lanes.
const lane_kernels* lane_kernels_of(const std::string& set)
{
#define GCD_SEARCHES(isa, name, runs) \
    { name, { isa::search_lanes, isa::search_lone_frame } },
    static const std::map<std::string, lane_kernels> all{ GCD_FOR_EACH_INSTRUCTION_SET(
        GCD_SEARCHES) };
    const auto found = all.find(set);
    return found == all.end() ? nullptr : &found->second;
}

std::size_t group_for(std::size_t list_size, bool soft_output)
{
    return list_size == 1 && !soft_output
               ? 1
               : std::max<std::size_t>(next_power_of_two(list_size), 4);
}

} // namespace

bool asks_for_floats(const decoder_options& options)
{
    return options.precision != precision::automatic ||
           lane_kernels_of(kernels_named(options.kernels).name) == nullptr;
}

const char* obstacle_to_lanes(const mother_code& code,
                              const pruned_tree& tree,
                              const decoder_options& options)
{
    const auto suits_lanes = [](const tree_node& node) {
        return node.right != 0 || is_fast_leaf(node);
    };
    if (options.crc_mode == crc_mode::fold) {
        return "the CRC is folded into the search";
    }
    if (!options.leaf_list_sizes.empty()) {
        return "leaf_list_sizes is set";
    }
    if (!std::all_of(tree.begin(), tree.end(), suits_lanes)) {
        return "the tree has leaves that tree=fast would split";
    }
    if (holds_every_word(*options.list_size, tree[0].dimension)) {
        return "the list holds every codeword, and rounding would spoil its exact result";
    }
    // LLRs then add up to more than the lanes let a bit weigh.
    return code.n() > 128 * tree[0].dimension ? "the code's rate is below 1/128"
                                              : nullptr;
}

lane_search::lane_search(const mother_code& code,
                         const pruned_tree& tree,
                         const decoder_options& options,
                         const lane_quantizer& quantizer)
    : d_n(code.n()),
      d_quantizer(quantizer),
      d_kernels(*lane_kernels_of(kernels_named(options.kernels).name)),
      d_plan(code, tree),
      d_byte_signs(quantizer.signs(), quantizer.signs() + d_n)
{
    d_job.byte_signs = d_byte_signs.data();
    d_job.tree = d_plan.tree.data();
    d_job.register_plan = d_plan.values.data();
    d_job.register_rows = d_plan.rows;
    d_job.list_size = *options.list_size;
    d_job.group = group_for(d_job.list_size, options.soft_output);
    d_capacity = std::max<std::size_t>(1, batch_lanes / d_job.group);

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
    d_job.fall_since_pruning = d_fall.data();
}

float lane_search::load(std::size_t slot, const received_frame& frame, float ceiling)
{
    d_bytes[slot] = nullptr;
    std::int16_t* const llrs = d_job.channel + slot * d_n;
    return d_steps[slot] =
               d_constraints_met.empty()
                   ? d_quantizer.quantize(llrs, frame, ceiling)
                   : d_quantizer.quantize_true_llrs(llrs, frame.soft(), steps_per_nat);
}

double lane_search::pruned_cost(std::size_t path) const
{
    const float* const masses = &d_pruned[d_first_lane / 2];
    const double mass = std::max(
        std::accumulate(masses, masses + std::min(d_job.group, batch_lanes) / 2, 0.0),
        0.0);
    const int metric = d_fall[d_first_lane] + d_job.metrics[d_first_lane + path];
    return static_cast<double>(d_constraints_left) * nats_per_bit -
           metric / double{ steps_per_nat } - std::log(mass);
}

void lane_search::place_bytes(std::size_t frames)
{
    if (frames == batch_lanes && d_n >= 64) {
        d_job.bytes = d_bytes.data();
        return;
    }
    for (std::size_t slot = 0; slot < frames; ++slot) {
        std::transform(d_byte_signs.begin(),
                       d_byte_signs.end(),
                       d_bytes[slot],
                       d_job.channel + slot * d_n,
                       std::multiplies<>());
    }
}

void lane_search::run(std::size_t frames)
{
    d_job.bytes = nullptr;
    d_job.far_enough = d_keeps_closest ? no_path : rounding();
    if (d_bytes[0] != nullptr) {
        place_bytes(frames);
    }
    if (frames == 1 && d_job.group == 1 && d_plan.rows == 0 && d_n >= 64) {
        d_job.lanes = 1;
        return d_kernels.search_lone_frame(d_job);
    }
    const std::size_t narrow = std::max(narrowest_lanes, d_job.group);
    d_job.lanes = frames * d_job.group <= narrow && d_constraints_met.empty()
                      ? narrow
                      : d_capacity * d_job.group;
    // Clean frames in the idle slots keep them from prolonging any leaf.
    std::fill(d_job.channel + frames * d_n,
              d_job.channel + d_job.lanes / d_job.group * d_n,
              quantized_certainty);
    d_kernels.search(d_job);
}

bool lane_search::was_close(std::size_t best) const
{
    const std::uint16_t* const metrics = d_job.metrics + d_first_lane;
    const std::uint16_t* const failed = d_job.crc_failed + d_first_lane;
    const std::size_t size = d_job.list_size;
    // The first and last of many paths differ in more bits, each of which was rounded.
    const int too_close = size < 4 ? poorly_resolved : 3 * poorly_resolved;
    if (d_job.closest[d_first_lane] < too_close) {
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
    // Lanes fill in order, so one before the last path holds a path too.
    std::size_t paths = d_job.list_size;
    while (paths > 1 && d_job.metrics[d_first_lane + paths - 1] == no_path) {
        --paths;
    }
    return paths;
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
    for (std::size_t word = 0, count = words_for(d_n); word < count;
         ++word, bits += 4 * lanes) {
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
