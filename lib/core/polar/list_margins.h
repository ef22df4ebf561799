// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/engine.h"
#include "core/polar/final_list.h"
#include "core/polar/lane_quantizer.h"
#include "core/polar/tie_breaker.h"

namespace gr::gcd {

/*!
 * \brief Whether a list's best word leads its rivals by enough to be relied on.
 *
 * A wrong word passes a CRC by chance, and then mostly lies near the end of a crowded
 * list. Margins are in the frame's own scale, so they need no true LLRs. Each method
 * takes a job whose word is that of the path \p best.
 */
class list_margins
{
public:
    //! The arguments must outlive this.
    list_margins(const mother_code& code,
                 const lane_quantizer& scale,
                 const tie_breaker& ties);

    //! The guard of a trial: its word passes, and the full list would choose it too.
    bool clears_guard(const search_job& job, const final_list& paths, std::size_t best);
    //! A longer list would hardly end on another word, whether or not this one passes.
    bool is_sure(const search_job& job, const final_list& paths, std::size_t best);
    //! The word of a long list is as likely to be right as one that a short list passes.
    bool convinces(const search_job& job, const final_list& paths, std::size_t best);

private:
    //! How far behind a path are the list's last, and the next that passes.
    struct lead {
        float over_last = 0;
        float over_rival = no_bound;
    };

    //! Whether a \p margin of soft weight amounts to so many \p nats.
    bool reaches(const search_job& job, float margin, float nats) const;
    lead lead_of(const search_job& job, const final_list& paths, std::size_t best);

    const lane_quantizer& d_scale;
    const tie_breaker& d_ties;
    const float d_strictness;
    std::vector<std::uint64_t> d_word;
};

} // namespace gr::gcd
