// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! In nats. Outliers have the density e^-outlier_cost / |value|, which favours no scale.
constexpr float outlier_cost = 7;
constexpr float log_of_root_two_pi = 0.918938533F;
constexpr float log_of_two = 0.693147181F;

//! In nats. Weights are cut off before they or their ratios become subnormal, and slow.
constexpr float largest_weighed_cost = 72;
//! Up to this LLR, the cut is lost in rounding, and all bits can share their weights.
constexpr float largest_shared_gap = 54;

GCD_INLINE floats weight_of(const floats& costs)
{
    return exp_of_minus(min(costs, floats::all(largest_weighed_cost)));
}

//! How far each value lies above the level of this \p rank.
template <std::size_t Bits>
GCD_INLINE floats miss_of(const floats& values, const floats& units, std::size_t rank)
{
    return values - units * (static_cast<float>(2 * rank + 1) - (1U << Bits));
}

template <std::size_t Bits>
void demap_levels(float* llrs, const float* values, const float* units, std::size_t count)
{
    constexpr std::size_t levels = 1U << Bits;
    for (std::size_t first = 0; first < count; first += vector_length) {
        floats costs[levels]; // by label
        floats least = floats::all(certainty);
#pragma GCC unroll 16
        for (std::size_t rank = 0; rank < levels; ++rank) {
            const floats miss = miss_of<Bits>(
                floats::load(values + first), floats::load(units + first), rank);
            costs[label_of_rank(rank)] = miss * miss * 0.5F;
            least = min(least, costs[label_of_rank(rank)]);
        }
        floats weights[levels];
        for (std::size_t label = 0; label < levels; ++label) {
            weights[label] = weight_of(costs[label] - least);
        }
        float found[Bits][vector_length];
#pragma GCC unroll 4
        for (std::size_t bit = 0; bit < Bits; ++bit) {
            const auto side_of = [=](std::size_t label) {
                return label >> (Bits - 1 - bit) & 1;
            };
            floats lightest[2]{ floats::all(certainty), floats::all(certainty) };
#pragma GCC unroll 16
            for (std::size_t label = 0; label < levels; ++label) {
                lightest[side_of(label)] = min(lightest[side_of(label)], costs[label]);
            }
            const auto log_ratio = [&](auto weight) {
                floats sums[2]{ floats::all(0), floats::all(0) };
#pragma GCC unroll 16
                for (std::size_t label = 0; label < levels; ++label) {
                    sums[side_of(label)] = sums[side_of(label)] + weight(label);
                }
                return logarithm(sums[1] / sums[0]);
            };
            const floats gap = lightest[0] - lightest[1];
            if (lanes_below(floats::all(largest_shared_gap), without_signs(gap)) == 0) {
                log_ratio([&](std::size_t label) {
                    return weights[label];
                }).store(found[bit]);
            } else {
                const auto own_weight = [&](std::size_t label) {
                    return weight_of(costs[label] - lightest[side_of(label)]);
                };
                (gap + log_ratio(own_weight)).store(found[bit]);
            }
        }
        for (std::size_t lane = 0; lane < vector_length; ++lane) {
            for (std::size_t bit = 0; bit < Bits; ++bit) {
                llrs[(first + lane) * Bits + bit] = found[bit][lane];
            }
        }
    }
}

template <std::size_t Bits>
level_fit
fit_levels(const float* values, std::size_t count, float scale, float unit, float limit)
{
    constexpr std::size_t levels = 1U << Bits;
    const floats zero = floats::all(0);
    const floats one = floats::all(1);
    const floats units = floats::all(unit);
    const floats limits = floats::all(limit);
    floats cost = zero;
    floats by_unit = zero;
    floats by_noise = zero;
    floats inliers = zero;
    floats outliers = zero;
    for (std::size_t first = 0; first < count; first += vector_length) {
        const floats size = without_signs(floats::load(values + first) * scale);
        const floats inlier = if_less(size, limits, one, zero);
        const floats outlier = if_less(limits, size, one, zero);
        const floats value = min(size, limits);
        floats least = floats::all(certainty);
        for (std::size_t rank = levels / 2; rank < levels; ++rank) {
            const floats miss = miss_of<Bits>(value, units, rank);
            least = min(least, miss * miss);
        }
        floats sum = zero;
        floats misses = zero;
        floats squares = zero;
        for (std::size_t rank = 0; rank < levels; ++rank) {
            const floats miss = miss_of<Bits>(value, units, rank);
            const floats weight = weight_of((miss * miss - least) * 0.5F);
            sum = sum + weight;
            misses = misses + weight * miss;
            squares = squares + weight * (miss * miss);
        }
        const floats share = inlier / sum;
        const floats log =
            logarithm(if_less(limits, size, min(size, floats::all(certainty)), sum));
        cost = cost + outlier * (log + outlier_cost) +
               inlier * (least * 0.5F - log + (Bits * log_of_two + log_of_root_two_pi));
        by_unit = by_unit + (value * misses - squares) * share;
        by_noise = by_noise + (squares * share - inlier);
        inliers = inliers + inlier;
        outliers = outliers + outlier;
    }
    return {
        total(cost), total(by_unit), total(by_noise), total(inliers), total(outliers)
    };
}

void demap_any_levels(float* llrs,
                      const float* values,
                      const float* units,
                      std::size_t count,
                      std::size_t bits)
{
    static constexpr decltype(&demap_levels<1>) by_bits[most_bits_per_axis]{
        demap_levels<1>, demap_levels<2>, demap_levels<3>, demap_levels<4>
    };
    by_bits[bits - 1](llrs, values, units, count);
}

level_fit fit_any_levels(const float* values,
                         std::size_t count,
                         float scale,
                         float unit,
                         float limit,
                         std::size_t bits)
{
    static constexpr decltype(&fit_levels<1>) by_bits[most_bits_per_axis]{
        fit_levels<1>, fit_levels<2>, fit_levels<3>, fit_levels<4>
    };
    return by_bits[bits - 1](values, count, scale, unit, limit);
}

} // namespace

extern const level_kernels level{ demap_any_levels, fit_any_levels };

} // namespace gr::gcd::GCD_ISA
