// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/phase_paths.h"

#include "radio/kernels/selection.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

//! The most probability that one smoothing step moves to each neighbouring phase. Up to
//! 1/3, the three taps still peak in the middle like a Gaussian.
constexpr double largest_side_tap = 0.28;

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
        const double side = std::min(variance / 2, largest_side_tap);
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

phase_trellis phase_paths::trellis_for(std::size_t symbols, motion carrier)
{
    d_scratch.resize(
        std::max(d_scratch.size(), (symbols + 1) * phase_trellis::scratch_per_symbol));
    llrs.resize(symbols);
    log_likelihoods.resize(symbols);
    phase_trellis trellis{ symbols };
    set_turn(trellis, 0, carrier.turns[0], carrier.walk);
    set_turn(trellis, 1, carrier.turns[1], carrier.walk);
    trellis.scratch = d_scratch.data();
    trellis.log_likelihoods = log_likelihoods.data();
    trellis.llrs = llrs.data();
    return trellis;
}

void phase_paths::sum(std::vector<float>& logarithms, motion carrier)
{
    const std::size_t symbols =
        logarithms.size() / (fsk_contexts * phase_trellis::phases);
    default_radio_kernels().fsk.sum_phase_paths(trellis_for(symbols, carrier),
                                                logarithms.data());
}

void phase_paths::sum(const samples& correlations,
                      const float* energies,
                      motion carrier,
                      wanted parts)
{
    phase_trellis trellis = trellis_for(correlations.size() / fsk_contexts, carrier);
    trellis.llrs = parts == wanted::llrs_too ? trellis.llrs : nullptr;
    default_radio_kernels().fsk.sum_carrier_paths(
        trellis, reinterpret_cast<const float*>(correlations.data()), energies);
}

} // namespace gr::gcd::radio
