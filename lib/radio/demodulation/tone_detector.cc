// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/tone_detector.h"

#include "radio/demodulation/tone_trellis.h"

#include <algorithm>
#include <numeric>

namespace gr::gcd::radio {

namespace {

constexpr std::size_t baseband_samples = 8; //!< per symbol
//! The level is the mean over so many samples, 24 symbols, and changes in steps of these.
constexpr std::size_t level_window = 24 * baseband_samples;
constexpr std::size_t level_step = 4 * baseband_samples;
//! Values of fsk_signal::tilt to try, since radios pass the two tones unequally. For Bell
//! 202 they undo twists of 0, 5 dB either way, and 10 dB in favour of the high tone,
//! which a phase modulator gives if the receiver has no de-emphasis.
constexpr std::array<double, 4> tilts{ 0, -0.46, 0.46, -0.85 };
//! The search ranges to each side of the nominal tones: in cycles per symbol, and in
//! modulation index. Wider ones take longer to search. Tuned by trial.
constexpr double tone_frequency_range = 0.06;
constexpr double tone_index_range = 0.12;
//! In multiples of the baud rate: the audio band that is kept beyond the tones' distance.
//! More lets in noise, and less cuts off sidebands. Tuned by trial.
constexpr double tone_sidebands = 1.35;

double subcarrier(const fsk_format& format) { return (format.mark + format.space) / 2; }

fsk_detector::hints hints_for(const fsk_format& format, const sample_store* carrier)
{
    // A sender whose clock is off has its tones off too.
    const double index = std::abs(format.mark - format.space) / format.baud;
    fsk_detector::hints hints;
    for (const double tilt : tilts) {
        hints.search_ranges.push_back({ 0,
                                        tone_frequency_range,
                                        std::max(index - tone_index_range, least_index),
                                        std::min(index + tone_index_range, most_index),
                                        tilt });
    }
    if (carrier != nullptr) {
        hints.refine =
            [=, trellis = tone_trellis(subcarrier(format) / format.baud)](
                const fsk_fit& fit, symbol_span burst, std::vector<float>& llrs) mutable {
                trellis.refine(*carrier, fit, burst, llrs);
            };
    }
    return hints;
}

} // namespace

tone_detector::tone_detector(const fsk_format& audio, const sample_store* carrier)
    : d_format(audio),
      d_tuner(audio.sample_rate,
              baseband_samples * audio.baud,
              std::abs(audio.mark - audio.space) + tone_sidebands * audio.baud,
              subcarrier(audio)),
      d_detector(baseband_samples * audio.baud, audio.baud, 0, hints_for(audio, carrier)),
      d_waiting((level_window - level_step) / 2)
{
}

void tone_detector::feed(const float* in, std::size_t count, fsk_symbols& out)
{
    const std::size_t first = out.size();
    const samples audio(in, in + count);
    detect(d_tuner.feed(audio.data(), count), out);
    convert_symbols(out, first);
}

void tone_detector::finish(fsk_symbols& out)
{
    const std::size_t first = out.size();
    detect(d_tuner.finish(), out);
    detect(samples((level_window + level_step) / 2), out);
    d_detector.finish(out);
    convert_symbols(out, first);
}

void tone_detector::detect(const samples& baseband, fsk_symbols& out)
{
    d_waiting.insert(d_waiting.end(), baseband.begin(), baseband.end());
    while (d_waiting.size() >= level_window) {
        const double power =
            std::accumulate(d_waiting.begin(),
                            d_waiting.begin() + level_window,
                            0.0,
                            [](double sum, sample value) {
                                return sum + std::norm(std::complex<double>(value));
                            });
        const auto gain = static_cast<float>(1 / (std::sqrt(power) + 1e-30));
        std::array<sample, level_step> middle;
        const auto from = d_waiting.begin() + (level_window - level_step) / 2;
        std::transform(from, from + level_step, middle.begin(), [=](sample value) {
            return gain * value;
        });
        d_detector.feed(middle.data(), middle.size(), out);
        d_waiting.erase(d_waiting.begin(), d_waiting.begin() + level_step);
    }
}

void tone_detector::convert_symbols(fsk_symbols& out, std::size_t first) const
{
    for (std::size_t at = first; at < out.size(); ++at) {
        out[at] = { d_format.mark > d_format.space ? out[at].soft : -out[at].soft,
                    out[at].baud,
                    out[at].time * d_format.sample_rate /
                        (baseband_samples * d_format.baud) };
    }
}

} // namespace gr::gcd::radio
