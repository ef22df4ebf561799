// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sparse/waterfall_scale.h"

#include "core/support/numbers.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! A bit's entropy in the waterfall is about (1 - rate)^this. In Gaussian noise it
//! was 1.3 to 1.55 at rates of 0.2 to 0.84, and the frames that fail are the noisier
//! ones.
constexpr double entropy_exponent = 1.35;
//! Beside many certainties the other values must still count, so their entropy stays
//! below this, unless the rate is so low that it asks for more.
constexpr double most_share = 0.9;
//! Scales lie on a grid, so that doubling the input halves the scale exactly.
constexpr int points_per_octave = 8;
//! Beyond these, a scale in steps would leave the range of a float.
constexpr int most_octaves = 116;
//! An LLR this large has no entropy to speak of.
constexpr float sure_llr = 32;

float scale_at(int point)
{
    const int above = point + most_octaves * points_per_octave;
    const auto fraction =
        static_cast<float>(above % points_per_octave) / points_per_octave;
    return std::ldexp(1 + fraction, above / points_per_octave - most_octaves);
}

} // namespace

float waterfall_scale(const received_frame& frame, std::size_t dimension)
{
    const magnitude_tally& sizes = frame.magnitudes();
    // Each erasure takes a bit of entropy and a check. At least one check is left.
    const double present = std::max(sizes.below + sizes.above, 1);
    const double checks = std::max(present - static_cast<double>(dimension), 1.0);
    const double share = std::pow(checks / present, entropy_exponent);
    const double wanted =
        static_cast<double>(frame.erasures()) +
        std::min(present * share, sizes.below * std::max(share, most_share));

    int low = -most_octaves * points_per_octave;
    for (int high = -low; high - low > 1;) {
        const int middle = (low + high) / 2;
        const weight_moments errors = frame.kernels().guess->moments(
            frame.weights(), frame.n(), 1, scale_at(middle), sure_llr);
        const double entropy = (errors.mean + errors.log_partition) / nats_per_bit;
        (entropy > wanted ? low : high) = middle;
    }
    return scale_at(low);
}

} // namespace gr::gcd
