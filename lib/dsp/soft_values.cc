// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/soft_values.h"

#include <array>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t doubt_steps_per_nat = 32;
constexpr std::size_t doubt_steps = 12 * doubt_steps_per_nat;

} // namespace

double doubt_of(double llr)
{
    static const auto table = [] {
        std::array<float, doubt_steps + 1> made{};
        for (std::size_t step = 0; step < doubt_steps; ++step) {
            made[step] = std::log1p(
                std::exp(-(static_cast<double>(step) + 0.5) / doubt_steps_per_nat));
        }
        return made;
    }();
    return table[static_cast<int>(
        std::min<double>(doubt_steps, std::abs(llr) * doubt_steps_per_nat))];
}

} // namespace gr::gcd::radio
