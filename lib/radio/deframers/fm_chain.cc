// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/fm_chain.h"

#include "radio/demodulation/fsk_front_end.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace gr::gcd::radio {
namespace {

//! In Hz. The rate is higher only for channels that are over half as wide as this.
constexpr double usual_audio_rate = 48e3;

} // namespace

fm_chain::fm_chain(const fm_format& format,
                   double tuning,
                   stream_position first,
                   front_end kind)
    : d_audio_rate(std::max(usual_audio_rate, 2 * format.bandwidth)),
      d_tuner(format.sample_rate, d_audio_rate, format.bandwidth, tuning),
      d_front_end(kind == front_end::tone_detector
                      ? make_tone_front_end(
                            { d_audio_rate, format.baud, 0, format.mark, format.space })
                      : std::make_unique<fsk_front_end>(
                            d_audio_rate, format.baud, format.mark, format.space)),
      d_deframer(format.framing, format.repair),
      d_first(static_cast<double>(first)),
      d_samples_per_value(format.sample_rate / d_audio_rate),
      d_values_per_symbol(d_audio_rate / format.baud)
{
}

void fm_chain::feed(const sample* in, std::size_t count, found_frames& out)
{
    demodulate(d_tuner.feed(in, count), false, out);
}

void fm_chain::finish(found_frames& out) { demodulate(d_tuner.finish(), true, out); }

void fm_chain::demodulate(const samples& channel, bool has_ended, found_frames& out)
{
    const auto hertz_per_radian = static_cast<float>(d_audio_rate / two_pi);
    std::vector<float> audio; // in Hz from the tuning
    for (const sample latest : channel) {
        const sample turn = times(latest, std::conj(std::exchange(d_previous, latest)));
        audio.push_back(hertz_per_radian * std::arg(turn));
        d_frequencies.push_back(audio.back() + static_cast<float>(tuning()));
    }
    fsk_symbols symbols;
    d_front_end->feed(audio.data(), audio.size(), symbols);
    if (has_ended) {
        d_front_end->finish(symbols);
    }
    for (fsk_symbol& each : symbols) {
        each.frequency = static_cast<float>(frequency_around(each.time));
    }
    for (found_frame& frame : d_deframer.feed(symbols)) {
        frame.start = d_first + d_samples_per_value * frame.start;
        out.push_back(std::move(frame));
    }
    if (!symbols.empty()) {
        d_frequencies.forget_before(
            std::llround(std::ceil(symbols.back().time - d_values_per_symbol)));
    }
}

double fm_chain::frequency_around(double time) const
{
    const auto value_at = [&](double when) {
        return d_frequencies.data(d_frequencies.clamp(std::llround(when)));
    };
    const float* const first = value_at(time - d_values_per_symbol / 2);
    const float* const end = value_at(time + d_values_per_symbol / 2);
    return first == end
               ? tuning()
               : std::accumulate(first, end, 0.) / static_cast<double>(end - first);
}

} // namespace gr::gcd::radio
