// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/symbol_sampler.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t preamble = burst_format::preamble;
constexpr std::size_t postamble = burst_format::postamble;
//! 300 ppm, the limit that docs/radio-link.md states.
constexpr double largest_clock_error = 300e-6;
//! The matched filter's branches per sample.
constexpr std::size_t matched_filter_branches = 32;
//! The pulse has 45 taps, which are padded to whole SIMD registers.
constexpr std::size_t padded_taps = 48;
//! Symbols over which a noisy oscillator still holds its phase.
constexpr std::size_t coherent_symbols = 128;
//! In samples to each side. preamble_finder has found the start to about a sample, and
//! the peak needs a neighbour on each side.
constexpr std::size_t preamble_timing_range = 3;
//! Trial frequencies for each 1 / (the burst's length). More take longer, and fewer make
//! the interpolation of the peak less exact.
constexpr double frequency_oversampling = 6.0;

} // namespace

symbol_sampler::symbol_sampler(const burst_format& format)
    : d_format(format),
      d_largest_shift(burst_format::step +
                      static_cast<std::size_t>(largest_clock_error * burst_format::step *
                                               static_cast<double>(format.length())))
{
    for (std::size_t fraction = 0; fraction < matched_filter_branches; ++fraction) {
        const std::vector<float> taps =
            pulse(burst_format::pulse_half_width,
                  static_cast<double>(fraction) / matched_filter_branches);
        d_filters.emplace_back(taps.begin(), taps.end()).resize(padded_taps);
    }
}

double symbol_sampler::run(const sample* start, double frequency, samples& symbols)
{
    d_mixed.resize(samples_before() + samples_after());
    mix(d_mixed.data(), start - samples_before(), d_mixed.size(), -frequency);
    // Only now is the level known from which a pulse stands out. On the stream, a strong
    // burst would begin just as a pulse does.
    d_damper.damp(d_mixed.data(), d_mixed.size());

    // Timing at both ends gives the clock error too.
    const std::size_t length = d_format.length();
    const double early = lateness(0, preamble, preamble_timing_range);
    const double late = lateness(length - postamble, postamble, d_largest_shift);
    const double drift =
        (late - early) / (static_cast<double>(length) - (preamble + postamble) / 2.0);
    const auto half_width = static_cast<double>(d_largest_shift);
    symbols.resize(length);
    for (std::size_t index = 0; index < length; ++index) {
        const auto place = static_cast<double>(index);
        symbols[index] =
            at(burst_format::step * place +
               std::clamp(
                   early + drift * (place - preamble / 2.0), -half_width, half_width));
    }
    const double remaining = remaining_frequency(symbols);
    mix(symbols.data(), symbols.data(), length, -remaining);
    return frequency + remaining / burst_format::step;
}

sample symbol_sampler::at(double time) const
{
    const auto place = static_cast<std::size_t>(
        (time + static_cast<double>(samples_before() - burst_format::pulse_half_width)) *
        matched_filter_branches);
    const volk::vector<float>& taps = d_filters[place % matched_filter_branches];
    sample sum;
    volk_32fc_32f_dot_prod_32fc(
        &sum, &d_mixed[place / matched_filter_branches], taps.data(), taps.size());
    return sum;
}

double symbol_sampler::lateness(std::size_t first,
                                std::size_t count,
                                std::size_t half_width) const
{
    // Correlating before filtering needs the filter only once for each offset.
    const volk::vector<float>& taps = d_filters[0];
    std::vector<float> matches(2 * half_width + 1);
    for (std::size_t part = first; part < first + count; part += coherent_symbols) {
        samples correlated(matches.size() + taps.size() - 1);
        for (std::size_t index = part; index < part + coherent_symbols; ++index) {
            const sample* const near =
                &d_mixed[samples_before() + burst_format::step * index - half_width -
                         burst_format::pulse_half_width];
            const float sign = d_format.known[index];
            for (std::size_t offset = 0; offset < correlated.size(); ++offset) {
                correlated[offset] += sign * near[offset];
            }
        }
        for (std::size_t offset = 0; offset < matches.size(); ++offset) {
            sample sum;
            volk_32fc_32f_dot_prod_32fc(
                &sum, &correlated[offset], taps.data(), taps.size());
            matches[offset] += std::abs(sum);
        }
    }
    return peak_of(matches) - static_cast<double>(half_width);
}

double symbol_sampler::remaining_frequency(const samples& symbols) const
{
    // Adding symbols in groups first shortens each trial. The trial frequencies turn a
    // group by about 1/16 of a cycle at most, which loses little.
    constexpr std::size_t summed = 32;
    samples sums(symbols.size() / summed + 1);
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        sums[index / summed] += symbols[index] * d_format.known[index];
    }
    // The preamble's FFT has given the frequency to within half of its resolution.
    const double spacing =
        1 / (frequency_oversampling * static_cast<double>(symbols.size()));
    const double half_width = std::ceil(0.5 / preamble / spacing);
    std::vector<float> matches(static_cast<std::size_t>(2 * half_width + 1));
    for (std::size_t trial = 0; trial < matches.size(); ++trial) {
        const sample turn =
            phasor((static_cast<double>(trial) - half_width) * spacing * summed);
        sample total;
        for (const sample sum : sums) {
            total = times(total, turn) + sum;
        }
        matches[trial] = std::abs(total);
    }
    return (peak_of(matches) - half_width) * spacing;
}

} // namespace gr::gcd::radio
