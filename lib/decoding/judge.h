// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/frame_mapper.h"
#include "decoding/plan.h"

namespace gr::gcd {

/*!
 * \brief Decides whether what was found is a frame. docs/acceptance.md has the terms.
 *
 * Nothing else writes a frame_status, or reads the options that limit what is ok.
 */
class judge
{
public:
    static bool needs_soft_output(const decoder_options& options);
    //! Whether a limit tells frames from noise, so that a folded search needs no witness.
    static bool limits_replace_crc(const decoder_options& options);
    static std::string describe(const plan& planned);

    //! The arguments must outlive this.
    judge(const plan& planned, frame_mapper& mapper);

    bool bounds_searches() const
    {
        return d_options.min_evidence || d_options.max_corrected;
    }
    //! What no codeword exceeds that could be ok for \p frame, as it was sent.
    budget budget_for(const received_frame& frame) const;
    //! \p signs is the frame as it came and, with either_sign, inverted after that.
    void give_verdict(const reading* signs, frame_status& status) const;

private:
    //! One sign's figures before the limits, with the uncertainty still in the evidence.
    void assess(const reading& found, frame_status& status) const;
    bool has_enough_values(const reading& found) const;
    //! \p winner has the figures of the plain sign.
    void take_likelier_sign(const reading* signs, frame_status& winner) const;

    const flat_code& d_code;
    const decoder_options& d_options;
    frame_mapper& d_mapper;
    double d_checks; //!< N - K of the code as it is sent
};

} // namespace gr::gcd
