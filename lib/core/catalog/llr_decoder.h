// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/pipeline.h"

namespace gr::gcd {

/*!
 * \brief A decoder for callers that make true LLRs, and add up likelihood ratios.
 *
 * A frame's log ratio is log2 of how much likelier its values are as the codeword than as
 * random bits, less the K bits spent on choosing the word. Unlike evidence, it depends on
 * the scale, and that of several frames is the sum of their own. Its frame_status has no
 * evidence, and is ok if any CRC has passed.
 */
class GCD_API llr_decoder : public pipeline
{
public:
    llr_decoder(const code::sptr& code, const decoder_options& options);
    //! Out of line, so that other libraries need none of the pipeline's hidden symbols.
    ~llr_decoder() override;

    //! Of the frame of these \p llrs, which was decoded with this \p status.
    double log_ratio(const float* llrs, const frame_status& status) const;
    //! Decodes one frame, and searches no further than a log_ratio() of \p least.
    void decode_down_to(double least, const float* llrs, const decode_output& out);

private:
    double log_ratio_of_signs(const float* llrs) const;

    const frame_kernels& d_kernels;
};

} // namespace gr::gcd
