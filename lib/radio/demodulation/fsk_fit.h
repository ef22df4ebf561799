// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/phase_paths.h"
#include "radio/demodulation/sample_store.h"

#include <utility>

namespace gr::gcd::radio {

//! Symbols from first to end - 1.
struct symbol_span {
    std::size_t first = 0;
    std::size_t end = 0;

    std::size_t size() const { return end - first; }
};

/*!
 * \brief A stretch of a burst, detected as one signal, which the decisions then improve.
 *
 * Every burst is scored as if its SNR were low. A strong one has no errors to find, and
 * at its true SNR its small departures from the model would count against it.
 */
class fsk_fit
{
public:
    //! Takes \p symbols of \p signal from the store, with the waveforms of its model.
    void load(const sample_store& store, const fsk_signal& signal, std::size_t symbols);
    //! For a carrier whose phase moves by \p walk radians a symbol, at random.
    void detect(double walk, phase_paths::wanted parts = phase_paths::wanted::llrs_too);

    const fsk_signal& signal() const { return d_signal; }
    const std::vector<float>& llrs() const { return d_paths.llrs; }
    //! In nats: how much likelier each symbol is as this signal than as none, or another.
    const std::vector<float>& support() const { return d_paths.log_likelihoods; }

    //! Returns the signal after one Gauss-Newton step towards the decisions in \p span.
    //! The carrier's phase is taken to hold for \p coherent symbols.
    fsk_signal improved(symbol_span span, std::size_t coherent) const;
    //! Moves the waveforms towards the measured ones if those differ by more than chance,
    //! as behind an echo or a filter. Returns whether it did.
    bool learn_waveforms(symbol_span span);
    //! Es/N0 as the decisions show it, or 0 if they are those of a steady tone.
    double es_n0(symbol_span span) const;
    std::size_t context_of(std::size_t symbol) const;
    //! The phase with which each symbol of \p span starts, as decided.
    samples phases(symbol_span span) const;

private:
    void correlate();
    //! For each symbol, its correlation with the decided waveform, and the decided phase.
    std::pair<samples, samples> remodulated(symbol_span span) const;

    fsk_signal d_signal;
    std::size_t d_per_symbol = 0;
    samples d_samples;
    by_context<sample> d_waveforms{};
    samples d_correlations; //!< [symbol][context]
    std::array<float, fsk_contexts> d_energies{};
    std::vector<std::size_t> d_loud_symbols;
    phase_paths d_paths;
};

} // namespace gr::gcd::radio
