// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/list_margins.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

// Margins are in nats. They were tuned on the codes of docs/performance.md, for as few
// undetected errors as a plain list of 8 has (gr_gcd reproduce default-plan).

//! Each further nat lets a fifth as many wrong words through SC, and costs 6% of frames.
//! At high rates, fewer of them are words that a list would avoid.
constexpr float guard_at_rate_zero = 3.75F;
constexpr float guard_per_rate = 2;
//! Two thirds of the wrong words that a list of 8 passes have less of a lead.
constexpr float sure_lead = 4;
constexpr float convincing_lead = 5.5F;
//! No path that was sent is pruned so far behind. The CRC failed for another cause, such
//! as another user's address, or a carrier.
constexpr float clear_margin = 15;

//! A weak value is below this many of lane_quantizer's nats. In Gaussian noise, and under
//! Rayleigh fading in true nats, a code that just works has one for every two checks.
constexpr float weak_at_rate_zero = 0.7F;
constexpr float weak_per_rate = 4.2F;

} // namespace

list_margins::list_margins(const mother_code& code,
                           std::size_t list_size,
                           const lane_quantizer& scale,
                           const tie_breaker& ties)
    : d_scale(scale),
      d_ties(ties),
      d_dimension(static_cast<int>(code.k() + code.crc_length())),
      d_rate(static_cast<float>(d_dimension) / static_cast<float>(code.n())),
      // Each path is one more chance for a wrong word to pass.
      d_guard(guard_at_rate_zero - guard_per_rate * d_rate +
              std::log(static_cast<float>(list_size))),
      d_word(words_for(code.n()))
{
}

bool list_margins::clears_guard(const received_frame& frame,
                                const final_list& paths,
                                std::size_t best)
{
    return paths.passes_crc(best) && reaches(frame, paths.closest(), d_guard) &&
           is_sure(frame, paths, best);
}

bool list_margins::is_sure(const received_frame& frame,
                           const final_list& paths,
                           std::size_t best)
{
    const bool passes = paths.passes_crc(best);
    return (passes && best == 0) || reaches(frame, paths.closest(), clear_margin) ||
           (passes && reaches(frame, lead_of(frame, paths, best).over_last, sure_lead));
}

bool list_margins::convinces(const received_frame& frame,
                             const final_list& paths,
                             std::size_t best)
{
    const lead found = lead_of(frame, paths, best);
    return reaches(frame, std::min(found.over_last, found.over_rival), convincing_lead);
}

bool list_margins::reaches(const received_frame& frame, float margin, float nats) const
{
    const float nat = d_scale.nat_of(frame);
    if (margin >= nats * nat) {
        return true;
    }
    // That nat comes from the mean magnitude, which fading raises. If over twice as many
    // values are weak as it implies, it shrinks in proportion.
    const float weak = (weak_at_rate_zero + weak_per_rate * d_rate) * nat;
    const magnitude_tally found =
        frame.kernels().frame->tally(frame.soft(), frame.n(), weak);
    const auto checks =
        static_cast<float>(std::max(found.below + found.above - d_dimension, 1));
    return margin * static_cast<float>(found.below) >= nats * nat * checks;
}

list_margins::lead list_margins::lead_of(const received_frame& frame,
                                         const final_list& paths,
                                         std::size_t best)
{
    const auto weigh = [&](std::size_t path) {
        d_ties.read(paths, path, d_word.data());
        return frame.weight_of_codeword(d_word.data());
    };
    const float own = weigh(best);
    lead found;
    for (std::size_t path = 0, count = paths.size(); path < count; ++path) {
        const float behind = weigh(path) - own;
        found.over_last = std::max(found.over_last, behind);
        if (path != best && paths.passes_crc(path)) {
            found.over_rival = std::min(found.over_rival, behind);
        }
    }
    return found;
}

} // namespace gr::gcd
