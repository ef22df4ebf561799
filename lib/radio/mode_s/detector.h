// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"
#include "radio/kernels/selection.h"

#include <array>

namespace gr::gcd::radio {

//! Finds where Mode S frames may start, at any level, cheaply enough for every sample.
class mode_s_detector
{
public:
    static constexpr std::size_t samples_per_pass = 4096;

    struct candidate {
        std::size_t at;
        double start_offset; //!< in samples from there to the preamble, 0 to 1
        float power;         //!< the mean over a short frame's data
        bool is_sure;        //!< its preamble fits as little else does
    };

    explicit mode_s_detector(double samples_per_chip);

    //! Updates the noise power and the tuner's DC offset from the quietest
    //! part of \p stretch.
    void measure_silence(const samples& stretch);
    sample offset() const { return d_offset; }
    float quietest_power() const { return d_noise; }

    //! Returns the candidates that start in the first samples_per_pass of \p stretch,
    //! which must be one long frame longer than that.
    const std::vector<candidate>& find(const samples& stretch);

private:
    static constexpr std::size_t phases = shapes_at_once; //!< tried between two samples

    float power_between(std::size_t at, double first_chip, double end_chip) const;
    void consider(std::size_t at);

    const pulse_kernels& d_kernels;
    const double d_samples_per_chip;
    //! By tap and phase. Each phase has a mean of 0 and a norm of 1.
    std::vector<std::array<float, phases>> d_preamble;
    sample d_offset = 0;
    float d_noise = 0;
    std::vector<float> d_powers;
    std::vector<float> d_magnitudes;
    //! A zero, and then for each start the square of its best correlation.
    std::vector<float> d_correlations;
    std::vector<candidate> d_candidates;
};

} // namespace gr::gcd::radio
