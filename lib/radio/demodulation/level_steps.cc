// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/level_steps.h"

#include "radio/demodulation/symbol_clock.h"

#include <cmath>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! In samples, to each side of a step. Line codes leave no run of equal bits this long.
constexpr std::size_t step_half_width = 48 * samples_per_symbol;
//! A power ratio of 15 dB. The local means cope with smaller steps.
constexpr double least_step = 30;

//! The louder side's power over the quieter one's, for a step before each sample.
series steps_in(const series& wave)
{
    // Slopes measure the level whatever the offset.
    series slopes(wave.size());
    for (std::size_t at = 1; at + 1 < wave.size(); ++at) {
        slopes[at] = std::pow(wave[at + 1] - wave[at - 1], 2);
    }
    series sums(wave.size() + 1);
    std::partial_sum(slopes.begin(), slopes.end(), sums.begin() + 1);
    // Less than this is lost in rounding the sums.
    const double floor = 1e-12 * sums.back();
    series steps(wave.size());
    for (std::size_t at = step_half_width; at + step_half_width <= wave.size(); ++at) {
        const double before = sums[at] - sums[at - step_half_width] + floor;
        const double after = sums[at + step_half_width] - sums[at] + floor;
        steps[at] = ratio_or_zero(std::max(before, after), std::min(before, after));
    }
    return steps;
}

void standardise(double* first, double* end)
{
    const auto count = static_cast<double>(end - first);
    const double mean = std::accumulate(first, end, 0.) / count;
    std::transform(first, end, first, [=](double value) { return value - mean; });
    const double spread = std::sqrt(std::inner_product(first, end, first, 0.) / count);
    std::transform(
        first, end, first, [=](double value) { return ratio_or_zero(value, spread); });
}

} // namespace

series without_level_steps(series wave)
{
    series steps = steps_in(wave);
    std::vector<std::size_t> cuts{ 0, wave.size() };
    for (auto largest = std::max_element(steps.begin(), steps.end());
         *largest >= least_step;
         largest = std::max_element(steps.begin(), steps.end())) {
        cuts.push_back(largest - steps.begin());
        std::fill(largest - step_half_width, largest + step_half_width, 0);
    }
    std::sort(cuts.begin(), cuts.end());
    for (std::size_t at = 1; cuts.size() > 2 && at < cuts.size(); ++at) {
        standardise(wave.data() + cuts[at - 1], wave.data() + cuts[at]);
    }
    return wave;
}

} // namespace gr::gcd::radio
