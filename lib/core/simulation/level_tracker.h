// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/simulation/constellation.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::gcd {

//! What an axis receives: the constellation's levels times a gain, and Gaussian noise.
struct signal_level {
    double log_power = 0; //!< of both together, whose errors hardly depend on the SNR's
    double log_snr = 0;
    double power_variance = 0; //!< of the estimate log_power
    double snr_variance = 0;
};

//! A signal_level in the terms of level_kernels.
struct level_scale {
    level_scale(const constellation& sent, const signal_level& level);

    //! So many \p deviations past the outermost level, and no less than a unit.
    float beyond(float deviations) const
    {
        return outermost + std::max(deviations, unit);
    }

    float scale;
    float unit;
    float outermost;
};

/*!
 * \brief Estimates a signal's level and noise from values whose bits are unknown.
 *
 * A search for the likeliest level starts it, and a Kalman smoother on the likelihood's
 * derivatives follows. Values come in whole groups, and NaN stands for none.
 */
class level_tracker
{
public:
    static constexpr std::size_t group = 128; //!< values that share one estimate

    explicit level_tracker(const constellation& sent);

    /*!
     * The level in each of these \p groups, which come after the level \p before, if that
     * is known. It ends early where the level jumps. A level that \p may_be_new is
     * searched for even if the old one seems to hold, as it may in a wrong lock.
     */
    std::vector<signal_level> estimate(const std::optional<signal_level>& before,
                                       bool may_be_new,
                                       const float* values,
                                       std::size_t groups) const;

private:
    //! One number for log_power, and one for log_snr.
    struct by_parameter {
        double power = 0;
        double snr = 0;
    };
    struct evidence {
        double cost = 0;            //!< minus the logarithm of the likelihood
        by_parameter slope{};       //!< of that logarithm
        by_parameter information{}; //!< Fisher's
        double outlier_share = 0;
    };
    struct track {
        std::vector<signal_level> levels;
        double cost = 0;
        std::size_t steady_groups = 0; //!< before the first jump
    };

    evidence
    weigh(const signal_level& level, const float* values, std::size_t groups) const;
    track follow(signal_level level, const float* values, std::size_t groups) const;
    signal_level search(const float* values, std::size_t groups) const;
    //! In one value, at this \p log_snr.
    by_parameter information_at(double log_snr) const;

    const constellation d_sent;
    std::vector<by_parameter> d_information; //!< at even steps of log_snr
};

} // namespace gr::gcd
