// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/pulse_damper.h"

#include "core/support/numbers.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd::radio {
namespace {

// Powers are in units of the usual one.

//! Above this, a sample is likelier from noise of 6 times the power: ln(6) / (1 - 1/6).
constexpr float suspect_power = 2.15F;
//! A pulse is a run that exceeds that by so much in all. Noise seldom does, even if
//! it fills under half the band, and a pulse with less does little harm.
constexpr float pulse_excess = 16;
//! The usual power is the mean of those below so many times itself. That is 10% low on
//! noise, and holds while pulses take under a quarter of the time.
constexpr float trimmed_above = 4;
constexpr std::size_t most_trimmings = 12;
//! A trimming that leaves this much of the mean has found no more pulses.
constexpr float settled_share = 0.85F;

} // namespace

void pulse_damper::damp(sample* values, std::size_t count)
{
    measure(values, count);
    damp_measured(values, count);
}

void pulse_damper::damp_if_impulsive(sample* values, std::size_t count)
{
    measure(values, count);
    four_floats sums{};
    four_floats squares{};
    for (std::size_t at = 0; at < d_powers.size(); at += 4) {
        const four_floats powers = four_at(&d_powers[at]);
        sums += powers;
        squares += powers * powers;
    }
    // On noise the kurtosis is 2, with a deviation of 2 / sqrt(count). Three are allowed.
    const double sum = sum_of(sums);
    if (static_cast<double>(count) * sum_of(squares) >
        (2 + 6 / std::sqrt(count)) * sum * sum) {
        damp_measured(values, count);
    }
}

void pulse_damper::measure(const sample* values, std::size_t count)
{
    d_powers.resize(count);
    std::transform(values, values + count, d_powers.begin(), [](sample value) {
        return power_of(value);
    });
    d_powers.resize(round_up(count, 4));
}

float pulse_damper::usual_power() const
{
    float usual = HUGE_VALF;
    for (std::size_t round = 0; round < most_trimmings; ++round) {
        const float limit = trimmed_above * usual;
        four_floats sums{};
        four_floats counts{};
        for (std::size_t at = 0; at < d_powers.size(); at += 4) {
            const four_floats powers = four_at(&d_powers[at]);
            sums += powers <= limit ? powers : 0;
            counts += powers <= limit ? four_floats{} + 1 : 0;
        }
        const float before = std::exchange(usual, sum_of(sums) / sum_of(counts));
        if (usual >= settled_share * before) {
            break;
        }
    }
    return usual;
}

void pulse_damper::damp_measured(sample* values, std::size_t count) const
{
    const float usual = usual_power();
    const float suspect = suspect_power * usual;
    const float enough = pulse_excess * usual;
    const float* const powers = d_powers.data();
    // Viterbi's algorithm for two states, in which a pulse costs `enough` to begin.
    for (std::size_t at = 0; at < count;) {
        const std::size_t earliest = at;
        four_floats
            excess{}; // as a scalar, its floor would become a branch that often fails
        for (; at < count && excess[0] <= enough; ++at) {
            excess += powers[at] - suspect;
            excess = excess > 0 ? excess : 0;
        }
        if (excess[0] <= enough) {
            return;
        }
        // From a sample within the pulse, each edge is where the excess peaks.
        const auto edge = [&](std::size_t from, std::size_t last, std::size_t step) {
            float fall = 0;
            for (std::size_t place = from; place != last && fall <= enough;) {
                place += step;
                fall = std::max(fall + (suspect - powers[place]), 0.0F);
                from = fall > 0 ? from : place;
            }
            return from;
        };
        const std::size_t first = edge(at - 1, earliest, -1);
        at = edge(at - 1, count - 1, 1) + 1;
        const float weight = usual * static_cast<float>(at - first) /
                             std::accumulate(powers + first, powers + at, 0.0F);
        std::for_each(values + first, values + at, [=](sample& each) { each *= weight; });
    }
}

} // namespace gr::gcd::radio
