// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/pulse_damper.h"
#include "radio/dsp/spectrum.h"

#include <array>
#include <cstdint>

namespace gr::gcd::radio {

/*!
 * \brief Takes DC and the strongest steady tones out of a stream.
 *
 * Each is subtracted at its mean amplitude over the last 2048 samples, which disturbs a
 * wide signal about 27 dB below its level. A new tone is found within 8192 samples.
 * Pulses stay in the stream, but count little towards that mean.
 */
class tone_canceller
{
public:
    static constexpr std::size_t hop = 64;

    tone_canceller();

    //! Cleans the next \p hop samples in place.
    void clean(sample* values);

private:
    static constexpr std::size_t hops_averaged = 32;

    class notch
    {
    public:
        explicit notch(double frequency);
        void clean(sample* values);

    private:
        double d_frequency;
        std::array<sample, hop> d_tone{};
        std::array<sample, hops_averaged> d_amplitudes{};
        std::array<float, hops_averaged>
            d_rests{}; //!< each hop's energy without the tone
        std::uint64_t d_hops = 0;
    };

    void look_for_tones();

    notch d_dc{ 0 };
    std::vector<notch> d_tones;
    samples d_recent;   //!< without DC but with the tones
    samples d_surveyed; //!< the same without pulses
    pulse_damper d_damper;
    std::vector<float> d_window;
    spectrum d_spectrum;
};

} // namespace gr::gcd::radio
