// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/afsk_detector.h"

#include <algorithm>
#include <utility>

namespace gr::gcd::radio {
namespace {

// In multiples of the higher tone. The channel holds nearly all of a signal with 3 kHz of
// deviation. The discriminator does better on less, since its threshold is then lower.
constexpr double channel_width = 5.5;
constexpr double discriminator_width = 3.1;
//! As a share of the mean power. Below it, a phase step is weighted by the signal's
//! power, because clicks occur while the signal is weak. Tuned by trial.
constexpr float trusted_power = 0.7F;

//! The tuning is updated once in each piece of this many symbols.
constexpr double symbols_per_piece = 32;
//! In multiples of the baud rate. One piece's frequency is this uncertain, so smaller
//! steps are averaged, which gains 0.2 dB on made signals. A larger step is taken to
//! be a new station.
constexpr double largest_jitter = 0.7;
//! The time constant of that average, in pieces.
constexpr double pieces_averaged = 16;
//! The tuning of so many pieces is kept, for the symbols that come out later.
constexpr std::size_t pieces_remembered = 32;

double higher_tone(const fsk_format& format)
{
    return std::max(format.mark, format.space);
}
} // namespace

afsk_detector::afsk_detector(const fsk_format& format)
    : d_format(format),
      d_channel_rate(channel_width * higher_tone(format)),
      d_piece(
          static_cast<std::size_t>(symbols_per_piece * format.sample_rate / format.baud)),
      d_band(format.sample_rate / (discriminator_width * higher_tone(format))),
      d_watch(d_band.samples_per_symbol(),
              format.max_offset / (discriminator_width * higher_tone(format))),
      d_tuner(format.sample_rate,
              d_channel_rate,
              std::min(d_channel_rate, format.sample_rate),
              0),
      d_tunings(pieces_remembered),
      d_channel(d_channel_rate / format.baud),
      d_narrower(
          d_channel_rate, d_channel_rate, discriminator_width * higher_tone(format), 0),
      d_tones({ d_channel_rate, format.baud, 0, format.mark, format.space }, &d_channel)
{
}

void afsk_detector::feed(const sample* in, std::size_t count, fsk_symbols& out)
{
    d_band.append(in, count);
    while (static_cast<double>((d_pieces_done + 2) * d_piece) <
           d_band.end() * d_band.samples_per_symbol()) {
        step(out);
    }
}

void afsk_detector::finish(fsk_symbols& out)
{
    const samples silence(3 * d_piece);
    feed(silence.data(), silence.size(), out);
    const std::size_t first = out.size();
    d_tones.finish(out);
    convert_symbols(out, first);
}

void afsk_detector::step(fsk_symbols& out)
{
    const double length = static_cast<double>(d_piece) / d_band.samples_per_symbol();
    const double time = (static_cast<double>(d_pieces_done++ * d_piece) + 0.5) /
                        d_band.samples_per_symbol();
    if (!d_watch.is_busy(d_band, time + length)) {
        d_watch.learn();
    } else {
        const auto segments =
            static_cast<std::size_t>(std::max(3 * length / band_watch::segment, 1.0));
        const auto spreads = d_watch.spreads_in(d_band, time - length, segments);
        // The last is the narrowest, and an FM signal is one lobe at this scale.
        if (!spreads.empty()) {
            const double error = spreads.back().center * d_format.sample_rate /
                                     d_band.samples_per_symbol() -
                                 d_tuner.tuning();
            d_tuner.retune(d_tuner.tuning() +
                           (std::abs(error) > largest_jitter * d_format.baud
                                ? error
                                : error / pieces_averaged));
        }
    }
    d_tunings.push_back(static_cast<float>(d_tuner.tuning()));
    const samples channel = d_tuner.feed(d_band.raw(time, d_piece).data(), d_piece);
    d_band.forget_before(time - length);
    d_channel.append(channel.data(), channel.size());
    d_channel.forget_before(d_channel.end() - pieces_remembered * symbols_per_piece);

    const samples narrow = d_narrower.feed(channel.data(), channel.size());
    double power = 1e-30;
    for (const sample value : narrow) {
        power += power_of(value) / static_cast<double>(narrow.size());
    }
    std::vector<float> audio;
    for (const sample value : narrow) {
        const sample turn = times(value, std::conj(std::exchange(d_previous, value))) /
                            static_cast<float>(power);
        audio.push_back(std::arg(turn) * std::min(std::abs(turn), trusted_power));
    }
    const std::size_t first = out.size();
    d_tones.feed(audio.data(), audio.size(), out);
    convert_symbols(out, first);
}

void afsk_detector::convert_symbols(fsk_symbols& out, std::size_t first)
{
    for (std::size_t at = first; at < out.size(); ++at) {
        fsk_symbol& each = out[at];
        each.time *= d_format.sample_rate / d_channel_rate;
        const double age =
            static_cast<double>(d_pieces_done) - each.time / static_cast<double>(d_piece);
        each.frequency = d_tunings.rbegin()[static_cast<std::ptrdiff_t>(
            std::clamp(age, 0.0, static_cast<double>(d_tunings.size() - 1)))];
    }
}

} // namespace gr::gcd::radio
