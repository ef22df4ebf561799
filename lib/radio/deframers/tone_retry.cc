// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/tone_retry.h"

#include "radio/deframers/fm_chain.h"
#include "radio/dsp/envelope.h"

#include <cmath>
#include <utility>

namespace gr::gcd::radio {
namespace {

// In symbols.
//! A shorter gap is within one burst. So much is also added to each end of one.
constexpr double shortest_gap = 64;
constexpr std::size_t shortest_frame = 128;
constexpr double longest_retried = 4000;
//! The detector's symbols come up to this much later than their samples.
constexpr double detector_delay = 1000;

//! As a share of the bandwidth. A discriminator gave the most frames behind 10 of 15 kHz.
constexpr double narrow_filter = 2.0 / 3;
//! In the whole bandwidth. From audio, half of the frames arrive at about 1.8.
constexpr double least_snr = 1.25;
//! In bits. Each retry has a new deframer, whose risk_budget would be full every time. At
//! 6, one burst beyond repair in 3000 gave a wrong frame, and each further bit halves
//! that.
constexpr double least_evidence = 9;

double snr_of(const samples& values)
{
    const envelope_powers powers = envelope_of(values.data(), values.size());
    return powers.signal / std::max(powers.noise, 1e-6 * powers.signal);
}

} // namespace

tone_retry::tone_retry(fm_format format, double sample_rate)
    : d_format(std::move(format)), d_samples_per_symbol(sample_rate / d_format.baud)
{
    d_format.sample_rate = sample_rate;
    d_format.repair.min_evidence = d_format.repair.min_evidence.value_or(least_evidence);
}

found_frames tone_retry::feed(const samples& values,
                              const fsk_symbols& symbols,
                              const found_frames& frames,
                              bool has_ended)
{
    d_samples.keep_latest(
        std::llround((longest_retried + detector_delay) * d_samples_per_symbol));
    d_samples.append(values.data(), values.size());
    d_latest_frame = frames.empty() ? d_latest_frame : frames.back().start;
    found_frames found;
    for (const fsk_symbol& each : symbols) {
        if (each.time > d_burst.last + shortest_gap * d_samples_per_symbol ||
            each.time > d_burst.first + longest_retried * d_samples_per_symbol) {
            end_burst(found);
        }
        if (each.baud != 0) {
            d_burst = { d_burst.symbols > 0 ? d_burst.first : each.time,
                        each.time,
                        d_burst.frequencies + each.frequency,
                        d_burst.symbols + 1 };
        }
    }
    if (has_ended) {
        end_burst(found);
    }
    return found;
}

void tone_retry::end_burst(found_frames& out)
{
    const burst ended = std::exchange(d_burst, {});
    const double margin = shortest_gap * d_samples_per_symbol;
    if (ended.symbols < shortest_frame ||
        (ended.first - margin < d_latest_frame && d_latest_frame < ended.last)) {
        return;
    }
    const stream_position first = d_samples.clamp(std::llround(ended.first - margin));
    const stream_position end = d_samples.clamp(std::llround(ended.last + margin));
    const double frequency = ended.frequencies / static_cast<double>(ended.symbols);
    // The SNR is measured where the signal is sure to be.
    const stream_position inner = d_samples.clamp(std::llround(ended.first + margin / 2));
    const stream_position inner_end =
        d_samples.clamp(std::llround(ended.last - margin / 2));
    const std::size_t before = out.size();
    for (const double share : { narrow_filter, 1.0 }) {
        fm_format filtered = d_format;
        filtered.bandwidth *= share;
        tuner filter(
            d_format.sample_rate, filtered.bandwidth, filtered.bandwidth, frequency);
        if (out.size() == before && inner < inner_end &&
            share * snr_of(filter.feed(d_samples.data(inner), inner_end - inner)) >
                least_snr) {
            fm_chain chain(
                filtered, frequency, first, fm_chain::front_end::tone_detector);
            chain.feed(d_samples.data(first), end - first, out);
            chain.finish(out);
        }
    }
}

} // namespace gr::gcd::radio
