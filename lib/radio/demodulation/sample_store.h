// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"
#include "radio/demodulation/fsk_signal.h"

#include <optional>

namespace gr::gcd::radio {

//! The latest samples of a stream, to be read at any signal's timing and frequency.
class sample_store
{
public:
    //! In symbols: what read() needs beyond the last one.
    static constexpr double read_ahead = 4;

    explicit sample_store(double samples_per_symbol) : d_rate(samples_per_symbol) {}

    double samples_per_symbol() const { return d_rate; }
    //! The time up to which samples have come, less read_ahead.
    double end() const;

    void append(const sample* in, std::size_t count);
    void forget_before(double time);

    //! \p count samples as they came, from the last one before \p time.
    samples raw(double time, std::size_t count) const;
    //! Resamples the first \p symbols of \p signal, with its frequency and its
    //! amplitude taken out.
    samples
    read(const fsk_signal& signal, std::size_t symbols, std::size_t per_symbol) const;

private:
    //! Low-pass filters, for evenly spaced fractions of a sample.
    struct interpolator {
        interpolator(double input_rate, std::size_t output_rate);

        std::size_t length;
        std::vector<float> taps; //!< each twice, for a sample's two parts
    };

    double d_rate;
    //! For 4 and 8 samples a symbol. Each is made when it is first needed.
    mutable std::array<std::optional<interpolator>, 2> d_interpolators;
    stream_window<sample> d_samples;
};

} // namespace gr::gcd::radio
