// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/symbol_choice.h"

#include "radio/demodulation/symbol_clock.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! In symbols: the half-width of the local mean in which the two are compared.
constexpr std::size_t comparison_half_width = 12;
//! The mean loss at which the slicer takes over. Tuned by trial.
constexpr double least_loss = 0.08;
//! The slicer's own shortfall counts so many times, which leaves weak bursts alone.
constexpr double slicer_handicap = 3;
//! A difference of mean shortfalls that says nothing.
constexpr double tied_lead = 0.002;
//! A track's first edges may be noise, so its first symbols show no loss.
constexpr std::size_t settling_symbols = 6;
//! A sliced symbol of this size is taken to be right.
constexpr double sure_symbol = 0.5;
//! The loss of a symbol that is missing, or comes twice.
constexpr double loss_of_slip = 4;

//! A symbol of this size falls short by nothing. Overlapping pulses leave that much.
constexpr double full_symbol = 0.7;

double shortfall_of(double size)
{
    return std::pow(std::clamp(1 - size / full_symbol, 0., 2.), 2);
}

//! For each symbol of \p stretch, how much further the equalised ones around it are from
//! an open eye.
series losses_along(const sliced_stretch& stretch,
                    const std::vector<sliced_symbol>& equalised)
{
    series losses(stretch.size());
    series leads(
        stretch.size()); // of the slicer's eye over the other, whatever the signs
    std::vector<std::size_t> slips;
    std::size_t nearest = 0;
    for (std::size_t at = 0; at < stretch.size(); ++at) {
        const sliced_symbol& own = stretch[at];
        const std::size_t expected = nearest + 1;
        while (nearest + 1 < equalised.size() &&
               equalised[nearest].time + equalised[nearest + 1].time < 2 * own.time) {
            ++nearest;
        }
        if (at < settling_symbols) {
            continue;
        }
        const double other = equalised[nearest].soft;
        const double sign = std::abs(own.soft) > sure_symbol ? own.soft : other;
        const double own_shortfall = shortfall_of(std::abs(own.soft));
        losses[at] =
            shortfall_of(sign > 0 ? other : -other) - slicer_handicap * own_shortfall;
        leads[at] = shortfall_of(std::abs(other)) - slicer_handicap * own_shortfall;
        if (nearest != expected) {
            slips.push_back(at);
        }
    }
    // Where the counts part, the slicer is believed only if its eye is the more open.
    leads = local_mean(std::move(leads), comparison_half_width);
    for (const std::size_t at : slips) {
        losses[at] += leads[at] > -tied_lead ? loss_of_slip : 0;
    }
    return local_mean(std::move(losses), comparison_half_width);
}

} // namespace

std::vector<sliced_symbol> best_of(const std::vector<sliced_symbol>& equalised,
                                   const std::vector<sliced_stretch>& sliced)
{
    std::vector<sliced_symbol> chosen;
    auto next = equalised.begin();
    for (const sliced_stretch& stretch : sliced) {
        const series losses = losses_along(stretch, equalised);
        for (std::size_t at = 0; at < stretch.size(); ++at) {
            if (losses[at] < least_loss) {
                continue;
            }
            const bool takes_over = at == 0 || losses[at - 1] < least_loss;
            const double time = stretch[at].time;
            for (; next != equalised.end() && next->time < time + samples_per_symbol / 2.;
                 ++next) {
                if (takes_over && next->time < time - samples_per_symbol / 2.) {
                    chosen.push_back(*next);
                }
            }
            chosen.push_back(stretch[at]);
            chosen.back().soft = std::clamp(chosen.back().soft, -1., 1.);
        }
    }
    chosen.insert(chosen.end(), next, equalised.end());
    return chosen;
}

} // namespace gr::gcd::radio
