// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/fm_discriminator.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

//! In Hz. The rate is higher only for channels that are over half as wide as this.
constexpr double usual_audio_rate = 48e3;

} // namespace

fm_discriminator::fm_discriminator(double sample_rate, double bandwidth, double tuning)
    : d_audio_rate(std::max(usual_audio_rate, 2 * bandwidth)),
      d_tuner(sample_rate, d_audio_rate, bandwidth, tuning)
{
}

std::vector<float> fm_discriminator::discriminate(const samples& channel)
{
    std::vector<float> audio;
    const auto hertz_per_radian = static_cast<float>(d_audio_rate / two_pi);
    for (const sample latest : channel) {
        audio.push_back(hertz_per_radian *
                        std::arg(times(latest, std::conj(d_previous))));
        d_previous = latest;
    }
    return audio;
}

} // namespace gr::gcd::radio
