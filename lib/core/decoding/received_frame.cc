// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/received_frame.h"

#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {

received_frame::received_frame(std::size_t n, const decoder_options& options)
    : d_kernels(&kernels_named(options.kernels)),
      d_positive_means(options.positive_means),
      d_n(n)
{
}

void received_frame::decide() const
{
    decisions& made = d_decisions;
    if (made.hard.empty()) {
        made.weights.resize(round_up(d_n, vector_length));
        made.errors.resize(words());
        made.erased.resize(words());
        made.hard.resize(words());
    }
    const bool came_hard = gcd::is_hard(d_items.format);
    if (came_hard) {
        to_words(made.hard.data(), d_items, d_n);
        std::fill_n(made.weights.begin(), made.weighs_one_each ? 0 : d_n, 1);
        made.erasures = 0;
    } else {
        float* const weights = made.weights.data();
        if (d_soft == nullptr) {
            d_kernels->frame->widen(weights, bytes(), d_n);
        }
        made.erasures = d_kernels->frame->split(weights,
                                                made.hard.data(),
                                                made.erased.data(),
                                                d_soft != nullptr ? d_soft : weights,
                                                d_n,
                                                d_positive_means);
    }
    made.weighs_one_each = came_hard;
    d_is_split = true;
}

std::size_t received_frame::count_beside_erasures(const std::uint64_t* errors) const
{
    std::size_t count = 0;
    for (std::size_t at = 0; at < words(); ++at) {
        const std::uint64_t word = errors[at] & ~d_decisions.erased[at];
        count += count_ones(&word, 1);
    }
    return count;
}

std::size_t received_frame::count_at_hard_level() const
{
    if (d_items.format != input_format::float32 || hard_level() == certainty) {
        return d_n - erasures();
    }
    return magnitudes().below;
}

std::size_t received_frame::most_errors_within(float weight) const
{
    if (std::isinf(weight) || erasures() > 0) {
        return d_n;
    }
    const float lightest =
        is_hard() ? hard_level() : *std::min_element(weights(), weights() + d_n);
    return static_cast<std::size_t>(
        std::clamp(weight / lightest, 0.0F, static_cast<float>(d_n)));
}

} // namespace gr::gcd
