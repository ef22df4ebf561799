// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

/*
 * Detection of binary FSK with a continuous phase. A symbol's waveform depends on its
 * *context*, 4 * previous bit + 2 * own bit + next bit, and on the phase that all earlier
 * symbols have left.
 */
namespace gr::gcd::radio {

constexpr std::size_t fsk_contexts = 8;
constexpr std::size_t most_fsk_samples = 8; //!< of a symbol
constexpr std::size_t symbols_per_score = 8;

//! Guesses of a signal's frequency and shape, one in each of 16 lanes.
struct fsk_guesses {
    static constexpr std::size_t count = 16;
    struct phasors {
        float real[count];
        float imaginary[count];
    };

    phasors waveforms[fsk_contexts][most_fsk_samples];
    //! By its own bit: the phase that a symbol adds. The size is what a path remembers.
    phasors turns[2];
};

//! Sums over all bits and all paths of the carrier's phase, which takes a random walk.
struct phase_trellis {
    static constexpr std::size_t phases = 32;
    static constexpr std::size_t taps = 8;
    static constexpr std::size_t scratch_per_symbol = 4 * phases;
    //! Of a correlation or an energy, so that its exponential stays within a float.
    static constexpr float largest_term = 25;

    std::size_t symbols = 0;
    //! By its own bit, a symbol adds least_turn + i phases with the chance chances[i].
    std::size_t least_turn[2] = {};
    float chances[2][taps] = {};

    float* scratch = nullptr;         //!< for one more than the symbols
    float* log_likelihoods = nullptr; //!< out: what each symbol adds to that of the whole
    float* llrs = nullptr; //!< out; positive for bit 1. Null saves half the time
};

struct fsk_kernels {
    /*!
     * The Viterbi algorithm, in which each path takes its phase from its own latest
     * symbols. scores[run][lane] is what the best path gains in each of \p runs of
     * symbols_per_score symbols. \p samples has a real and an imaginary part for each.
     */
    void (*score_guesses)(float* scores,
                          const fsk_guesses& guesses,
                          const float* samples,
                          std::size_t samples_per_symbol,
                          std::size_t runs);
    //! The forward-backward algorithm on \p logarithms of likelihoods, by symbol, context
    //! and phase. They lie from -25 to 40, and are overwritten.
    void (*sum_phase_paths)(const phase_trellis& trellis, float* logarithms);
    /*!
     * The same for logarithms of Re(correlation / e^j phase) - energy, each to 0.03 nats.
     * \p correlations has a real and an imaginary part for each symbol and context.
     */
    void (*sum_carrier_paths)(const phase_trellis& trellis,
                              const float* correlations,
                              const float* energies);
};

} // namespace gr::gcd::radio
