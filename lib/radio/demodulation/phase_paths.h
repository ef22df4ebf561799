// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"
#include "radio/kernels/fsk_kernels.h"

#include <volk/volk_alloc.hh>

#include <array>
#include <vector>

namespace gr::gcd::radio {

//! Runs the forward-backward algorithm of phase_trellis, and owns its buffers.
class phase_paths
{
public:
    //! Each symbol advances the phase by \p turns[bit] cycles, plus a random \p walk with
    //! this standard deviation in radians.
    struct motion {
        std::array<double, 2> turns;
        double walk;
    };
    enum class wanted { likelihood_alone, llrs_too };

    //! \p logarithms is by symbol, context and phase, and is overwritten.
    void sum(std::vector<float>& logarithms, motion carrier);
    //! \p correlations is by symbol and context, and \p energies by context.
    void
    sum(const samples& correlations, const float* energies, motion carrier, wanted parts);

    std::vector<float> llrs;
    std::vector<float> log_likelihoods; //!< what each symbol adds to that of the whole

private:
    phase_trellis trellis_for(std::size_t symbols, motion carrier);

    volk::vector<float> d_scratch;
};

} // namespace gr::gcd::radio
