// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/hard_guarantee.h"
#include "core/decoding/frame_mapper.h"
#include "core/decoding/plan.h"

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
    //! Whether the user's own limit vouches, so that a folded search needs no witness.
    static bool limits_replace_crc(const decoder_options& options);
    //! What min_evidence=auto asks of a frame, in bits.
    static double default_min_evidence(const flat_code& code);
    static std::string describe(const plan& planned);

    //! The arguments must outlive this.
    judge(const plan& planned, frame_mapper& mapper);

    //! What no codeword exceeds that could be ok for \p frame, as it was sent.
    budget budget_for(const received_frame& frame) const;
    //! The default limit does not, so that it can change no payload.
    bool bounds_searches() const { return d_bounds_searches; }

    //! Whether a frame is one of \p which, not_noise or promising, by its best word.
    bool deserves_longer_list(const frame_job& found, stage::frames which) const;

    //! \p signs is the frame as it came and, with either_sign, inverted after that.
    void give_verdict(const frame_job* signs, frame_status& status);
    //! As decoder::judge_packet().
    frame_status
    judge_packet(frame_status* frames, std::size_t count, bool is_damaged) const;

private:
    //! Where the best words contradict the frame as it was sent.
    const std::uint64_t* errors_of(const frame_job& found) const;
    //! One sign's figures, before the evidence and the limits.
    void assess(const frame_job& found, frame_status& status) const;
    bool has_enough_values(const frame_job& found) const;
    //! \p winner has the figures of the plain sign.
    void take_likelier_sign(const frame_job* signs, frame_status& winner) const;
    //! Whether the default limit spares the frame, whatever its evidence.
    bool is_guaranteed(const received_frame& frame, const frame_status& status);

    const flat_code& d_code;
    const decoder_options& d_options;
    frame_mapper& d_mapper;
    hard_guarantee d_guarantee;
    bool d_tells_payloads_apart;
    bool d_weighs_evidence;
    bool d_bounds_searches;
    double d_most_evidence; //!< that of a frame without errors or erasures
    double d_min_evidence;
};

} // namespace gr::gcd
