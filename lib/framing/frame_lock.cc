// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/frame_lock.h"

#include "framing/alignment_search.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::radio {
namespace {

// Doubt is in standard deviations of a frame's metric. With these, a Golay code at a
// frame error rate of 1% is in deep doubt by chance once in some thousand frames.
constexpr float allowed_excess = 0.5F;
constexpr float deep_doubt = 9;
//! What one frame adds at most, and what one that is no codeword adds at least.
constexpr float most_doubt = 4;
constexpr float doubt_of_bad_frame = 1;

constexpr float frames_remembered = 64;
constexpr position batch_values = 16384;

} // namespace

frame_lock::frame_lock(frame_reader& reader, const readings& run)
    : d_reader(reader), d_next(reader.layout().next(run.back().place))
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
    for (const reading& each : d_held) {
        weigh(each);
    }
}

bool frame_lock::is_in_deep_doubt() const { return d_doubt >= deep_doubt; }

bool frame_lock::is_lost() const { return d_decline >= fatal_decline; }

float frame_lock::metric_per_value(const reading& found) const
{
    const stream_layout& layout = d_reader.layout();
    return (found.frame.metric + found.word.metric) /
           static_cast<float>(layout.codeword_length() + layout.word_before(found.place));
}

void frame_lock::weigh(const reading& found)
{
    const stream_layout& layout = d_reader.layout();
    const auto values =
        static_cast<float>(layout.codeword_length() + layout.word_before(found.place));
    // The metric is a sum over rare errors, which weigh about 2 each.
    const float deviation = std::sqrt(2 * d_usual_metric * values + 1);
    const float excess =
        (metric_per_value(found) - d_usual_metric) * values / deviation - allowed_excess;
    d_doubt += std::clamp(
        excess, found.is_good() ? -most_doubt : doubt_of_bad_frame, most_doubt);
    d_doubt = std::max(d_doubt, 0.F);
    d_decline = std::max(d_decline - found.support, 0.F);
}

void frame_lock::learn(const reading& found)
{
    if (found.support > 0) {
        d_frames_learnt = std::min(d_frames_learnt + 1, frames_remembered);
        d_usual_metric += (metric_per_value(found) - d_usual_metric) / d_frames_learnt;
    }
}

} // namespace gr::gcd::radio
