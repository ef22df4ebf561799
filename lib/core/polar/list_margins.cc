// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/list_margins.h"

#include <algorithm>

namespace gr::gcd {
namespace {

// Margins are in nats. They were tuned on the codes of docs/performance.md, for no more
// undetected errors than a plain list of 8 has (gr_gcd reproduce default-plan).

//! Each further nat lets a fifth as many wrong words through SC, and costs 6% of frames.
constexpr float guard = 3.3F;
//! Two thirds of the wrong words that a list of 8 passes have less of a lead.
constexpr float sure_lead = 4;
//! With this, noise passes the longer lists about as often as a list of 8.
constexpr float convincing_lead = 5.6F;
//! Of two words that pass, the lighter is often wrong if it leads by less.
constexpr float lead_of_a_toss_up = 1.7F;
//! No path that was sent is pruned so far behind. The CRC failed for another cause, such
//! as another user's address, or a carrier.
constexpr float clear_margin = 15;

//! At high rates codewords lie closer, and the same errors need less of each margin.
float strictness_for(const mother_code& code)
{
    const auto dimension = static_cast<float>(code.k() + code.crc_length());
    return std::min(1.25F - dimension / static_cast<float>(code.n()) * 2 / 3, 1.0F);
}

} // namespace

list_margins::list_margins(const mother_code& code,
                           const lane_quantizer& scale,
                           const tie_breaker& ties)
    : d_scale(scale),
      d_ties(ties),
      d_strictness(strictness_for(code)),
      d_word(words_for(code.n()))
{
}

bool list_margins::clears_guard(const search_job& job,
                                const final_list& paths,
                                std::size_t best)
{
    return job.best.passes && reaches(job, paths.closest(), guard) &&
           is_sure(job, paths, best);
}

bool list_margins::is_sure(const search_job& job,
                           const final_list& paths,
                           std::size_t best)
{
    return (job.best.passes && best == 0) ||
           reaches(job, paths.closest(), clear_margin) ||
           (job.best.passes &&
            reaches(job, lead_of(job, paths, best).over_last, sure_lead));
}

bool list_margins::convinces(const search_job& job,
                             const final_list& paths,
                             std::size_t best)
{
    const lead found = lead_of(job, paths, best);
    return reaches(job, found.over_last, convincing_lead) &&
           reaches(job, found.over_rival, lead_of_a_toss_up);
}

bool list_margins::reaches(const search_job& job, float margin, float nats) const
{
    const received_frame& frame = job.frame;
    nats *= d_strictness;
    if (margin >= nats * d_scale.nat_of(frame)) {
        return true;
    }
    // nat_of() goes by the mean magnitude, which fading and pilots raise. The mean weight
    // of the errors is a second estimate: on any channel, their true LLRs average
    // about 1.
    const std::uint64_t* const errors = frame.errors_of(job.best.word.data());
    const auto corrected = static_cast<float>(frame.count_corrected(errors));
    return margin * corrected > nats * frame.weight_of_errors(errors);
}

list_margins::lead
list_margins::lead_of(const search_job& job, const final_list& paths, std::size_t best)
{
    const float own = job.frame.weight_of_codeword(job.best.word.data());
    lead found;
    for (std::size_t path = 0, count = paths.size(); path < count; ++path) {
        d_ties.read(paths, path, d_word.data());
        const float behind = job.frame.weight_of_codeword(d_word.data()) - own;
        found.over_last = std::max(found.over_last, behind);
        if (path != best && paths.passes_crc(path)) {
            found.over_rival = std::min(found.over_rival, behind);
        }
    }
    return found;
}

} // namespace gr::gcd
