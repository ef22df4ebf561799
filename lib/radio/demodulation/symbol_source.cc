// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/symbol_source.h"

#include "core/support/errors.h"
#include "radio/demodulation/afsk_detector.h"
#include "radio/demodulation/checked_detector.h"

namespace gr::gcd::radio {
namespace {

//! In multiples of the baud rate: the band of FSK at the highest index, with sidebands.
constexpr double widest_signal = most_index + 2;
//! The input is resampled only if that lowers its rate by more than this factor, since
//! the tuner has its own cost.
constexpr double least_decimation = 1.5;

void check(const fsk_format& format)
{
    const double symbol = format.sample_rate / format.baud;
    if (!(format.baud > 0 && symbol >= 2 && symbol <= 10000)) {
        refuse("the sample rate is {} but must be 2 to 10000 times the baud rate, {}",
               format.sample_rate,
               format.baud);
    }
    if (!(format.max_offset >= 0)) {
        refuse("max_offset is {} but must be a frequency from 0 up", format.max_offset);
    }
    const double index = std::abs(format.mark - format.space) / format.baud;
    const double higher = std::max(format.mark, format.space);
    if ((format.mark != 0 || format.space != 0) &&
        !(std::min(format.mark, format.space) > 0 && higher < format.sample_rate / 2 &&
          index >= 0.5 && index <= 5)) {
        refuse("mark and space are {} and {} Hz but must both be 0, or two tones below "
               "{} Hz that lie 0.5 to 5 times the baud rate apart",
               format.mark,
               format.space,
               format.sample_rate / 2);
    }
}

class tone_front_end : public piecewise<float, fsk_symbols>
{
public:
    explicit tone_front_end(const fsk_format& format) : d_detector(format, nullptr) {}

private:
    void take(const std::vector<float>& piece, fsk_symbols& out) override
    {
        d_detector.feed(piece.data(), piece.size(), out);
    }
    void end(fsk_symbols& out) override { d_detector.finish(out); }

    tone_detector d_detector;
};

symbol_source<sample>::uptr bare_detector(const fsk_format& format)
{
    if (format.mark != 0) {
        return std::make_unique<afsk_detector>(format);
    }
    return std::make_unique<fsk_detector>(
        format.sample_rate, format.baud, format.max_offset);
}

symbol_source<sample>::uptr detector_and_discriminator(const fsk_format& format)
{
    return std::make_unique<checked_detector>(format, bare_detector(format));
}

//! Leaves out the part of a wide band that cannot hold the signal.
class iq_front_end : public piecewise<sample, fsk_symbols>
{
public:
    //! \p signal_width is in Hz.
    iq_front_end(fsk_format format,
                 double signal_width,
                 uptr (*make_detector)(const fsk_format&))
    {
        format.max_offset = std::min(format.max_offset, format.sample_rate / 2);
        const double width = 2 * format.max_offset + signal_width;
        if (format.sample_rate > least_decimation * width) {
            d_tuner.emplace(format.sample_rate, width, width, 0);
            d_samples_per_value = format.sample_rate / width;
            format.sample_rate = width;
        }
        d_detector = make_detector(format);
    }

private:
    void take(const samples& piece, fsk_symbols& out) override
    {
        detect(d_tuner ? d_tuner->feed(piece.data(), piece.size()) : piece, out);
    }

    void end(fsk_symbols& out) override
    {
        detect(d_tuner ? d_tuner->finish() : samples(), out);
        d_detector->finish(d_found);
        output(out);
    }

    void detect(const samples& values, fsk_symbols& out)
    {
        d_detector->feed(values.data(), values.size(), d_found);
        output(out);
    }

    void output(fsk_symbols& out)
    {
        for (const fsk_symbol& each : d_found) {
            out.emplace_back(each).time *= d_samples_per_value;
        }
        d_found.clear();
    }

    std::optional<tuner> d_tuner;
    double d_samples_per_value = 1;
    symbol_source<sample>::uptr d_detector;
    fsk_symbols d_found;
};

} // namespace

symbol_source<sample>::uptr make_iq_front_end(const fsk_format& format)
{
    check(format);
    return std::make_unique<iq_front_end>(
        format,
        widest_signal * std::max({ format.baud, format.mark, format.space }),
        bare_detector);
}

symbol_source<sample>::uptr make_checked_iq_front_end(const fsk_format& format)
{
    check(format);
    return std::make_unique<iq_front_end>(
        format, burst_discriminator::widest_band(format), detector_and_discriminator);
}

symbol_source<float>::uptr make_tone_front_end(const fsk_format& format)
{
    check(format);
    return std::make_unique<tone_front_end>(format);
}

} // namespace gr::gcd::radio
