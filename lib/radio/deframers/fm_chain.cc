// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/fm_chain.h"

#include <cmath>
#include <numeric>

namespace gr::gcd::radio {

fm_chain::fm_chain(const fm_format& format, double tuning, std::uint64_t first)
    : d_discriminator(format.sample_rate, format.bandwidth, tuning),
      d_front_end(d_discriminator.audio_rate(), format.baud, format.mark, format.space),
      d_deframer(format.framing, format.repair),
      d_first(static_cast<double>(first)),
      d_samples_per_value(format.sample_rate / d_discriminator.audio_rate()),
      d_values_per_symbol(d_discriminator.audio_rate() / format.baud)
{
}

void fm_chain::feed(const sample* in, std::size_t count, found_frames& out)
{
    demodulate(d_discriminator.feed(in, count), false, out);
}

void fm_chain::finish(found_frames& out)
{
    demodulate(d_discriminator.finish(), true, out);
}

void fm_chain::demodulate(const std::vector<float>& audio,
                          bool has_ended,
                          found_frames& out)
{
    for (const float value : audio) {
        d_frequencies.push_back(value + static_cast<float>(tuning()));
    }
    fsk_symbols symbols;
    d_front_end.feed(audio.data(), audio.size(), symbols);
    if (has_ended) {
        d_front_end.finish(symbols);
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
