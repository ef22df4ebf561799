// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fsk_front_end.h"

#include "core/support/errors.h"
#include "radio/demodulation/level_steps.h"
#include "radio/demodulation/symbol_choice.h"
#include "radio/demodulation/symbol_clock.h"
#include "radio/dsp/samples.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

// A window is a stride with a margin to each side, in samples.
constexpr std::size_t window_margin = 256 * samples_per_symbol;
constexpr std::size_t window_stride = 512 * samples_per_symbol;
constexpr std::size_t window_length = window_stride + 2 * window_margin;

// Longer filters reject more noise but smear more symbols together. These sizes
// were tuned by trial.
constexpr double low_pass_half_width = 3; //!< in symbols
constexpr double low_pass_edge = 0.55;    //!< as a share of the baud rate
constexpr double tone_half_width = 1.1;   //!< in symbols
//! In symbols: the half-width of the local mean that measures a tone's level.
constexpr std::size_t tone_level_half_width = 64;

double taper(double distance) { return std::cos(two_pi / 4 * distance); }

double low_pass(double distance)
{
    const double angle = two_pi * low_pass_edge * low_pass_half_width * distance;
    return std::pow(taper(distance), 2) * sinc(angle);
}

//! A filter for a tone of this many \p cycles per symbol, at one \p phase. Its mean is
//! removed, so that it ignores a DC offset.
std::function<double(double)> tone_part(double cycles, double phase)
{
    const auto tone = [=](double distance) {
        return std::cos(two_pi * (cycles * tone_half_width * distance + phase));
    };
    double sum = 0;
    double weight = 0;
    for (int step = -100; step <= 100; ++step) {
        sum += taper(step / 100.) * tone(step / 100.);
        weight += taper(step / 100.);
    }
    return [=](double distance) {
        return taper(distance) * (tone(distance) - sum / weight);
    };
}

//! Scales to a local mean of 0 and spread of 1, since radios pass two tones unequally.
series standardised(series values)
{
    const std::size_t half_width = tone_level_half_width * samples_per_symbol;
    const series mean = local_mean(values, half_width);
    const series spread = local_mean(values.size(), half_width, [&](std::size_t at) {
        return std::abs(values[at] - mean[at]);
    });
    for (std::size_t at = 0; at < values.size(); ++at) {
        values[at] = ratio_or_zero(values[at] - mean[at], spread[at]);
    }
    return values;
}

series difference_of(series a, const series& b)
{
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus<>());
    return a;
}

} // namespace

fsk_front_end::fsk_front_end(double sample_rate, double baud, double mark, double space)
    : d_baud(baud),
      d_step(sample_rate / baud / samples_per_symbol),
      d_window_start(-static_cast<double>(window_margin)),
      d_latest_time(window_margin - samples_per_symbol / 2.)
{
    const double symbol = sample_rate / baud;
    if (!(baud > 0 && symbol >= 1.5 && symbol <= 10000)) {
        refuse("the sample rate is {} but must be 1.5 to 10000 times the baud rate, {}",
               sample_rate,
               baud);
    }
    d_filter_delay = static_cast<std::size_t>(std::ceil(low_pass_half_width * symbol));
    if (mark == 0 && space == 0) {
        d_filters.emplace_back(d_step, low_pass_half_width * symbol, low_pass);
    } else if (mark > 0 && space > 0 && mark != space &&
               std::max(mark, space) < sample_rate / 2) {
        for (const double tone : { mark, space }) {
            for (const double phase : { 0., 0.25 }) {
                d_filters.emplace_back(
                    d_step, tone_half_width * symbol, tone_part(tone / baud, phase));
            }
        }
    } else {
        refuse("mark and space are {} and {} Hz but must both be 0, or two tones below "
               "{} Hz",
               mark,
               space,
               sample_rate / 2);
    }
    d_filtered.assign(d_filters.size(), std::vector<float>(window_margin));
}

void fsk_front_end::feed(const float* in, std::size_t count, fsk_symbols& out)
{
    for (std::size_t index = 0; index < d_filters.size(); ++index) {
        d_filters[index].feed(in, count, d_filtered[index]);
    }
    while (d_filtered[0].size() >= window_length) {
        slide_window(window_margin + window_stride, out);
    }
}

void fsk_front_end::finish(fsk_symbols& out)
{
    feed(std::vector<float>(d_filter_delay).data(), d_filter_delay, out);
    for (auto end = static_cast<double>(d_filtered[0].size()); end > window_margin;
         end -= window_stride) {
        for (std::vector<float>& values : d_filtered) {
            values.resize(window_length);
        }
        slide_window(std::min<double>(end, window_margin + window_stride), out);
    }
}

fsk_front_end::waves fsk_front_end::waves_in_window() const
{
    if (d_filtered.size() == 1) {
        const series wave(d_filtered[0].data(), d_filtered[0].data() + window_length);
        return { wave, without_level_steps(wave) };
    }
    const auto strength = [&](std::size_t tone) {
        series values(window_length);
        for (std::size_t at = 0; at < window_length; ++at) {
            const double in_phase = d_filtered[2 * tone][at];
            const double quadrature = d_filtered[2 * tone + 1][at];
            values[at] = std::sqrt(in_phase * in_phase + quadrature * quadrature);
        }
        return values;
    };
    const series mark = strength(0);
    const series space = strength(1);
    return { difference_of(mark, space),
             difference_of(standardised(without_level_steps(mark)),
                           standardised(without_level_steps(space))) };
}

std::vector<sliced_symbol> fsk_front_end::equalised(const series& wave)
{
    const auto [times, clocks] = time_symbols(wave, d_rates, window_stride);
    const series soft = d_equaliser.run(wave, times);
    std::vector<sliced_symbol> symbols(times.size());
    for (std::size_t at = 0; at < times.size(); ++at) {
        symbols[at] = { times[at],
                        soft[at],
                        clocks[at].is_clear ? 1 + clocks[at].error : 0 };
    }
    return symbols;
}

void fsk_front_end::slide_window(double end, fsk_symbols& out)
{
    const auto [plain, levelled] = waves_in_window();
    for (const sliced_symbol& symbol :
         best_of(equalised(levelled), d_slicer.run(plain))) {
        if (symbol.time >= d_latest_time + samples_per_symbol / 2. && symbol.time < end) {
            out.push_back({ static_cast<float>(symbol.soft),
                            static_cast<float>(d_baud * symbol.rate),
                            d_step * (d_window_start + symbol.time) });
            d_latest_time = symbol.time;
        }
    }
    for (std::vector<float>& values : d_filtered) {
        values.erase(values.begin(), values.begin() + window_stride);
    }
    d_slicer.slide(window_stride);
    d_latest_time -= window_stride;
    d_window_start += window_stride;
}

} // namespace gr::gcd::radio
