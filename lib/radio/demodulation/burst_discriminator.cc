// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/burst_discriminator.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <cmath>

namespace gr::gcd::radio {
namespace {

// Frequencies in this file are in cycles per symbol, and lengths in symbols.

//! The band of FSK at an index of 10, with its sidebands.
constexpr double widest_fsk = 14;
//! In multiples of the higher tone: Carson's band for Bell 202 at 6.6 kHz of deviation.
constexpr double widest_afsk = 8;
//! The filter passes this much beyond the band that shows above the noise. Less smears
//! the symbols, and more lets in clicks. Tuned by trial.
constexpr double sidebands = 0.4;
//! A longer filter has steeper edges, which gain nothing on signals this strong.
constexpr double channel_half_length = 2;
//! In multiples of the signal's power. The envelope falls below the first in a click, and
//! rises above the second in a pulse of noise.
constexpr double least_steady_power = 0.1;
constexpr double most_steady_power = 3;
//! The time constant with which a tone's frequency is followed.
constexpr double tone_memory = 4;
//! Tones that lie closer than this are noise on a carrier.
constexpr double least_tone_distance = 0.1;
//! A pulse of noise may leave one symbol steady, but seldom all this near to it.
constexpr double calm_half_width = 1.5;
//! A click adds one cycle, which cannot take a tone across the middle of two so far
//! apart.
constexpr double click_proof_distance = 2.2;
//! A soft bit beyond this is no surer, and would count against the eye.
constexpr float largest_soft_size = 1.5F;
//! A run of more than 128 equal bytes is taken for a carrier.
constexpr std::size_t longest_run = 1024;
//! How far beyond max_offset the nearer tone may lie, since it is noisy.
constexpr double tone_tolerance = 0.25;

//! A sinc under Hann's window, for a \p width in cycles per sample. VOLK 2.5 needs taps
//! to be aligned even in its unaligned kernel.
volk::vector<float> channel_taps(double width, stream_position half_length)
{
    volk::vector<float> taps;
    for (stream_position tap = -half_length; tap <= half_length; ++tap) {
        const double angle = two_pi / 2 * static_cast<double>(tap);
        const double taper = std::cos(angle / static_cast<double>(2 * half_length + 2));
        taps.push_back(static_cast<float>(taper * taper * width * sinc(angle * width)));
    }
    return taps;
}

} // namespace

double burst_discriminator::widest_band(const fsk_format& format)
{
    return std::max(widest_fsk * format.baud,
                    widest_afsk * std::max(format.mark, format.space));
}

burst_discriminator::stretch::stretch(const fsk_format& audio,
                                      stream_position first_value,
                                      double middle)
    : front_end(audio.sample_rate, audio.baud, audio.mark, audio.space),
      first(first_value),
      center(middle),
      tones{ middle, middle }
{
}

burst_discriminator::burst_discriminator(const fsk_format& format)
    : d_format(format),
      d_samples_per_symbol(format.sample_rate / format.baud),
      d_decimation(static_cast<stream_position>(
          std::max(format.sample_rate / widest_band(format), 1.0))),
      d_segment_values(std::llround(strong_bands::segment * d_samples_per_symbol /
                                    static_cast<double>(d_decimation))),
      d_bands(d_samples_per_symbol,
              (format.max_offset + widest_band(format) / 2) / format.baud),
      d_store(1)
{
}

void burst_discriminator::feed(const sample* in, std::size_t count, symbols& out)
{
    d_store.append(in, count);
    while (static_cast<double>((d_bands.segments() + 2) * d_segment_values *
                               d_decimation) < d_store.end()) {
        step(out);
    }
}

void burst_discriminator::finish(symbols& out)
{
    const double end = d_store.end() + sample_store::read_ahead;
    while (static_cast<double>(d_audio.end() * d_decimation) < end) {
        step(out);
    }
    end_stretch(out);
    while (!out.empty() && out.back().time >= end) {
        out.pop_back();
    }
}

samples burst_discriminator::raw(stream_position first, std::size_t count) const
{
    return d_store.raw(static_cast<double>(first), count);
}

void burst_discriminator::step(symbols& out)
{
    const stream_position length = d_segment_values * d_decimation;
    d_bands.add_segment(raw(d_bands.segments() * length, d_bands.samples_needed()));
    const stream_position segment = d_bands.segments() - 1 - strong_bands::look_ahead;
    if (segment < 0) {
        return;
    }
    const stream_position first = segment * d_segment_values;
    if (const auto band = d_bands.at(segment)) {
        if (!d_stretch) {
            fsk_format audio = d_format;
            audio.sample_rate /= static_cast<double>(d_decimation);
            d_stretch.emplace(audio, first, (band->lowest + band->highest) / 2);
        }
        discriminate(first, *band);
        std::vector<float> audio;
        for (stream_position at = first; at < d_audio.end(); ++at) {
            audio.push_back(d_audio[at].frequency -
                            static_cast<float>(d_stretch->center));
        }
        fsk_symbols found;
        d_stretch->front_end.feed(audio.data(), audio.size(), found);
        output(found, out);
    } else {
        end_stretch(out);
        d_audio = stream_window<audio_value>(first + d_segment_values,
                                             first + d_segment_values);
        d_settled = static_cast<double>((segment + 1) * length);
    }
    d_store.forget_before(static_cast<double>(segment * length));
}

void burst_discriminator::discriminate(stream_position first,
                                       const strong_bands::band& band)
{
    const double center = (band.lowest + band.highest) / 2;
    const double width = band.highest - band.lowest + 2 * sidebands;
    const stream_position half = std::llround(channel_half_length * d_samples_per_symbol);
    const volk::vector<float> taps =
        channel_taps(std::min(width / d_samples_per_symbol, 1.0), half);
    // The value before the segment is filtered anew, so a new band makes no step of
    // phase.
    samples values = raw((first - 1) * d_decimation - half,
                         d_segment_values * d_decimation + taps.size());
    mix(values.data(), values.data(), values.size(), -center / d_samples_per_symbol);
    const auto gain = static_cast<float>(1 / std::sqrt(band.power));
    samples filtered(d_segment_values + 1);
    for (std::size_t at = 0; at < filtered.size(); ++at) {
        // The unaligned kernel alone, so that rounding does not depend on the buffer.
        volk_32fc_32f_dot_prod_32fc_u(
            &filtered[at], &values[at * d_decimation], taps.data(), taps.size());
        filtered[at] *= gain;
    }
    const double noise = noise_share_of(filtered);
    const auto es_n0 = static_cast<float>(width * (1 - noise) / (noise + 1e-9));
    const double per_radian =
        d_samples_per_symbol / (two_pi * static_cast<double>(d_decimation));
    for (std::size_t at = 1; at < filtered.size(); ++at) {
        const float power = power_of(filtered[at]);
        const float turn =
            sanitised(std::arg(times(filtered[at], std::conj(filtered[at - 1]))));
        d_audio.push_back({ static_cast<float>(center + per_radian * turn),
                            power > least_steady_power && power < most_steady_power,
                            es_n0 });
    }
}

void burst_discriminator::end_stretch(symbols& out)
{
    if (d_stretch) {
        fsk_symbols found;
        d_stretch->front_end.finish(found);
        output(found, out);
        d_stretch.reset();
    }
}

void burst_discriminator::output(const fsk_symbols& found, symbols& out)
{
    auto& [front_end, first, center, tones, ages] = *d_stretch;
    for (const fsk_symbol& each : found) {
        const double middle = static_cast<double>(first) + each.time;
        const audio_value own = around(middle, 0.5);
        const std::size_t bit = each.soft > 0 ? 1 : 0;
        tones.at(bit) +=
            own.is_steady ? (own.frequency - tones.at(bit)) / tone_memory : 0;
        ages.at(bit) = 0;
        const double distance = tones[1] - tones[0];
        const bool has_two_tones = ++ages.at(1 - bit) <= longest_run &&
                                   (d_format.mark != 0 || distance > least_tone_distance);
        // A rare tone is found late, so any frequency between the two may be the middle.
        const double reach = d_format.max_offset / d_format.baud + tone_tolerance;

        discriminated_symbol& added = out.emplace_back(discriminated_symbol{ each });
        added.soft = std::clamp(each.soft, -largest_soft_size, largest_soft_size);
        // A phase step lies between two filtered values.
        d_settled = added.time = (middle - 0.5) * static_cast<double>(d_decimation);
        added.is_wanted = has_two_tones && tones[0] < reach && tones[1] > -reach;
        added.is_steady = own.is_steady;
        added.may_be_a_click =
            distance < click_proof_distance && !around(middle, calm_half_width).is_steady;
        // The segment at a burst's edge holds noise too.
        const stream_position place = std::llround(middle);
        for (const stream_position at :
             { place - d_segment_values, place, place + d_segment_values }) {
            added.es_n0 =
                std::max(added.es_n0, d_audio.holds(at) ? d_audio[at].es_n0 : 0);
        }
        d_audio.forget_before(place - d_segment_values);
    }
}

burst_discriminator::audio_value burst_discriminator::around(double middle,
                                                             double half_width) const
{
    const double reach =
        half_width * d_samples_per_symbol / static_cast<double>(d_decimation);
    const stream_position from = d_audio.clamp(std::llround(middle - reach));
    const stream_position to = d_audio.clamp(std::llround(middle + reach) + 1);
    audio_value whole{ 0, from < to, 0 };
    for (stream_position at = from; at < to; ++at) {
        whole.frequency += d_audio[at].frequency / static_cast<float>(to - from);
        whole.is_steady = whole.is_steady && d_audio[at].is_steady;
    }
    return whole;
}

} // namespace gr::gcd::radio
