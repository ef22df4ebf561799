// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/symbol_sampler.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t step = burst_format::step;
constexpr std::size_t preamble = burst_format::preamble;
constexpr std::size_t postamble = burst_format::postamble;
constexpr double largest_clock_error = 300e-6;
constexpr std::size_t fractions = 32;
constexpr std::size_t padded_taps = 48; //!< whole registers
//! Symbols over which a noisy oscillator still holds its phase.
constexpr std::size_t coherent_symbols = 128;

} // namespace

symbol_sampler::symbol_sampler(const burst_format& format)
    : d_format(format),
      d_reach(step + static_cast<std::size_t>(largest_clock_error * step *
                                              static_cast<double>(format.length())))
{
    for (std::size_t fraction = 0; fraction < fractions; ++fraction) {
        const std::vector<float> taps =
            pulse(burst_format::pulse_reach, static_cast<double>(fraction) / fractions);
        d_filters.emplace_back(taps.begin(), taps.end()).resize(padded_taps);
    }
}

double symbol_sampler::run(const sample* start, double frequency, samples& symbols)
{
    d_mixed.resize(lead() + trail());
    mix(d_mixed.data(), start - lead(), d_mixed.size(), -frequency);

    // Timing at both ends gives the clock error too.
    const std::size_t length = d_format.length();
    const double early = lateness(0, preamble, 3);
    const double late = lateness(length - postamble, postamble, d_reach);
    const double drift =
        (late - early) / (static_cast<double>(length) - (preamble + postamble) / 2.0);
    const auto reach = static_cast<double>(d_reach);
    symbols.resize(length);
    for (std::size_t index = 0; index < length; ++index) {
        const auto place = static_cast<double>(index);
        symbols[index] =
            at(step * place +
               std::clamp(early + drift * (place - preamble / 2.0), -reach, reach));
    }
    const double remaining = remaining_frequency(symbols);
    mix(symbols.data(), symbols.data(), length, -remaining);
    return frequency + remaining / step;
}

sample symbol_sampler::at(double time) const
{
    const auto place = static_cast<std::size_t>(
        (time + static_cast<double>(lead() - burst_format::pulse_reach)) * fractions);
    const volk::vector<float>& taps = d_filters[place % fractions];
    sample sum;
    volk_32fc_32f_dot_prod_32fc(
        &sum, &d_mixed[place / fractions], taps.data(), taps.size());
    return sum;
}

double
symbol_sampler::lateness(std::size_t first, std::size_t count, std::size_t reach) const
{
    // Correlating before filtering needs the filter only once for each offset.
    const volk::vector<float>& taps = d_filters[0];
    std::vector<float> matches(2 * reach + 1);
    for (std::size_t part = first; part < first + count; part += coherent_symbols) {
        samples echo(matches.size() + taps.size() - 1);
        for (std::size_t index = part; index < part + coherent_symbols; ++index) {
            const sample* const near =
                &d_mixed[lead() + step * index - reach - burst_format::pulse_reach];
            const float sign = d_format.known[index];
            for (std::size_t offset = 0; offset < echo.size(); ++offset) {
                echo[offset] += sign * near[offset];
            }
        }
        for (std::size_t offset = 0; offset < matches.size(); ++offset) {
            sample sum;
            volk_32fc_32f_dot_prod_32fc(&sum, &echo[offset], taps.data(), taps.size());
            matches[offset] += std::abs(sum);
        }
    }
    return peak_of(matches) - static_cast<double>(reach);
}

double symbol_sampler::remaining_frequency(const samples& symbols) const
{
    constexpr std::size_t summed = 32;
    samples sums(symbols.size() / summed + 1);
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        sums[index / summed] += symbols[index] * d_format.known[index];
    }
    // The preamble alone has given it to within half its resolution.
    const double spacing = 1 / (6.0 * static_cast<double>(symbols.size()));
    const double reach = std::ceil(0.5 / preamble / spacing);
    std::vector<float> matches(static_cast<std::size_t>(2 * reach + 1));
    for (std::size_t trial = 0; trial < matches.size(); ++trial) {
        const sample turn =
            phasor((static_cast<double>(trial) - reach) * spacing * summed);
        sample total;
        for (const sample sum : sums) {
            total = times(total, turn) + sum;
        }
        matches[trial] = std::abs(total);
    }
    return (peak_of(matches) - reach) * spacing;
}

} // namespace gr::gcd::radio
