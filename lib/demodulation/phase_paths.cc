// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/phase_paths.h"

#include "dsp/samples.h"
#include "kernels/selection.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! A turn by \p cycles and a Gaussian walk, as near as the trellis's phases allow.
void set_turn(phase_trellis& trellis, std::size_t bit, double cycles, double walk)
{
    constexpr auto phases = static_cast<double>(phase_trellis::phases);
    const double turn = (cycles - std::floor(cycles)) * phases;
    const double fraction = turn - std::floor(turn);
    // A turn between two phases is shared by both, which is already a small walk.
    std::vector<double> chances{ 1 - fraction, fraction };
    double variance = std::pow(walk / two_pi * phases, 2) - fraction * (1 - fraction);
    while (variance > 0 && chances.size() < phase_trellis::taps) {
        // Three taps with no more than this on each side still look like a bell.
        const double side = std::min(variance / 2, 0.28);
        std::vector<double> wider(chances.size() + 2);
        for (std::size_t at = 0; at < chances.size(); ++at) {
            wider[at] += side * chances[at];
            wider[at + 1] += (1 - 2 * side) * chances[at];
            wider[at + 2] += side * chances[at];
        }
        chances = wider;
        variance -= 2 * side + 1e-9;
    }
    trellis.least_turn[bit] = (static_cast<std::size_t>(turn) + phase_trellis::phases +
                               1 - chances.size() / 2) %
                              phase_trellis::phases;
    std::transform(chances.begin(),
                   chances.end(),
                   trellis.chances[bit],
                   [](double chance) { return static_cast<float>(chance + 1e-9); });
}

} // namespace

void phase_paths::resize(std::size_t symbols)
{
    d_scratch.resize(
        std::max(d_scratch.size(), symbols * phase_trellis::scratch_per_symbol));
    llrs.resize(symbols);
    log_likelihoods.resize(symbols);
}

void phase_paths::sum(std::array<double, 2> turns, double walk)
{
    phase_trellis trellis{ llrs.size() };
    set_turn(trellis, 0, turns[0], walk);
    set_turn(trellis, 1, turns[1], walk);
    trellis.scratch = d_scratch.data();
    trellis.log_likelihoods = log_likelihoods.data();
    trellis.llrs = llrs.data();
    kernels_named("").fsk->sum_phase_paths(trellis);
}

} // namespace gr::gcd::radio
