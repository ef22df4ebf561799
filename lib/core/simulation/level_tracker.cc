// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/level_tracker.h"

#include "core/simulation/departure_sum.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::gcd {
namespace {

//! -10 dB, below which the values look like noise alone, and 50 dB.
constexpr double least_log_snr = -2.3;
constexpr double most_log_snr = 11.5;
//! The table of information, and the search's grid, in steps of about 1 dB and 5 dB.
constexpr std::size_t information_steps = 60;
constexpr std::size_t search_steps = 12;
constexpr std::size_t most_refinements = 12;
//! In deviations beyond the outermost level. From here on the kernel's outliers are about
//! as likely as noise, and leaving the noise out hardly biases the estimates.
constexpr float outlier_distance = 3.5F;
//! More outliers than this share may well be a stronger signal.
constexpr double most_pulse_share = 0.125;
//! The variance that each estimate gains in a group. More follows fading faster, and
//! costs more on a steady signal. Tuned by trial on 256-QAM, which suffers most of both.
constexpr double power_drift = 3e-4;
constexpr double snr_drift = 1e-4;
//! The variance of an estimate of which the values tell nothing.
constexpr double widest_variance = 1;
// Page's test for a jump, on slopes in units of their deviation. One group cannot make a
// jump, and a steady signal has one in some thousands of groups.
constexpr double largest_surprise = 4;
constexpr float jump_allowance = 0.75F;
constexpr float jump_threshold = 5.5F;
//! In nats: by how much a new level must be likelier, having been fitted to these values.
constexpr double search_margin = 6;

double signal_share(double log_snr) { return 1 / (1 + std::exp(-log_snr)); }

//! Slopes hold only nearby, so a step is limited.
signal_level moved(signal_level level, double power_step, double snr_step)
{
    level.log_power += std::clamp(power_step, -0.5, 0.5);
    level.log_snr = std::clamp(
        level.log_snr + std::clamp(snr_step, -1.0, 1.0), least_log_snr, most_log_snr);
    return level;
}

double updated_variance(double variance, double information)
{
    return 1 / (1 / variance + information);
}

//! A \p slope in units of its deviation, at an estimate of this \p variance.
float surprise(double slope, double information, double variance)
{
    const double deviation = std::sqrt((1 + information * variance) * information + 1e-9);
    return static_cast<float>(
        std::clamp(slope / deviation, -largest_surprise, largest_surprise));
}

//! Rauch, Tung and Striebel's pass backwards, which takes the lag out of the estimates.
void smooth(std::vector<signal_level>& levels)
{
    for (std::size_t index = levels.size() - 1; index-- > 0;) {
        signal_level& level = levels[index];
        const signal_level& next = levels[index + 1];
        level.log_power += (next.log_power - level.log_power) * level.power_variance /
                           (level.power_variance + power_drift);
        level.log_snr += (next.log_snr - level.log_snr) * level.snr_variance /
                         (level.snr_variance + snr_drift);
    }
}

} // namespace

level_scale::level_scale(const constellation& sent, const signal_level& level)
{
    const double snr = std::exp(level.log_snr);
    const double gain = std::sqrt(snr);
    // The bounds keep the scale a normal float, whatever the values were.
    scale = static_cast<float>(
        std::clamp(std::sqrt((1 + snr) * std::exp(-level.log_power)), 1e-37, 1e37));
    unit = static_cast<float>(gain * sent.unit());
    outermost = static_cast<float>(gain * sent.outermost());
}

level_tracker::level_tracker(const constellation& sent) : d_sent(sent)
{
    // The information is the slopes' variance. It is summed over the noise, in steps of
    // half a deviation, around each level.
    std::vector<by_parameter> table(information_steps + 1);
    d_information = table;
    std::array<float, group> values{};
    values.fill(NAN);
    for (std::size_t step = 0; step <= information_steps; ++step) {
        const double log_snr = least_log_snr + (most_log_snr - least_log_snr) *
                                                   static_cast<double>(step) /
                                                   information_steps;
        const double share = signal_share(log_snr);
        const auto sizes = static_cast<double>(sent.levels().size()) / 2;
        for (const double level : sent.levels()) {
            for (int halves = -9; level > 0 && halves <= 9; ++halves) {
                const double noise = halves / 2.0;
                const double weight = std::exp(-noise * noise / 2) / 5.01326 / sizes;
                values[0] = static_cast<float>(level * std::sqrt(share) +
                                               noise * std::sqrt(1 - share));
                const by_parameter slope = weigh({ 0, log_snr }, values.data(), 1).slope;
                table[step].power += weight * slope.power * slope.power;
                table[step].snr += weight * slope.snr * slope.snr;
            }
        }
    }
    d_information = table;
}

level_tracker::by_parameter level_tracker::information_at(double log_snr) const
{
    return d_information[std::lround((log_snr - least_log_snr) * information_steps /
                                     (most_log_snr - least_log_snr))];
}

level_tracker::evidence level_tracker::weigh(const signal_level& level,
                                             const float* values,
                                             std::size_t groups) const
{
    const level_scale at(d_sent, level);
    const level_fit fit = d_sent.fit(
        values, groups * group, at.scale, at.unit, at.beyond(outlier_distance));
    const double share = signal_share(level.log_snr);
    const by_parameter each = information_at(level.log_snr);
    const double count = fit.inliers + fit.outliers;
    return { fit.cost - count * std::log(at.scale),
             { (fit.by_unit + fit.by_noise) / 2,
               (fit.by_unit * (1 - share) - fit.by_noise * share) / 2 },
             { fit.inliers * each.power, fit.inliers * each.snr },
             fit.outliers / std::max(count, 1.0) };
}

level_tracker::track
level_tracker::follow(signal_level level, const float* values, std::size_t groups) const
{
    track found{ {}, 0, groups };
    const departure_sum none(jump_allowance, jump_threshold);
    std::array departures{ none, none, none };
    for (std::size_t index = 0; index < groups; ++index) {
        const evidence seen = weigh(level, values + index * group, 1);
        const by_parameter slope = seen.slope;
        const by_parameter information = seen.information;
        const std::array surprises{
            surprise(slope.power, information.power, level.power_variance),
            surprise(slope.snr, information.snr, level.snr_variance),
            static_cast<float>(
                largest_surprise *
                std::clamp(seen.outlier_share / most_pulse_share - 1, 0.0, 1.0))
        };
        for (std::size_t which = 0; which < departures.size(); ++which) {
            if (departures.at(which).add(surprises.at(which), index)) {
                found.steady_groups =
                    std::min(found.steady_groups, departures.at(which).start());
            }
        }

        level.power_variance =
            updated_variance(level.power_variance + power_drift, information.power);
        level.snr_variance =
            updated_variance(level.snr_variance + snr_drift, information.snr);
        level = moved(
            level, level.power_variance * slope.power, level.snr_variance * slope.snr);
        found.levels.push_back(level);
        found.cost += seen.cost;
    }
    return found;
}

signal_level level_tracker::search(const float* values, std::size_t groups) const
{
    std::vector<float> sizes;
    for (std::size_t at = 0; at < groups * group; ++at) {
        if (std::abs(values[at]) > 0) {
            sizes.push_back(std::abs(values[at]));
        }
    }
    const auto quantile = [&](double share) {
        const auto place = sizes.begin() + static_cast<std::ptrdiff_t>(
                                               share * static_cast<double>(sizes.size()));
        std::nth_element(sizes.begin(), place, sizes.end());
        return static_cast<double>(*place);
    };
    // Three quarters of noise alone lie within 1.15 deviations, and so 4 times as far
    // there is little but pulses.
    const double largest = 4 * quantile(0.75);
    sizes.erase(std::remove_if(sizes.begin(),
                               sizes.end(),
                               [=](float size) { return size > largest; }),
                sizes.end());
    double power = 0;
    for (const double size : sizes) {
        power += size * size / static_cast<double>(sizes.size());
    }
    // The power tells the gain if the bits are random. In little noise, the middle of the
    // outermost level tells it better, and for constant bits too.
    const double outer_gain =
        quantile(1 - 1 / static_cast<double>(d_sent.levels().size())) /
        d_sent.outermost();

    signal_level best;
    evidence of_best{ HUGE_VAL };
    const auto improves = [&](const signal_level& level) {
        const evidence seen = weigh(level, values, groups);
        const bool is_better = seen.cost < of_best.cost;
        if (is_better) {
            best = level;
            of_best = seen;
        }
        return is_better;
    };
    for (std::size_t step = 0; step <= search_steps; ++step) {
        const double log_snr = least_log_snr + (most_log_snr - least_log_snr) *
                                                   static_cast<double>(step) /
                                                   search_steps;
        improves({ std::log(power), log_snr });
        improves({ std::log(outer_gain * outer_gain / signal_share(log_snr)), log_snr });
    }
    // Fisher's scoring, with shorter steps after one that fails.
    double stride = 1;
    for (std::size_t round = 0; round < most_refinements && stride > 0.2; ++round) {
        best.power_variance =
            updated_variance(widest_variance, of_best.information.power);
        best.snr_variance = updated_variance(widest_variance, of_best.information.snr);
        if (!improves(moved(best,
                            stride * best.power_variance * of_best.slope.power,
                            stride * best.snr_variance * of_best.slope.snr))) {
            stride /= 2;
        }
    }
    return best;
}

std::vector<signal_level>
level_tracker::estimate(const std::optional<signal_level>& before,
                        bool may_be_new,
                        const float* values,
                        std::size_t groups) const
{
    track found = before ? follow(*before, values, groups) : track{};
    if (found.steady_groups > 0) {
        groups = found.steady_groups;
    }
    if (found.steady_groups == 0 || may_be_new) {
        track fresh = follow(search(values, groups), values, groups);
        // A level that was fitted across a jump is that of neither side.
        while (fresh.steady_groups < groups && groups > 1) {
            groups = fresh.steady_groups > 0 ? fresh.steady_groups : groups / 2;
            fresh = follow(search(values, groups), values, groups);
        }
        if (!before ||
            fresh.cost + search_margin < follow(*before, values, groups).cost) {
            found = std::move(fresh);
        }
    }
    found.levels.resize(groups);
    smooth(found.levels);
    return found.levels;
}

} // namespace gr::gcd
