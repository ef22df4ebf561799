// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/frame_lock.h"

#include "core/support/numbers.h"
#include "core/support/soft_values.h"
#include "core/sync/alignment_search.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::sync {
namespace {

// The CUSUM is in standard deviations of a frame's metric, those at the ends in nats.
// The values here were tuned by trial: a slip is noticed sooner at the price of more
// needless searches.

//! The CUSUM's allowance, which is taken off for each frame. It is larger where a CRC
//! shows slips anyway.
constexpr float allowed_excess = 0.5F;
constexpr float allowed_excess_under_crc = 1.5F;
//! The alarm threshold is this many times ln(n). The search that follows decodes n
//! offsets for each frame, so a longer code must raise false alarms less often.
constexpr float alarm_per_nat = 3;
//! The most that one frame changes the CUSUM by. A frame whose CRC fails adds this.
constexpr float largest_cusum_step = 4;
//! The least that a frame adds if it looks like noise.
constexpr float bad_frame_cusum_step = 1;
//! One frame in some hundreds has a larger excess by chance.
constexpr float unusual_excess = 3;

//! The time constant of the usual metric, in frames.
constexpr float frames_remembered = 64;
//! Values that are decoded ahead in one call.
constexpr position lock_batch_values = 16384;
//! In nats. The metric is a sum over rare errors of about this weight, so its variance is
//! about this times its mean.
constexpr float typical_error_weight = 2.5F;

//! A polar code's CRC fails after a slip, so a slip is seen without the metric.
bool crc_shows_slips(const code& code)
{
    return code.is_polar() && code.crc_length() > 0;
}

} // namespace

frame_lock::frame_lock(frame_reader& reader,
                       const decoded_frames& run,
                       const llr_scale& scale)
    : d_reader(reader),
      d_crc_shows_slips(crc_shows_slips(reader.code())),
      d_watches_ends(!reader.code().is_polar()),
      d_next(reader.layout().next(run.back().place)),
      d_edge(scale)
{
    for (const decoded_frame& each : run) {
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
             frame.start < d_next.start + lock_batch_values &&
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
    update_cusums(d_held.back());
    // A pulse or a fade may take one word. After a break, only a word resumes a signal.
    d_has_lost_word =
        d_held.back().lacks_its_word() && (d_held.back().is_idle() || d_edge.is_broken());
    if (!d_has_lost_word && d_edge.extends_to(d_held.back())) {
        d_sound = d_held.size();
    }
    d_next = layout.next(d_next);
    return true;
}

void frame_lock::release(std::size_t count, const llr_scale& scale)
{
    const auto end = d_held.begin() + static_cast<std::ptrdiff_t>(count);
    std::for_each(d_held.begin(), end, [&](const decoded_frame& each) { learn(each); });
    d_held.erase(d_held.begin(), end);
    if (count > d_sound) {
        d_edge = signal_edge(scale);
    }
    d_sound -= std::min(count, d_sound);
    d_cusum = d_decline = 0;
    d_cusums_at_ends = {};
    for (decoded_frame& each : d_held) {
        update_cusums(each);
    }
}

bool frame_lock::is_sure() const
{
    if (d_held.empty() || d_sound < d_held.size()) {
        return false;
    }
    const decoded_frame& last = d_held.back();
    const bool shows_its_place = d_crc_shows_slips || last.word.log_ratio > telling_word;
    return largest_cusum() == 0 || (shows_its_place && last.is_good());
}

bool frame_lock::has_slip_alarm() const
{
    // A burst may be over before a CUSUM has noticed it. A word is cheap to look for.
    if (d_edge.may_be_other_signal() && !d_held.empty() &&
        (d_reader.layout().has_word() || d_held.back().is_idle())) {
        return true;
    }
    const auto n = static_cast<float>(d_reader.layout().codeword_length());
    return largest_cusum() >= alarm_per_nat * std::log(n);
}

bool frame_lock::is_lost() const { return d_has_lost_word || d_decline >= fatal_decline; }

bool frame_lock::may_hide_slip() const
{
    // If the frames have had no wrong sign, no other alignment can fit better.
    return d_usual_metric > 0 && !d_crc_shows_slips;
}

float frame_lock::largest_cusum() const
{
    return std::max({ d_cusum, d_cusums_at_ends[0], d_cusums_at_ends[1] });
}

float frame_lock::values_in(const decoded_frame& found) const
{
    const stream_layout& layout = d_reader.layout();
    return static_cast<float>(layout.codeword_length() + layout.word_before(found.place));
}

float frame_lock::metric_per_value(const decoded_frame& found) const
{
    return (found.frame.metric + found.word.metric) / values_in(found);
}

void frame_lock::update_cusums(decoded_frame& found)
{
    const float values = values_in(found);
    const float deviation = std::sqrt(typical_error_weight * d_usual_metric * values + 1);
    const float excess = (metric_per_value(found) - d_usual_metric) * values / deviation -
                         (d_crc_shows_slips ? allowed_excess_under_crc : allowed_excess);
    found.fits_as_usual = excess < unusual_excess;
    const float least = found.is_good() ? -largest_cusum_step : bad_frame_cusum_step;
    d_cusum +=
        found.ok ? std::clamp(excess, least, largest_cusum_step) : largest_cusum_step;
    d_cusum = std::max(d_cusum, 0.F);
    for (std::size_t end = 0; d_watches_ends && end < d_cusums_at_ends.size(); ++end) {
        // How much likelier the value is as a random bit than as the codeword's, in nats.
        const float against = found.against_ends.at(end);
        const double surprise =
            std::max(against, 0.F) + uncertainty_of(against) - nats_per_bit;
        float& cusum = d_cusums_at_ends.at(end);
        cusum = std::max(cusum + static_cast<float>(surprise), 0.F);
    }
    d_decline = std::max(d_decline - found.support, 0.F);
}

void frame_lock::learn(const decoded_frame& found)
{
    if (found.support > 0) {
        d_frames_learnt = std::min(d_frames_learnt + 1, frames_remembered);
        d_usual_metric += (metric_per_value(found) - d_usual_metric) / d_frames_learnt;
    }
}

} // namespace gr::gcd::sync
