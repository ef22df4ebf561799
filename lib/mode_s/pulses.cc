// SPDX-License-Identifier: GPL-3.0-or-later
#include "mode_s/pulses.h"

#include "dsp/least_squares.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

constexpr double smoothing_in_chips = 0.32;
constexpr std::size_t phases_per_chip = 32;
constexpr std::size_t silent_chips = 2;
constexpr std::size_t first_data_chip = silent_chips + preamble_chips;
//! As a share of the pulses' height: the model is no better than this.
constexpr double least_deviation = 0.08;

constexpr std::size_t reach = 3; //!< chips that a sample feels
constexpr std::size_t floor_term = 3;

using terms = pulse_fit::terms;
using shape_table = std::array<terms, reach>;

//! By where in the middle one of its chips a sample lies.
const std::array<shape_table, phases_per_chip>& shape_tables()
{
    static const auto tables = [] {
        std::array<shape_table, phases_per_chip> made{};
        for (std::size_t phase = 0; phase < phases_per_chip; ++phase) {
            for (std::size_t chip = 0; chip < reach; ++chip) {
                const double time = (static_cast<double>(phase) + 0.5) / phases_per_chip +
                                    0.5 - static_cast<double>(chip);
                constexpr double step = 0.25;
                const double before = pulse_at(time - step);
                const double after = pulse_at(time + step);
                made[phase][chip] = {
                    static_cast<float>(pulse_at(time)),
                    static_cast<float>((after - before) / (2 * step)),
                    static_cast<float>(after + before - 2 * pulse_at(time)),
                };
            }
        }
        return made;
    }();
    return tables;
}

} // namespace

double pulse_at(double chips)
{
    const double width = smoothing_in_chips * std::sqrt(2.0);
    return (std::erf((chips + 0.5) / width) - std::erf((chips - 0.5) / width)) / 2;
}

std::size_t pulse_fit::samples_for(std::size_t bits) const
{
    return static_cast<std::size_t>(static_cast<double>(preamble_chips + 2 * bits) *
                                    d_samples_per_chip) +
           1;
}

void pulse_fit::start(const float* envelope, double lead)
{
    d_envelope = envelope;
    d_places.resize(samples_for(long_frame_bits));
    const double pace = phases_per_chip / d_samples_per_chip;
    for (std::size_t at = 0; at < d_places.size(); ++at) {
        const auto steps = static_cast<int>((static_cast<int>(at) - lead) * pace +
                                            (silent_chips - 1) * phases_per_chip);
        d_places[at] = { static_cast<std::uint16_t>(steps / phases_per_chip),
                         static_cast<std::uint16_t>(steps % phases_per_chip) };
    }
    // Unknown bits are half a pulse in each chip, which says much about level and floor.
    d_chips.assign(first_data_chip + 2 * long_frame_bits + reach, 0.5F);
    std::fill_n(d_chips.begin(), first_data_chip, 0);
    for (const std::size_t chip : preamble_pulses) {
        d_chips[silent_chips + chip] = 1;
    }
    fit_mix(samples_for(short_frame_bits));
    weigh_bits(short_frame_bits);
}

const bit_chain& pulse_fit::refine(std::size_t bits)
{
    if (d_chain.size() != bits) {
        weigh_bits(bits);
    }
    const bit_chain::signs word = d_chain.likeliest();
    std::fill(d_chips.begin() + first_data_chip, d_chips.end(), 0);
    for (std::size_t bit = 0; bit < bits; ++bit) {
        d_chips[first_data_chip + 2 * bit + (word[bit] > 0 ? 0 : 1)] = 1;
    }
    fit_mix(samples_for(bits));
    weigh_bits(bits);
    return d_chain;
}

void pulse_fit::fit_mix(std::size_t count)
{
    const auto& tables = shape_tables();
    least_squares<std::tuple_size_v<terms>> fit;
    for (std::size_t at = 0; at < count; ++at) {
        const place where = d_places[at];
        terms inputs{};
        inputs[floor_term] = 1;
        for (std::size_t chip = 0; chip < reach; ++chip) {
            for (std::size_t term = 0; term < inputs.size(); ++term) {
                inputs[term] +=
                    d_chips[where.chip + chip] * tables[where.phase][chip][term];
            }
        }
        fit.add(inputs, d_envelope[at]);
    }
    // Samples that fall on the chips' edges or middles cannot tell all shapes apart.
    fit.prefer(1, 0, 0.5F);
    fit.prefer(2, 0, 0.5F);
    d_mix = fit.solve();
    d_variance = fit.residual(d_mix) / static_cast<double>(count - d_mix.size());
    d_variance = std::max({ d_variance, std::pow(least_deviation * height(), 2), 1e-4 });
}

void pulse_fit::weigh_bits(std::size_t bits)
{
    // A sample feels two bits: each by a mean, plus or minus a swing.
    struct response {
        std::array<float, 2> mean;
        std::array<float, 2> swing;
    };
    std::array<std::array<response, phases_per_chip>, 2> responses;
    for (std::size_t phase = 0; phase < phases_per_chip; ++phase) {
        std::array<float, reach> half{};
        for (std::size_t chip = 0; chip < reach; ++chip) {
            const terms& shape = shape_tables()[phase][chip];
            half[chip] =
                (d_mix[0] * shape[0] + d_mix[1] * shape[1] + d_mix[2] * shape[2]) / 2;
        }
        responses[0][phase] = { { half[0] + half[1], half[2] },
                                { half[0] - half[1], half[2] } };
        responses[1][phase] = { { half[0], half[1] + half[2] },
                                { -half[0], half[1] - half[2] } };
    }
    // The silent bit times before and after the data have slots too.
    std::array<float, long_frame_bits + 3> pull{};
    std::array<float, long_frame_bits + 3> link{};
    for (std::size_t at = 0, count = samples_for(bits); at < count; ++at) {
        const place where = d_places[at];
        if (where.chip + 2U < first_data_chip) {
            continue;
        }
        const std::size_t slot = (where.chip + 2 - first_data_chip) / 2;
        const response& felt = responses[where.chip % 2][where.phase];
        const float rest = d_envelope[at] - d_mix[floor_term] -
                           (slot > 0 ? felt.mean[0] : 0) -
                           (slot < bits ? felt.mean[1] : 0);
        pull[slot] += rest * felt.swing[0];
        pull[slot + 1] += rest * felt.swing[1];
        link[slot] -= felt.swing[0] * felt.swing[1];
    }
    d_chain.pull.resize(bits);
    d_chain.link.resize(bits);
    const double precision = 1 / d_variance;
    for (std::size_t bit = 0; bit < bits; ++bit) {
        d_chain.pull[bit] = pull[bit + 1] * precision;
        d_chain.link[bit] = link[bit + 1] * precision;
    }
}

} // namespace gr::gcd::radio
