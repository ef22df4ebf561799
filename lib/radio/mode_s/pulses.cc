// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/mode_s/pulses.h"

#include "radio/dsp/least_squares.h"
#include "radio/dsp/samples.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd::radio {
namespace {

//! The standard deviation of the Gaussian that stands for a receiver's filter. The fit
//! corrects the width for each frame. Tuned by trial.
constexpr double smoothing_in_chips = 0.32;
//! The resolution of the tables of pulse shapes.
constexpr std::size_t phases_per_chip = 32;
constexpr std::size_t silent_chips = 2;
constexpr std::size_t first_data_chip = silent_chips + preamble_chips;
//! As a share of the pulses' height: the least noise that is assumed, since the model
//! itself is no more exact. Tuned by trial.
constexpr double least_deviation = 0.08;
//! A floor on the noise's variance even if the height is 0. A frame's power is 1.
constexpr double least_pulse_variance = 1e-4;
//! The weight of the prior that the shapes' derivatives are absent. It keeps the normal
//! equations solvable, and is small beside a frame's samples.
constexpr float derivative_prior = 0.5F;
//! In nats: the least mean magnitude of the half LLRs after the first fit. Many false
//! candidates have less, but none of 20,000 frames in made and real traffic did. A limit
//! of 0.45 lost one.
constexpr double least_mean_half_llr = 0.3;

constexpr std::size_t chips_in_response = 3; //!< that affect one sample
constexpr std::size_t floor_term = 3;

//! A chip's height, in halves of a pulse.
enum chip : std::uint8_t { gap, unknown, full };
constexpr std::size_t patterns = 3 * 3 * 3;

constexpr std::size_t pattern_of(std::size_t first, std::size_t second, std::size_t third)
{
    return first + 3 * second + 9 * third;
}

//! The three shapes and the floor, for each pattern of the chips that affect a sample.
using shape_table = std::array<four_floats, patterns>;

//! The three shapes of one pulse, \p time chips after its middle.
four_floats shapes_at(double time)
{
    constexpr double step = 0.25;
    const double before = pulse_at(time - step);
    const double after = pulse_at(time + step);
    return four_floats{ static_cast<float>(pulse_at(time)),
                        static_cast<float>((after - before) / (2 * step)),
                        static_cast<float>(after + before - 2 * pulse_at(time)) };
}

//! One table for each position of a sample within the middle one of its three chips.
const std::array<shape_table, phases_per_chip>& shape_tables()
{
    static const auto tables = [] {
        std::array<shape_table, phases_per_chip> made{};
        for (std::size_t phase = 0; phase < phases_per_chip; ++phase) {
            const double time =
                (static_cast<double>(phase) + 0.5) / phases_per_chip + 0.5;
            for (std::size_t pattern = 0; pattern < patterns; ++pattern) {
                four_floats& sum = made[phase][pattern];
                for (std::size_t at = 0, rest = pattern; at < chips_in_response;
                     ++at, rest /= 3) {
                    sum += shapes_at(time - static_cast<double>(at)) *
                           (static_cast<float>(rest % 3) / 2);
                }
                sum[floor_term] = 1;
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

bool pulse_fit::start(const float* envelope, double start_offset)
{
    d_envelope = envelope;
    d_places.resize(samples_for(long_frame_bits));
    const double phases_per_sample = phases_per_chip / d_samples_per_chip;
    for (int at = 0, end = static_cast<int>(d_places.size()); at < end; ++at) {
        d_places[at] = static_cast<int>((at - start_offset) * phases_per_sample +
                                        (silent_chips - 1) * phases_per_chip);
    }
    // Unknown bits are half a pulse in each chip, which is enough to fit level and floor.
    d_chips.assign(first_data_chip + 2 * long_frame_bits + chips_in_response, unknown);
    std::fill_n(d_chips.begin(), first_data_chip, gap);
    for (const std::size_t at : preamble_pulses) {
        d_chips[silent_chips + at] = full;
    }
    fit_mix(samples_for(short_frame_bits));
    weigh_bits(short_frame_bits);
    const auto add_size = [](double sum, double half_llr) {
        return sum + std::abs(half_llr);
    };
    return std::accumulate(
               d_chain.half_llrs.begin(), d_chain.half_llrs.end(), 0., add_size) >
           least_mean_half_llr * short_frame_bits;
}

const bit_chain& pulse_fit::refine(std::size_t bits)
{
    if (d_chain.size() != bits) {
        weigh_bits(bits);
    }
    const bit_chain::signs word = d_chain.likeliest();
    std::fill(d_chips.begin() + first_data_chip, d_chips.end(), gap);
    std::uint8_t* pair = &d_chips[first_data_chip];
    for (const std::int8_t sign : word) {
        *pair++ = unknown + sign;
        *pair++ = unknown - sign;
    }
    fit_mix(samples_for(bits));
    weigh_bits(bits);
    return d_chain;
}

void pulse_fit::fit_mix(std::size_t count)
{
    const auto& tables = shape_tables();
    std::array<four_floats, 4> products{};
    four_floats targets{};
    float power = 0;
    for (std::size_t at = 0; at < count; ++at) {
        const std::uint8_t* const chips = &d_chips[d_places[at] / phases_per_chip];
        const four_floats inputs = tables[d_places[at] % phases_per_chip]
                                         [pattern_of(chips[0], chips[1], chips[2])];
        for (std::size_t term = 0; term < floor_term; ++term) {
            products[term] += inputs * inputs[term];
        }
        products[floor_term] += inputs;
        targets += inputs * d_envelope[at];
        power += d_envelope[at] * d_envelope[at];
    }
    const auto terms_of = [](four_floats a) { return terms{ a[0], a[1], a[2], a[3] }; };
    std::array<terms, 4> rows{};
    std::transform(products.begin(), products.end(), rows.begin(), terms_of);
    least_squares<4> fit(rows, terms_of(targets), power);
    // Samples that fall on the chips' edges or middles cannot tell all shapes apart.
    fit.add_prior(1, 0, derivative_prior);
    fit.add_prior(2, 0, derivative_prior);
    d_mix = fit.solve();
    d_variance = fit.residual(d_mix) / static_cast<double>(count - d_mix.size());
    d_variance = std::max(
        { d_variance, std::pow(least_deviation * height(), 2), least_pulse_variance });
}

void pulse_fit::weigh_bits(std::size_t bits)
{
    // Two bits affect a sample. Each adds a mean, plus or minus a swing by its value.
    struct response {
        std::array<float, 2> mean;
        std::array<float, 2> swing;
    };
    // By a sample's place within a bit.
    std::array<response, 2 * phases_per_chip> responses;
    const auto& tables = shape_tables();
    for (std::size_t phase = 0; phase < phases_per_chip; ++phase) {
        const auto height_of = [&](std::size_t pattern) {
            const four_floats shapes = tables[phase][pattern];
            return d_mix[0] * shapes[0] + d_mix[1] * shapes[1] + d_mix[2] * shapes[2];
        };
        const std::array<float, chips_in_response> half{
            height_of(pattern_of(unknown, gap, gap)),
            height_of(pattern_of(gap, unknown, gap)),
            height_of(pattern_of(gap, gap, unknown))
        };
        responses[phase] = { { half[0] + half[1], half[2] },
                             { half[0] - half[1], half[2] } };
        responses[phases_per_chip + phase] = { { half[0], half[1] + half[2] },
                                               { -half[0], half[1] - half[2] } };
    }
    // Slot i has the samples that bits i - 1 and i affect. It holds running sums, since
    // adding each sample in memory would have to wait for the store before it.
    struct sums {
        float earlier_half_llr;
        float later_half_llr;
        float coupling;
    };
    std::array<sums, long_frame_bits + 2> up_to;
    sums running{};
    constexpr std::uint32_t first_place = (first_data_chip - 2) * phases_per_chip;
    for (std::size_t at = 0, count = samples_for(bits); at < count; ++at) {
        if (d_places[at] < first_place) {
            continue;
        }
        const std::size_t slot = (d_places[at] - first_place) / responses.size();
        const response& both_bits = responses[d_places[at] % responses.size()];
        const float rest = d_envelope[at] - d_mix[floor_term] -
                           (slot > 0 ? both_bits.mean[0] : 0) -
                           (slot < bits ? both_bits.mean[1] : 0);
        running.earlier_half_llr += rest * both_bits.swing[0];
        running.later_half_llr += rest * both_bits.swing[1];
        running.coupling -= both_bits.swing[0] * both_bits.swing[1];
        up_to[slot + 1] = running;
    }
    up_to[0] = {};
    up_to[bits + 1] = running; // the last slot may have no sample
    d_chain.half_llrs.resize(bits);
    d_chain.couplings.resize(bits);
    const double precision = 1 / d_variance;
    for (std::size_t bit = 0; bit < bits; ++bit) {
        const sums* const own = &up_to[bit];
        d_chain.half_llrs[bit] =
            precision * (own[1].later_half_llr - own[0].later_half_llr +
                         own[2].earlier_half_llr - own[1].earlier_half_llr);
        d_chain.couplings[bit] = precision * (own[2].coupling - own[1].coupling);
    }
    d_chain.couplings.back() = 0;
}

} // namespace gr::gcd::radio
