// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/signal_extent.h"

#include "core/sync/alignment_search.h"

#include <algorithm>
#include <cfloat>

namespace gr::gcd::sync {
namespace {

//! Frames that are decoded in one call while reading back.
constexpr std::size_t frames_at_once = 8;
//! The time constant of the usual support, in frames.
constexpr float frames_averaged = 64;
//! As a share of the usual support: what a frame at a signal's edge must have. More drops
//! weak frames there, and less passes noise on. Tuned by trial.
constexpr float least_share = 0.3F;
//! The share is lower where support needs a CRC to pass, which noise seldom does.
constexpr float least_share_with_crc = 0.05F;
//! In bits: the log odds against a signal that starts between two sync words. Bursts
//! start with their word, and only a slip starts a run elsewhere.
constexpr float cost_of_start_without_word = 8;

//! Reads back until the support has ended for good.
decoded_frames read_back(frame_reader& reader,
                         const soft_stream& stream,
                         alignment last,
                         position earliest)
{
    decoded_frames found;
    float support = 0;
    float peak = 0;
    while (last.start >= earliest &&
           (peak < least_support || peak - support < fatal_decline)) {
        alignment first = last;
        std::size_t count = 1;
        for (;
             count < frames_at_once && reader.layout().previous(first).start >= earliest;
             ++count) {
            first = reader.layout().previous(first);
        }
        const decoded_frames batch =
            reader.read(stream, first, count, frame_reader::effort::as_needed);
        for (auto each = batch.rbegin(); each != batch.rend(); ++each) {
            found.push_back(*each);
            support += each->support;
            peak = std::max(peak, support);
        }
        if (support < -least_support) {
            break;
        }
        last = reader.layout().previous(first);
    }
    std::reverse(found.begin(), found.end());
    return found;
}

//! Whether \p frame is held to a share of the usual support. A failed frame already
//! counts against the signal, and later frames of a group rest on its sync word.
bool must_stand_out(const decoded_frame& frame)
{
    return frame.support > 0 && frame.place.index == 0;
}

} // namespace

usual_support::usual_support(const frame_reader& reader)
    : d_least_share(reader.code().crc_length() > 0 && !reader.layout().has_word()
                        ? least_share_with_crc
                        : least_share)
{
}

void usual_support::learn(const decoded_frame& frame)
{
    if (must_stand_out(frame)) {
        d_count = std::min(d_count + 1, frames_averaged);
        d_mean += (frame.support - d_mean) / d_count;
    }
}

float usual_support::margin_of(const decoded_frame& frame) const
{
    return frame.support - (must_stand_out(frame) ? d_least_share * d_mean : 0);
}

decoded_frames trace_back(frame_reader& reader,
                          const soft_stream& stream,
                          alignment last,
                          position earliest)
{
    const decoded_frames frames = read_back(reader, stream, last, earliest);
    usual_support usual(reader);
    for (const decoded_frame& each : frames) {
        usual.learn(each);
    }
    // The stretch with the largest sum, by Kadane's method.
    float sum = -FLT_MAX;
    float best = 0;
    std::size_t first = 0;
    std::pair<std::size_t, std::size_t> run{};
    for (std::size_t at = 0; at < frames.size(); ++at) {
        const float opening =
            frames[at].place.index == 0 ? 0 : -cost_of_start_without_word;
        if (sum < opening) {
            sum = opening;
            first = at;
        }
        sum += usual.margin_of(frames[at]);
        if (sum >= best) {
            best = sum;
            run = { first, at + 1 };
        }
    }
    float support = 0;
    for (std::size_t at = run.first; at < run.second; ++at) {
        support += frames[at].support;
    }
    return support < least_support
               ? decoded_frames()
               : decoded_frames(frames.data() + run.first, frames.data() + run.second);
}

std::size_t frames_before_end(const decoded_frames& held, const usual_support& usual)
{
    float sum = 0;
    float best = 0;
    std::size_t count = 0;
    for (std::size_t at = 0; at < held.size(); ++at) {
        sum += usual.margin_of(held[at]);
        if (sum >= best) {
            best = sum;
            count = at + 1;
        }
    }
    return count;
}

handover likeliest_handover(const stream_layout& layout,
                            const decoded_frames& old,
                            std::size_t most_kept,
                            const decoded_frames& fresh)
{
    // A slip that drops values makes the frames on either side of it overlap.
    const position overlap = layout.codeword_length() / 2;
    handover best{};
    handover tried{};
    float support = 0;
    float most_support = 0;
    while (tried.kept < most_kept) {
        const decoded_frame& kept = old[tried.kept++];
        support += kept.support;
        for (; tried.skipped < fresh.size() &&
               fresh[tried.skipped].place.start < layout.end_of(kept.place) - overlap;
             ++tried.skipped) {
            support -= fresh[tried.skipped].support;
        }
        if (support >= most_support && tried.skipped < fresh.size()) {
            most_support = support;
            best = tried;
        }
    }
    return best;
}

} // namespace gr::gcd::sync
