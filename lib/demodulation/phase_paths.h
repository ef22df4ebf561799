// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/fsk_kernels.h"

#include <array>
#include <vector>

namespace gr::gcd::radio {

//! A phase_trellis with its memory.
class phase_paths
{
public:
    void resize(std::size_t symbols);
    //! Where the log-likelihoods of a \p symbol go, by context and phase.
    float* row(std::size_t symbol)
    {
        return &d_scratch[symbol * phase_trellis::scratch_per_symbol];
    }
    //! A symbol adds \p turns cycles by its bit, and a random \p walk of so many radians.
    void sum(std::array<double, 2> turns, double walk);

    std::vector<float> llrs;
    std::vector<float> log_likelihoods; //!< what each symbol adds to that of the whole

private:
    std::vector<float> d_scratch;
};

} // namespace gr::gcd::radio
