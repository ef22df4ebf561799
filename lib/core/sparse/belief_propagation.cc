// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sparse/belief_propagation.h"

#include "core/sparse/waterfall_scale.h"
#include "core/support/errors.h"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

namespace gr::gcd {
namespace {

//! From 15 to 50, these rounds changed the time but not the frames lost.
constexpr std::size_t rounds_across_frames = 30;
//! Layered rounds do about twice the work of flooding ones.
constexpr std::size_t rounds_across_scales = 50;
//! On average. With 17 checks on each bit, min-sum often ended at a wrong codeword.
constexpr std::size_t most_checks_for_min_sum = 8;
//! For min-sum. From 64 to 256, the steps of the mean magnitude lost the same frames.
constexpr float steps_of_mean = 128;
// The lanes of sum-product have 0.65 to 2.06 times the scale of the waterfall. Alone, 1
// was best at a rate of 0.84, and 1.2 at rates of 1/5 and 1/8, where 0.8 lost far more.
constexpr float lowest_scale = 0.65F;
constexpr float scale_ratio = 1.08F;
constexpr std::size_t central_lane = vector_length / 2;

constexpr unsigned all_lanes = (1U << vector_length) - 1;

template <typename Visit>
void for_each_lane(std::uint64_t lanes, Visit visit)
{
    for_each_one(&lanes, 1, visit);
}

} // namespace

belief_propagation::belief_propagation(const sparse_checks& checks,
                                       std::size_t dimension,
                                       const decoder_options& options)
    : d_kernels(kernels_named(options.kernels)),
      d_positions(checks.positions),
      d_bits(round_up(checks.bits, 64)),
      d_dimension(dimension),
      d_suits_min_sum(checks.members.size() <= most_checks_for_min_sum * checks.bits),
      d_signs_of_input(round_up(d_positions, vector_length),
                       options.positive_means == 1 ? -1 : 1),
      d_quantized(checks.bits),
      d_beliefs(d_bits * vector_length),
      d_messages(checks.members.size() * vector_length),
      d_signs(d_bits),
      d_word(words_for(d_positions)),
      d_mean_beliefs(d_positions)
{
    // Loops of one length after another are predicted, and so run faster.
    std::map<std::size_t, std::vector<std::uint32_t>> by_degree;
    auto first = checks.members.begin();
    for (const std::uint32_t end : checks.ends) {
        const auto last = checks.members.begin() + end;
        if (last != first) {
            std::copy(first, last, std::back_inserter(by_degree[last - first]));
        }
        first = last;
    }
    for (const auto& [degree, members] : by_degree) {
        d_members.insert(d_members.end(), members.begin(), members.end());
        d_runs.push_back({ degree, members.size() / degree });
    }
}

std::vector<std::string> belief_propagation::steps() const
{
    return {
        fmt::format("{} on the sparse checks, for up to {} rounds",
                    d_suits_min_sum ? "min-sum" : "sum-product",
                    rounds_across_frames),
        fmt::format(
            "if that finds no codeword: sum-product at {} scales, for up to {} rounds",
            vector_length,
            rounds_across_scales)
    };
}

belief_lanes belief_propagation::lanes()
{
    return { d_members.data(), d_runs.data(),    d_runs.size(),     d_positions,
             d_bits,           d_beliefs.data(), d_messages.data(), d_signs.data() };
}

void belief_propagation::run(const engine::jobs& batch, const listener& on_end)
{
    d_unsolved.clear();
    run_across_frames(batch, on_end);
    for (search_job* const job : d_unsolved) {
        on_end(*job, run_across_scales(*job) ? nullptr : d_mean_beliefs.data());
    }
}

void belief_propagation::run_across_frames(const engine::jobs& batch,
                                           const listener& on_end)
{
    const belief_kernels& kernels = *d_kernels.belief;
    std::array<search_job*, vector_length> jobs{};
    std::array<std::size_t, vector_length> rounds{};
    auto next = batch.begin();
    for (unsigned open = 0; open != 0 || next != batch.end();) {
        unsigned fresh = 0;
        for_each_lane(all_lanes & ~open, [&](std::size_t lane) {
            if (next != batch.end()) {
                jobs[lane] = *next++;
                rounds[lane] = 0;
                quantize_at_one_scale(jobs[lane]->frame);
                fill_lane(lane);
                fresh |= 1U << lane;
            }
        });
        (d_suits_min_sum ? kernels.min_sum : kernels.sum_product)(lanes(), fresh);
        const unsigned solved = kernels.find_codewords(lanes(), open | fresh);
        for_each_lane(solved, [&](std::size_t lane) {
            kernels.read_word(jobs[lane]->best.word.data(), lanes(), lane);
            on_end(*jobs[lane], nullptr);
        });
        open = (open | fresh) & ~solved;
        for_each_lane(open, [&](std::size_t lane) {
            if (++rounds[lane] == rounds_across_frames) {
                d_unsolved.push_back(jobs[lane]);
                open ^= 1U << lane;
            }
        });
    }
}

bool belief_propagation::run_across_scales(search_job& job)
{
    const belief_kernels& kernels = *d_kernels.belief;
    std::array<float, vector_length> scales{};
    float scale = lowest_scale_for(job.frame);
    for (std::size_t lane = 0; lane < vector_length; ++lane, scale *= scale_ratio) {
        quantize(job.frame, scales[lane] = scale);
        fill_lane(lane);
    }
    std::fill(d_mean_beliefs.begin(), d_mean_beliefs.end(), 0);
    for (std::size_t round = 0; round < rounds_across_scales; ++round) {
        kernels.sum_product(lanes(), round == 0 ? all_lanes : 0);
        if (const unsigned solved = kernels.find_codewords(lanes(), all_lanes)) {
            take_lightest(job, solved);
            return true;
        }
        // Where it fails, its beliefs swing. Their mean is steadier.
        for (std::size_t at = 0; at < d_positions; ++at) {
            d_mean_beliefs[at] += d_beliefs[at * vector_length + central_lane];
        }
    }
    for (float& belief : d_mean_beliefs) {
        belief = belief / rounds_across_scales / scales[central_lane];
    }
    return false;
}

void belief_propagation::take_lightest(search_job& job, unsigned solved)
{
    float lightest = no_bound;
    for_each_lane(solved, [&](std::size_t lane) {
        d_kernels.belief->read_word(d_word.data(), lanes(), lane);
        const float weight = job.frame.weight_of_codeword(d_word.data());
        if (weight < lightest) {
            lightest = weight;
            job.best.word = d_word;
        }
    });
}

void belief_propagation::quantize_at_one_scale(const received_frame& frame)
{
    if (d_suits_min_sum) {
        const magnitude_tally& sizes = frame.magnitudes();
        const float scale =
            std::min(steps_of_mean / mean_of(sizes), std::numeric_limits<float>::max());
        const std::size_t unresolved = sizes.below + sizes.above - quantize(frame, scale);
        // If they are many, a few huge values have taken the range from those that
        // decide.
        if (4 * unresolved <= d_positions - d_dimension) {
            return;
        }
    }
    quantize(frame, lowest_scale_for(frame));
}

float belief_propagation::lowest_scale_for(const received_frame& frame) const
{
    return waterfall_scale(frame, d_dimension) * belief_steps_per_nat * lowest_scale;
}

int belief_propagation::quantize(const received_frame& frame, float scale)
{
    return d_kernels.frame->quantize(
        d_quantized.data(), frame.soft(), d_signs_of_input.data(), d_positions, scale);
}

void belief_propagation::fill_lane(std::size_t lane)
{
    std::int16_t* to = &d_beliefs[lane];
#pragma GCC unroll 8
    for (const std::int16_t value : d_quantized) {
        *to = value;
        to += vector_length;
    }
}

} // namespace gr::gcd
