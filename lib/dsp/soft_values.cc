// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/soft_values.h"

namespace gr::gcd::radio {

const double last_doubt_step = doubt_steps;

const std::array<double, doubt_steps + 1> doubt_table = []() noexcept {
    std::array<double, doubt_steps + 1> made{};
    for (std::size_t step = 0; step < doubt_steps; ++step) {
        made[step] = std::log1p(
            std::exp(-(static_cast<double>(step) + 0.5) / doubt_steps_per_nat));
    }
    return made;
}();

} // namespace gr::gcd::radio
