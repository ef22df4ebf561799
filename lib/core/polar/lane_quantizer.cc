// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/lane_quantizer.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! Steps for the mean magnitude. The tests find no frames lost to floats with these.
constexpr int steps_at_low_rates = 32;
constexpr int steps_at_rate_one = 256;
constexpr float usual_steps_per_nat = 30;

} // namespace

lane_quantizer::lane_quantizer(const mother_code& code,
                               std::size_t list_size,
                               const kernel_set& kernels,
                               const float* signs)
    : d_n(code.n()),
      d_dimension(static_cast<int>(code.k() + code.crc_length())),
      // Each check fills in one unresolved bit, and each doubling of the list one.
      d_most_unresolved(static_cast<int>(d_n - code.k()) +
                        static_cast<int>(std::log2(list_size))),
      d_kernels(*kernels.frame),
      d_signs(signs)
{
}

/*!
 * Where a code works, the mean LLR grows with its rate, so this keeps a step near 1/30 of
 * a true LLR's unit. Values above the ceiling are as good as known, and lower the rate.
 */
float lane_quantizer::steps_in(const magnitude_tally& tally) const
{
    const int unknown = d_dimension - std::min(tally.above, d_dimension);
    return static_cast<float>(std::clamp(steps_at_rate_one * unknown,
                                         steps_at_low_rates * tally.below,
                                         steps_at_rate_one * tally.below));
}

float lane_quantizer::nat_of(const received_frame& frame) const
{
    const magnitude_tally& all = frame.magnitudes();
    return all.below == 0 ? 1 : all.sum_below * (usual_steps_per_nat / steps_in(all));
}

float lane_quantizer::quantize(std::int16_t* llrs,
                               const received_frame& frame,
                               float ceiling) const
{
    const float* const soft = frame.soft();
    for (;;) {
        const magnitude_tally tally = ceiling == certainty
                                          ? frame.magnitudes()
                                          : d_kernels.tally(soft, d_n, ceiling);
        if (tally.below == 0 && ceiling < certainty) {
            return 0;
        }
        const float scale = tally.below == 0 ? 1 : steps_in(tally) / tally.sum_below;
        if (scale > certainty || scale < quantized_certainty / certainty) {
            return 0;
        }
        const int unresolved = tally.below + tally.above -
                               d_kernels.quantize(llrs, soft, d_signs, d_n, scale);
        if (unresolved <= d_most_unresolved) {
            return 1 / scale;
        }
        ceiling = closer_ceiling(1 / scale);
    }
}

float lane_quantizer::quantize_true_llrs(std::int16_t* llrs,
                                         const float* soft,
                                         float scale) const
{
    const magnitude_tally in_range =
        d_kernels.tally(soft, d_n, quantized_certainty / scale);
    const bool too_large = in_range.above > 0 &&
                           d_kernels.tally(soft, d_n, certainty).below > in_range.below;
    if (too_large || in_range.below + in_range.above -
                             d_kernels.quantize(llrs, soft, d_signs, d_n, scale) >
                         std::min(d_most_unresolved, static_cast<int>(d_n / 2))) {
        return 0;
    }
    return 1 / scale;
}

} // namespace gr::gcd
