// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/received_frame.h"

#include <gnuradio/gcd/decoder.h>

#include <cstddef>
#include <cstdint>

// Whether a result is a frame at all. docs/acceptance.md has the definitions.
namespace gr::gcd {

/*!
 * Fills in metric, corrected and evidence for these \p errors, in a code of \p k bits.
 * Evidence still includes the frame's uncertainty, which is costly and the same for every
 * codeword, so that conclude() takes it off once for all the layers of a decoder.
 */
void assess(frame_status& status,
            const received_frame& frame,
            const std::uint64_t* errors,
            std::size_t k);

//! The same, for a search that knows the \p metric.
void assess(frame_status& status,
            const received_frame& frame,
            const std::uint64_t* errors,
            std::size_t k,
            float metric);

//! The last word on a frame, from the outermost code's figures and the user's limits.
void conclude(frame_status& status,
              double uncertainty,
              std::size_t crc_length,
              const decoder_options& options);

//! No heavier codeword can meet max_corrected and min_evidence. Negative if none can.
float heaviest_acceptable(const received_frame& frame,
                          std::size_t k,
                          const decoder_options& options);

} // namespace gr::gcd
