// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/belief_kernels.h"
#include "core/kernels/level_kernels.h"
#include "core/kernels/posterior_kernels.h"

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

//! Kernels work on vectors of this many floats.
constexpr std::size_t vector_length = 16;

//! Soft values are capped here, infinities too, so that no sum of them overflows.
constexpr float certainty = 1e30F;

/*!
 * How ties are broken: the Thue-Morse sequence. Deciding them all for 0 would make the
 * zero word immune to erasures, and let silence pass a CRC.
 */
constexpr std::uint64_t tie_pattern = 0x6996966996696996;

//! What quantize() makes of a certainty, and of any value that would come out larger.
constexpr int quantized_certainty = 8191;
//! Up to this many steps, rounding is a large part of a value.
constexpr int poorly_resolved = 4;

//! A frame's magnitudes on either side of a ceiling. Erasures are on neither.
struct magnitude_tally {
    float sum_below = 0;
    int below = 0;
    int above = 0;
};

//! Values that accumulate() moves at a time.
constexpr std::size_t accumulate_stride = 8;

//! Most positions that sort_positions() takes.
constexpr std::size_t sortable_positions = 256;

//! Soft values in, whatever they hold: NaN counts as 0. Buffers need no alignment.
struct frame_kernels {
    /*!
     * weights[i] = |soft[i]|, and the packed hard decisions. \p weights is filled with
     * zeros up to a whole vector. An erasure decides as in tie_pattern. Returns the
     * number of those, which have a one in \p erased. \p weights may be \p soft.
     */
    std::size_t (*split)(float* weights,
                         std::uint64_t* hard,
                         std::uint64_t* erased,
                         const float* soft,
                         std::size_t count,
                         int positive_means);
    void (*widen)(float* soft, const std::int8_t* bytes, std::size_t count);
    //! The sum of \p weights, whole vectors of them, under the ones of \p pattern.
    float (*soft_weight)(const float* weights,
                         const std::uint64_t* pattern,
                         std::size_t count);
    //! The sum of log2(1 + exp(-|soft[i]|)).
    double (*uncertainty)(const float* soft, std::size_t count);
    magnitude_tally (*tally)(const float* soft, std::size_t count, float ceiling);
    //! The same with no ceiling.
    magnitude_tally (*tally_bytes)(const std::int8_t* soft, std::size_t count);
    /*!
     * \p soft times \p scale times \p signs, whole vectors of +1 and -1, in 16 bits. Only
     * an erasure becomes 0. Returns how many come out above poorly_resolved.
     */
    int (*quantize)(std::int16_t* llrs,
                    const float* soft,
                    const float* signs,
                    std::size_t count,
                    float scale);
    //! sums[targets[i]] += soft[i] * signs[i], where targets count up within each whole
    //! stride.
    void (*accumulate)(float* sums,
                       const float* soft,
                       const float* signs,
                       const std::uint32_t* targets,
                       std::size_t count);
};

//! Packed bits, as packed_bits.h defines them.
struct bit_kernels {
    void (*pack)(std::uint64_t* words, const std::uint8_t* bytes, std::size_t count);
    void (*unpack)(std::uint8_t* bytes, const std::uint64_t* words, std::size_t count);
    //! One byte for each of the \p count bits of \p words that lie under \p masks.
    void (*gather)(std::uint8_t* bytes,
                   const std::uint64_t* words,
                   const std::uint64_t* masks,
                   std::size_t count);
    //! The inverse of gather(). ORs into \p words.
    void (*scatter)(std::uint64_t* words,
                    const std::uint8_t* bytes,
                    const std::uint64_t* masks,
                    std::size_t count);
    //! \p count words, a power of two, times the Kronecker power of [1 0; 1 1]. \p words
    //! may be \p from.
    void (*polar_transform)(std::uint64_t* words,
                            const std::uint64_t* from,
                            std::size_t count);
    //! Bit r of \p product, 32 to a word, is row r of \p matrix times \p vector.
    void (*multiply)(std::uint32_t* product,
                     const std::uint64_t* matrix,
                     std::size_t rows,
                     const std::uint64_t* vector,
                     std::size_t words);
};

//! The guesses that Algorithm 3 re-encodes side by side, and how to weigh them.
struct guess_lanes {
    std::size_t count = 0;              //!< a multiple of vector_length
    std::size_t checks = 0;             //!< n - k
    float* weights = nullptr;           //!< [lane]; infinite for a spare lane
    std::uint32_t* syndromes = nullptr; //!< [word][lane]
    float* check_tables = nullptr;      //!< [nibble of the syndrome][its 16 values]
};

//! Of the weight of a pattern in which a position of weight w is 1 with odds of exp(-w *
//! tilt).
struct weight_moments {
    float mean;
    float variance;
    float log_partition; //!< the sum of log(1 + exp(-w * tilt))
    float lightest;      //!< of the weights above 0
};

//! Guessing codeword decoding. Syndromes are in 32-bit words.
struct guess_kernels {
    /*!
     * Positions by ascending weight, then by index. Reads whole vectors of \p weights,
     * and may write sortable_positions entries.
     */
    void (*sort_positions)(std::uint32_t* order, const float* weights, std::size_t count);
    /*!
     * Fills the lanes with every subset of the \p bits \p guessed positions, and the
     * tables with the weights of the \p checked ones. \p columns is [word][stride].
     */
    void (*fill_lanes)(const guess_lanes& lanes,
                       const float* weights,
                       const std::uint32_t* columns,
                       std::size_t stride,
                       const std::uint32_t* guessed,
                       std::size_t bits,
                       const std::uint32_t* checked);
    /*!
     * The soft weight of every lane once a guess of this \p weight and \p syndrome is
     * added. A score that cannot be below \p bound may be any value that is not. Returns
     * whether one is below.
     */
    bool (*score)(float* scores,
                  const guess_lanes& lanes,
                  float weight,
                  const std::uint32_t* syndrome,
                  float bound);
    //! The first index of the smallest of \p count scores, a multiple of vector_length.
    std::size_t (*lightest)(const float* scores, std::size_t count);
    //! The sum of exp(least - score) over \p count scores, a multiple of vector_length.
    float (*mass)(const float* scores, std::size_t count, float least);
    //! The last index of \p value among \p count, in whole vectors; else \p count.
    std::size_t (*find)(const std::uint32_t* values,
                        std::size_t count,
                        std::uint32_t value);
    //! The sum of the \p columns, [words][stride], under the ones of \p pattern.
    void (*sum_columns)(std::uint32_t* syndrome,
                        const std::uint32_t* columns,
                        std::size_t words,
                        std::size_t stride,
                        const std::uint64_t* pattern);
    //! How many of \p count weights, a multiple of vector_length, are below \p bound.
    std::size_t (*count_below)(const float* weights, std::size_t count, float bound);
    /*!
     * The row operations that leave column \p position with its only one in \p row,
     * where it has one. \p columns is [words][stride], stride a multiple of
     * vector_length.
     */
    void (*pivot)(std::uint32_t* columns,
                  std::size_t words,
                  std::size_t stride,
                  std::size_t position,
                  std::size_t row);
    /*!
     * Of the \p weights times \p scale, without those that come out above \p ceiling.
     * They are filled with zeros up to a whole vector, and \p tilt is not negative.
     */
    weight_moments (*moments)(
        const float* weights, std::size_t count, float tilt, float scale, float ceiling);
    /*!
     * Appends \p count rows of \p states to the \p table that ends before them. Each is
     * min(last[s], weights[i] + last[s ^ syndromes[i]]), saturating.
     */
    void (*extend_trellis)(std::uint16_t* table,
                           std::size_t states,
                           const std::uint16_t* syndromes,
                           const std::uint16_t* weights,
                           std::size_t count);
};

struct kernel_set {
    const char* name;
    const frame_kernels* frame;
    const bit_kernels* bits;
    const guess_kernels* guess;
    const belief_kernels* belief;
    const posterior_kernels* posterior;
    const level_kernels* level;
};

} // namespace gr::gcd
