// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/soft_values.h"

namespace gr::gcd {

const double last_uncertainty_step = uncertainty_steps;

const std::array<double, uncertainty_steps + 1> uncertainty_table = []() noexcept {
    std::array<double, uncertainty_steps + 1> made{};
    for (std::size_t step = 0; step < uncertainty_steps; ++step) {
        made[step] = cost_of_agreeing((static_cast<double>(step) + 0.5) /
                                      uncertainty_steps_per_nat);
    }
    return made;
}();

} // namespace gr::gcd
