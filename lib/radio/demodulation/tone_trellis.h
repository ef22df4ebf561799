// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_fit.h"

namespace gr::gcd::radio {

/*!
 * \brief Decides a burst of AFSK again, from the FM carrier itself.
 *
 * A state is the audio tone's phase, and the carrier's is left free in each symbol. How
 * that phase moves the carrier is learnt from the burst, so any deviation, emphasis and
 * audio filter will do. There is no discriminator, and so no threshold.
 */
class tone_trellis
{
public:
    //! The audio was mixed down by \p subcarrier cycles a symbol, from time 0 on.
    explicit tone_trellis(double subcarrier) : d_subcarrier(subcarrier) {}

    //! \p audio is the fit to the discriminator's output for the \p carrier's samples.
    void refine(const sample_store& carrier,
                const fsk_fit& audio,
                symbol_span burst,
                std::vector<float>& llrs);

private:
    struct decided_symbol {
        const sample* values;
        std::size_t context;
        sample tone; //!< its phase at the start
    };
    using waveform = std::array<sample, most_fsk_samples>;

    waveform waveform_of(std::size_t context, sample tone) const;
    //! The mean magnitude of the symbols' correlations with their waveforms.
    float match(const std::vector<decided_symbol>& symbols) const;
    void guess_swings(const by_context<sample>& tones,
                      const std::vector<decided_symbol>& symbols);
    void improve_swings(const std::vector<decided_symbol>& symbols);
    void compute_likelihoods(const samples& values, float amplitude);

    double d_subcarrier;
    //! In radians, the carrier's phase is Re(swing * tone) + offset.
    by_context<sample> d_swings{};
    std::array<float, most_fsk_samples> d_offsets{};
    std::vector<float> d_logarithms; //!< of the likelihoods, for d_paths
    phase_paths d_paths;
};

} // namespace gr::gcd::radio
