// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/fm_chain.h"

#include "dsp/median.h"

#include <array>
#include <cmath>
#include <numeric>

namespace gr::gcd::radio {

fm_chain::fm_chain(const fm_format& format, double tuning, std::uint64_t first)
    : d_discriminator(format.sample_rate, format.bandwidth, tuning),
      d_front_end(d_discriminator.audio_rate(), format.baud, format.mark, format.space),
      d_deframer(make_hdlc_finder(format.framing, format.repair)),
      d_first(static_cast<double>(first)),
      d_samples_per_value(format.sample_rate / d_discriminator.audio_rate()),
      d_values_per_symbol(d_discriminator.audio_rate() / format.baud),
      d_most_symbols(10 * (format.framing.length_max + 4)) // stuffed, with FCS and flags
{
}

void fm_chain::feed(const sample* in, std::size_t count, found_frames& out)
{
    std::vector<float> audio;
    d_discriminator.feed(in, count, audio);
    demodulate(audio, false, out);
}

void fm_chain::finish(found_frames& out)
{
    std::vector<float> audio;
    d_discriminator.finish(audio);
    demodulate(audio, true, out);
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
    std::vector<float> soft;
    for (const fsk_symbol& each : symbols) {
        soft.push_back(each.soft);
        d_symbols.push_back({ each, frequency_around(each.time) });
    }
    const std::size_t known = out.size();
    d_deframer->feed(soft.data(), soft.size(), out);
    for (std::size_t at = known; at < out.size(); ++at) {
        describe(out[at]);
    }
    for (; d_symbols.size() > d_most_symbols; ++d_symbols_forgotten) {
        d_symbols.pop_front();
    }
    for (; !symbols.empty() && !d_frequencies.empty() &&
           static_cast<double>(d_values_forgotten) <
               symbols.back().time - d_values_per_symbol;
         ++d_values_forgotten) {
        d_frequencies.pop_front();
    }
}

double fm_chain::frequency_around(double time) const
{
    const auto value_at = [&](double when) {
        return d_frequencies.begin() +
               std::lround(std::clamp(when - static_cast<double>(d_values_forgotten),
                                      0.,
                                      static_cast<double>(d_frequencies.size())));
    };
    const auto first = value_at(time - d_values_per_symbol / 2);
    const auto end = value_at(time + d_values_per_symbol / 2);
    return first == end
               ? tuning()
               : std::accumulate(first, end, 0.) / static_cast<double>(end - first);
}

void fm_chain::describe(found_frame& frame) const
{
    const auto first = static_cast<std::size_t>(frame.start) - d_symbols_forgotten;
    std::array<double, 2> sums{};
    std::array<double, 2> counts{};
    std::vector<float> bauds;
    for (std::size_t at = first; at < first + 8 * frame.bytes.size(); ++at) {
        const heard_symbol& each = d_symbols.at(at);
        sums.at(each.symbol.soft > 0 ? 1 : 0) += each.frequency;
        counts.at(each.symbol.soft > 0 ? 1 : 0) += 1;
        if (each.symbol.baud > 0) {
            bauds.push_back(each.symbol.baud);
        }
    }
    // Midway between the two levels, as a frame need not hold as many of each.
    frame.frequency =
        (sums[0] / std::max(counts[0], 1.) + sums[1] / std::max(counts[1], 1.)) /
        (counts[0] > 0 && counts[1] > 0 ? 2 : 1);
    if (!bauds.empty()) {
        frame.baud = median(bauds);
    }
    frame.start = d_first + d_samples_per_value * d_symbols[first].symbol.time;
}

} // namespace gr::gcd::radio
