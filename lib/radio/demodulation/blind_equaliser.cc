// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/blind_equaliser.h"

#include "radio/demodulation/symbol_clock.h"
#include "radio/dsp/bit_chain.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

// Half-widths of the local means, in symbols. Longer ones average more noise away, and
// shorter ones follow a burst's edges better. Tuned by trial.
constexpr std::size_t offset_half_width = 48;
constexpr std::size_t eye_half_width = 32;
constexpr std::size_t level_half_width = 80;
constexpr std::size_t correlation_half_width = 800;
//! The most that earlier windows weigh in the normal equations, in symbols. More helps a
//! short burst, and less adapts to a new sender sooner. Tuned by trial.
constexpr double symbols_remembered = 100;

//! Passes of deciding and training on each window.
constexpr int training_rounds = 2;
//! Decisions with this mean squared error or more are not trained on. Noise has 0.4.
constexpr double closed_eye = 0.25;
//! The weight, in symbols, of the prior that the equaliser changes nothing. More resists
//! noise, and less learns from fewer symbols. Tuned by trial.
constexpr float identity_prior = 4;
//! The limit on the estimated correlation of neighbouring errors, so that a poor estimate
//! cannot let neighbours overrule a bit. Tuned by trial.
constexpr double strongest_correlation = 0.6;
//! In multiples of the level. Clipping keeps a click from outweighing its neighbours.
constexpr double largest_soft_bit = 3;
//! Added to a mean squared error before it is inverted, so that a clean stretch gets a
//! bounded weight. Tuned by trial.
constexpr double error_floor = 0.05;

double decision_on(double soft) { return soft > 0 ? 1 : -1; }
double error_of(double soft) { return soft - decision_on(soft); }

series mean_errors_of(const series& soft)
{
    return local_mean(soft.size(), eye_half_width, [&](std::size_t at) {
        return std::pow(error_of(soft[at]), 2);
    });
}

//! Returns each symbol's weight in a local mean. It falls with the error, so that a burst
//! outweighs the noise beside it.
series reliability_from(series errors)
{
    for (double& each : errors) {
        each = 1 / std::pow(each + error_floor, 2);
    }
    return errors;
}

//! A series is about offset + level * (-1 or 1).
struct two_levels {
    series offset;
    series level;

    double scaled(double value, std::size_t at) const
    {
        return std::clamp(ratio_or_zero(value - offset[at], level[at]),
                          -largest_soft_bit,
                          largest_soft_bit);
    }

    series scaled(series values) const
    {
        for (std::size_t at = 0; at < values.size(); ++at) {
            values[at] = scaled(values[at], at);
        }
        return values;
    }
};

two_levels guess_levels(const series& values)
{
    two_levels found{ local_mean(values, offset_half_width), {} };
    found.level = local_mean(values.size(), eye_half_width, [&](std::size_t at) {
        return std::abs(values[at] - found.offset[at]);
    });
    return found;
}

//! Regresses the \p values on the decisions in \p soft, locally around each symbol.
two_levels fit_levels(const series& values, const series& soft, const series& reliability)
{
    const auto mean_of = [&](auto term) {
        return local_mean(values.size(), level_half_width, [&](std::size_t at) {
            return reliability[at] * term(values[at], decision_on(soft[at]));
        });
    };
    const series weight = local_mean(reliability, level_half_width);
    const series bit = mean_of([](double, double s) { return s; });
    two_levels found{ mean_of([](double x, double) { return x; }),
                      mean_of([](double x, double s) { return x * s; }) };
    for (std::size_t at = 0; at < values.size(); ++at) {
        const double mean_bit = bit[at] / weight[at];
        const double mean = found.offset[at] / weight[at];
        found.level[at] = ratio_or_zero(found.level[at] - mean * bit[at],
                                        weight[at] - mean_bit * bit[at]);
        found.offset[at] = mean - found.level[at] * mean_bit;
    }
    return found;
}

//! Equalising correlates the noise of neighbouring symbols. Treating that as a coupling
//! in a bit_chain gives better soft bits.
series use_correlation(const series& soft)
{
    const series reliability = reliability_from(mean_errors_of(soft));
    const auto mean_product = [&](std::size_t lag) {
        return local_mean(soft.size(), correlation_half_width, [&](std::size_t at) {
            return at < lag
                       ? 0
                       : reliability[at] * error_of(soft[at]) * error_of(soft[at - lag]);
        });
    };
    const series power = mean_product(0);
    bit_chain chain{ soft, mean_product(1) };
    for (std::size_t at = 0; at < soft.size(); ++at) {
        const double correlation =
            std::clamp(ratio_or_zero(chain.couplings[at], power[at]),
                       -strongest_correlation,
                       strongest_correlation);
        chain.couplings[at] =
            at + 1 < soft.size() ? correlation / (1 + correlation * correlation) : 0;
    }
    for (std::size_t at = 0; at + 1 < soft.size(); ++at) {
        chain.half_llrs[at] -= chain.couplings[at] * soft[at + 1];
        chain.half_llrs[at + 1] -= chain.couplings[at] * soft[at];
    }
    return chain.posterior_half_llrs();
}

series values_at(const series& wave, series times, double shift)
{
    for (double& time : times) {
        time = value_at(wave, time + shift);
    }
    return times;
}

} // namespace

series blind_equaliser::run(const series& wave, const series& times)
{
    std::array<series, taps> around;
    for (std::size_t tap = 0; tap < taps; ++tap) {
        const double half_symbols = static_cast<double>(tap) - (taps - 1) / 2.;
        around[tap] = values_at(wave, times, half_symbols * samples_per_symbol / 2);
    }
    const series& middles = around[taps / 2];
    series soft = guess_levels(middles).scaled(middles);
    soft =
        fit_levels(middles, soft, reliability_from(mean_errors_of(soft))).scaled(middles);
    for (int round = 0; round < training_rounds; ++round) {
        soft = improve(around, soft);
    }
    remember();
    return use_correlation(soft);
}

series blind_equaliser::improve(const std::array<series, taps>& around,
                                const series& soft)
{
    const series errors = mean_errors_of(soft);
    const series reliability = reliability_from(errors);
    const two_levels levels = fit_levels(around[taps / 2], soft, reliability);
    d_present = {};
    d_symbols_learnt = 0;
    for (std::size_t at = 0; at < soft.size(); ++at) {
        // Full weight up to half of a closed eye's error, then falling to none.
        const double weight = std::min(2 * (1 - errors[at] / closed_eye), 1.);
        if (weight > 0) {
            normal_equations::values inputs;
            for (std::size_t tap = 0; tap < taps; ++tap) {
                inputs[tap] = levels.scaled(around[tap][at], at);
            }
            d_present.add(inputs, decision_on(soft[at]), weight);
            d_symbols_learnt += weight;
        }
    }
    normal_equations all = d_present;
    all.add(d_past, 1);
    for (std::size_t tap = 0; tap < taps; ++tap) {
        all.add_prior(tap, tap == taps / 2 ? 1 : 0, identity_prior);
    }
    const normal_equations::values weights = all.solve();
    series filtered(soft.size());
    for (std::size_t tap = 0; tap < taps; ++tap) {
        for (std::size_t at = 0; at < soft.size(); ++at) {
            filtered[at] += weights[tap] * around[tap][at];
        }
    }
    return fit_levels(filtered, soft, reliability).scaled(filtered);
}

void blind_equaliser::remember()
{
    const double fading = symbols_remembered / (symbols_remembered + d_symbols_learnt);
    normal_equations kept;
    kept.add(d_past, fading);
    kept.add(d_present, fading);
    d_past = kept;
}

} // namespace gr::gcd::radio
