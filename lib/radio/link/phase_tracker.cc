// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/phase_tracker.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <cfloat>

namespace gr::gcd::radio {

namespace {

//! In nats. Half LLRs are clipped to this range, in which VOLK's series for tanh holds.
constexpr float largest_tanh_argument = 4.0F;
//! Es/N0 is limited to 30 dB either way, so that the LLRs stay finite.
constexpr double least_relative_noise = 1e-3;
constexpr double most_relative_noise = 1e3;

} // namespace

double phase_tracker::run(const samples& symbols, std::size_t pace, float* llrs)
{
    // For each pace, the time constant of the phase's average in each pass, in symbols.
    // Longer ones remove more noise, and shorter ones follow faster. Later passes have
    // the data to help, so they can be shorter. Tuned by trial.
    static const std::array<std::vector<float>, paces> memories{
        { { 400, 250 }, { 80, 50, 40, 35, 35 }, { 24, 14, 10, 8 } }
    };
    d_expected.assign(d_format.known.begin(), d_format.known.end());
    float es_n0 = 0;
    for (const float memory : memories.at(pace)) {
        if (es_n0 > 0) {
            update_expected_symbols();
        }
        derotate(symbols, memory);
        es_n0 = compute_half_llrs();
    }
    for (std::size_t bit = 0; bit < d_format.code_bits; ++bit) {
        llrs[bit] = 2 * d_half_llrs[bit] * d_format.whitening[bit];
    }
    return 10 * std::log10(es_n0);
}

void phase_tracker::derotate(const samples& symbols, float memory)
{
    const std::size_t count = symbols.size();
    d_carrier.resize(count);
    d_aligned.resize(count);
    volk_32fc_x2_multiply_conjugate_32fc(
        d_aligned.data(), symbols.data(), d_expected.data(), count);
    // A symbol is left out of its own phase estimate, or its noise would bias that.
    const float kept = 1 - 1 / memory;
    sample before;
    for (std::size_t at = 0; at < count; ++at) {
        d_carrier[at] = before;
        before = before * kept + d_aligned[at];
    }
    sample after;
    for (std::size_t at = count; at-- > 0;) {
        const sample carrier = d_carrier[at] + after;
        after = after * kept + d_aligned[at];
        d_aligned[at] = times(
            symbols[at], std::conj(carrier) / std::sqrt(power_of(carrier) + FLT_MIN));
    }
}

float phase_tracker::compute_half_llrs()
{
    double sum = 0;
    double energy = 0;
    for (std::size_t at = 0; at < d_aligned.size(); ++at) {
        const float sign = d_format.known[at];
        sum += sign * d_aligned[at].real();
        energy += sign * sign * power_of(d_aligned[at]);
    }
    const auto known = static_cast<double>(d_aligned.size() - d_format.data_at.size());
    const double amplitude = std::max(sum / known, 1e-30);
    const double noise = std::clamp(energy / known / (amplitude * amplitude) - 1,
                                    least_relative_noise,
                                    most_relative_noise);

    const std::size_t bits = d_format.bits_per_symbol;
    const auto scale = static_cast<float>(2 / (noise * amplitude * std::sqrt(bits)));
    d_half_llrs.resize(d_format.whitening.size());
    for (std::size_t index = 0; index < d_format.data_at.size(); ++index) {
        const sample level = d_aligned[d_format.data_at[index]] * scale;
        d_half_llrs[bits * index + bits - 1] = level.imag();
        d_half_llrs[bits * index] = level.real();
    }
    return static_cast<float>(1 / noise);
}

void phase_tracker::update_expected_symbols()
{
    for (float& level : d_half_llrs) {
        level = std::min(std::max(-largest_tanh_argument, level), largest_tanh_argument);
    }
    volk_32f_tanh_32f(d_half_llrs.data(), d_half_llrs.data(), d_half_llrs.size());
    for (std::size_t index = 0; index < d_format.data_at.size(); ++index) {
        d_expected[d_format.data_at[index]] =
            d_format.bits_per_symbol == 1
                ? sample(d_half_llrs[index])
                : sample(d_half_llrs[2 * index], d_half_llrs[2 * index + 1]) *
                      std::sqrt(0.5F);
    }
}

} // namespace gr::gcd::radio
