// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/frame_lock.h"

#include "dsp/soft_values.h"
#include "framing/alignment_search.h"
#include "support/numbers.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

// Doubt is in standard deviations of a frame's metric, which count about as nats do.
constexpr float allowed_excess = 0.5F;
constexpr float allowed_excess_under_crc = 1.5F;
//! Deep doubt is this many times ln(n). The search that follows decodes n frames for each
//! that it looks at, so for a longer code chance must start one less often.
constexpr float depth_per_nat = 3;
//! What a frame adds at most, or if its CRC fails; and at least, if it looks like noise.
constexpr float most_doubt = 4;
constexpr float doubt_of_bad_frame = 1;

constexpr float frames_remembered = 64;
constexpr position batch_values = 16384;

//! A polar code's CRC fails after a slip, which says more than the metric can.
bool crc_shows_slips(const code& code)
{
    return code.is_polar() && code.crc_length() > 0;
}

} // namespace

frame_lock::frame_lock(frame_reader& reader, const readings& run)
    : d_reader(reader),
      d_next(reader.layout().next(run.back().place)),
      d_usual_support(reader)
{
    for (const reading& each : run) {
        learn(each);
    }
}

position frame_lock::read_up_to() const
{
    return d_next.start - d_reader.layout().word_before(d_next);
}

bool frame_lock::read_next(const soft_stream& stream)
{
    const stream_layout& layout = d_reader.layout();
    if (d_taken == d_ahead.size()) {
        std::size_t count = 0;
        for (alignment frame = d_next;
             frame.start < d_next.start + batch_values &&
             stream.can_read_up_to(layout.end_of(frame), frame.turn);
             frame = layout.next(frame)) {
            ++count;
        }
        if (count == 0) {
            return false;
        }
        d_ahead = d_reader.read(stream, d_next, count, frame_reader::effort::as_needed);
        d_taken = 0;
    }
    d_held.push_back(d_ahead[d_taken++]);
    weigh(d_held.back());
    d_next = layout.next(d_next);
    return true;
}

void frame_lock::let_go(std::size_t count)
{
    const auto end = d_held.begin() + static_cast<std::ptrdiff_t>(count);
    std::for_each(d_held.begin(), end, [&](const reading& each) { learn(each); });
    d_held.erase(d_held.begin(), end);
    d_doubt = d_decline = 0;
    d_doubts_at_ends = {};
    for (const reading& each : d_held) {
        weigh(each);
    }
}

bool frame_lock::is_in_deep_doubt() const
{
    const auto n = static_cast<float>(d_reader.layout().codeword_length());
    return greatest_doubt() >= depth_per_nat * std::log(n);
}

bool frame_lock::is_lost() const { return d_decline >= fatal_decline; }

bool frame_lock::may_hide_slip() const
{
    // Nothing beats frames without a wrong sign.
    return d_usual_metric > 0 && !crc_shows_slips(d_reader.code());
}

float frame_lock::greatest_doubt() const
{
    return std::max({ d_doubt, d_doubts_at_ends[0], d_doubts_at_ends[1] });
}

float frame_lock::values_in(const reading& found) const
{
    const stream_layout& layout = d_reader.layout();
    return static_cast<float>(layout.codeword_length() + layout.word_before(found.place));
}

float frame_lock::metric_per_value(const reading& found) const
{
    return (found.frame.metric + found.word.metric) / values_in(found);
}

void frame_lock::weigh(const reading& found)
{
    const float values = values_in(found);
    // The metric is a sum over rare errors, which weigh about 2.5 each.
    const float deviation = std::sqrt(2.5F * d_usual_metric * values + 1);
    const float excess =
        (metric_per_value(found) - d_usual_metric) * values / deviation -
        (crc_shows_slips(d_reader.code()) ? allowed_excess_under_crc : allowed_excess);
    const float least = found.is_good() ? -most_doubt : doubt_of_bad_frame;
    d_doubt += found.ok ? std::clamp(excess, least, most_doubt) : most_doubt;
    d_doubt = std::max(d_doubt, 0.F);
    for (std::size_t end = 0; end < d_doubts_at_ends.size(); ++end) {
        // How much likelier the value is as a random bit than as the codeword's, in nats.
        const float against = found.against_ends.at(end);
        const double surprise = std::max(against, 0.F) + doubt_of(against) - nats_per_bit;
        float& doubt = d_doubts_at_ends.at(end);
        doubt = std::max(doubt + static_cast<float>(surprise), 0.F);
    }
    d_decline = std::max(d_decline - found.support, 0.F);
}

void frame_lock::learn(const reading& found)
{
    d_usual_support.learn(found);
    if (found.support > 0) {
        d_frames_learnt = std::min(d_frames_learnt + 1, frames_remembered);
        d_usual_metric += (metric_per_value(found) - d_usual_metric) / d_frames_learnt;
    }
}

} // namespace gr::gcd::radio
