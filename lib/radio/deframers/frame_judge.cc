// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/frame_judge.h"

#include <algorithm>

namespace gr::gcd::radio {

frame_judge::frame_judge(const repair_options& options,
                         double least_log_ratio,
                         double margin,
                         bit_span sender)
    : d_rules(options, least_log_ratio, margin),
      d_limits_risk(!options.min_evidence),
      d_sender(sender)
{
}

bool frame_judge::admit(const found_frame& frame,
                        const frame_doubt& doubt,
                        frame_form form)
{
    const std::uint64_t sender = value_of(d_sender, frame.bytes);
    sender_memory& senders = d_senders[d_limits_risk ? form : frame_form::other];
    const bool is_known = senders.has(sender);
    if (!d_rules.accepts(frame.log_ratio, frame.corrected, is_known)) {
        return false;
    }
    const double risk = doubt.risk * (is_known ? share_of_rivals_left(frame) : 1);
    if (d_limits_risk && frame.corrected > 0 &&
        ((!is_known && is_unusual(form)) ||
         !d_budget.allows(risk * std::exp2(d_rules.margin_for(is_known))))) {
        return false;
    }
    d_budget.add_frame(risk, doubt.chance_of_damage);
    senders.add(sender, frame.start);
    d_forms.push_back(form);
    return true;
}

double frame_judge::share_of_rivals_left(const found_frame& frame) const
{
    constexpr int crc_distance = 4; // the fewest bits in which two words of a CRC differ
    // A rival that differs within the sender's field names a new one, and each bit of the
    // margin halves those.
    const auto bits = static_cast<double>(8 * frame.bytes.size());
    const double elsewhere = std::max(1 - static_cast<double>(d_sender.count) / bits, 0.);
    const double same_sender = std::pow(elsewhere, crc_distance);
    return same_sender + (1 - same_sender) * std::exp2(-d_rules.margin_for(false));
}

bool frame_judge::is_unusual(frame_form form) const
{
    const auto is_most = [&](frame_form kind) {
        const std::size_t count = std::count(d_forms.begin(), d_forms.end(), kind);
        return 2 * count > d_forms.size();
    };
    return !is_most(form) && (is_most(frame_form::ax25) || is_most(frame_form::ais));
}

} // namespace gr::gcd::radio
