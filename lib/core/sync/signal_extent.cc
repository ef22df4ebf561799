// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/signal_extent.h"

#include "core/sync/alignment_search.h"

#include <algorithm>
#include <cfloat>
#include <utility>

namespace gr::gcd::sync {
namespace {

//! Frames that are decoded in one call while reading back.
constexpr std::size_t frames_at_once = 8;
//! In bits: the most that one frame counts against a signal's going on, since decoding
//! fails now and then.
constexpr float least_margin = -10;
//! In bits. Noise or random bits open like a burst at about one position in 2^14.
constexpr float support_of_opening = 14;
//! Before a burst, silence has less than this share of the sync word's magnitude.
constexpr float loudest_silence = 0.4F;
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
            support += each->support_for_place;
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

//! Returns where the signal ends among the frames from \p first on, given its \p best
//! one.
template <typename Iterator>
Iterator
end_of_signal(const frame_reader& reader, Iterator first, Iterator best, Iterator end)
{
    // Noise does not add up to much support, so the frames before that much are signal.
    Iterator sure = end;
    for (float support = 0; sure != best + 1 && support < least_lead;) {
        support += (--sure)->support;
    }
    llr_scale known(reader);
    std::for_each(first, sure, [&](const decoded_frame& each) { known.learn(each); });
    return sure + static_cast<std::ptrdiff_t>(frames_before_edge(sure, end, known));
}

//! The frames after a failure in the last group may be another burst's. A lock is left to
//! judge them, since it looks for their sync word.
void cut_last_group(decoded_frames& run)
{
    const auto word = std::find_if(run.rbegin(), run.rend(), [](const auto& each) {
        return each.word.log_ratio > 0;
    });
    if (word != run.rend()) {
        run.erase(std::find_if(word.base(),
                               run.end(),
                               [](const auto& each) {
                                   return !each.is_codeword() || each.is_idle();
                               }),
                  run.end());
    }
}

//! Cuts off what is not like the rest of the \p run, at both ends.
decoded_frames trimmed(const frame_reader& reader, const decoded_frames& run)
{
    const auto best =
        std::max_element(run.begin(), run.end(), [](const auto& a, const auto& b) {
            return a.support_for_place < b.support_for_place;
        });
    const auto end = end_of_signal(reader, best, best, run.end());
    const auto first = end_of_signal(reader,
                                     std::make_reverse_iterator(end),
                                     std::make_reverse_iterator(best + 1),
                                     run.rend());
    return { first.base(), end };
}

} // namespace

bool signal_edge::extends_to(decoded_frame& frame)
{
    const bool follows_idle = std::exchange(d_is_last_idle, frame.is_idle());
    // A carrier goes on at every alignment, also after another sender's burst.
    if (frame.is_idle() && may_be_other_signal()) {
        return false;
    }
    // Polar codewords a few bits off have much support, but they pass no CRC.
    const bool is_vouched = d_has_crc || frame.word.log_ratio > telling_word;
    if (!is_vouched || d_support + frame.support < least_lead) {
        const float own = std::max(d_scale.margin_of(frame), least_margin);
        const float margin = std::max(own + frame.word.log_ratio, least_margin);
        const bool is_foreign = margin == least_margin;
        frame.is_foreign = is_foreign && !frame.is_idle();
        d_foreign += frame.is_foreign ? (follows_idle ? 2 : 1) : 0;
        d_support +=
            is_foreign && !is_vouched ? std::min(frame.support, 0.F) : frame.support;
        d_margin += margin;
        if (d_margin < 0 && d_support < least_lead) {
            return false;
        }
    }
    d_scale.learn(frame);
    d_support = d_margin = 0;
    d_foreign = 0;
    return true;
}

float opening_support(frame_reader& reader,
                      const soft_stream& stream,
                      const decoded_frame& frame)
{
    const position word = reader.layout().word_before(frame.place);
    if (!frame.is_codeword() || 2 * frame.word.log_ratio <= static_cast<float>(word)) {
        return 0;
    }
    std::array<float, values_before_opening> values{};
    stream.read(frame.place.start - word - values_before_opening,
                values_before_opening,
                frame.place.turn,
                values.data());
    const float mean = reader.scale(values.data(), values_before_opening).mean;
    const float llr = reader.working_llr();
    const bool opens =
        mean < loudest_silence * frame.word.mean ||
        likeliest_idle(values.data(), values_before_opening, llr).metric < llr;
    return opens ? support_of_opening : 0;
}

decoded_frames trace_back(frame_reader& reader,
                          const soft_stream& stream,
                          alignment last,
                          position earliest)
{
    const decoded_frames frames = read_back(reader, stream, last, earliest);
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
        sum += frames[at].support_for_place;
        if (sum >= best) {
            best = sum;
            run = { first, at + 1 };
        }
    }
    decoded_frames found(frames.data() + run.first, frames.data() + run.second);
    if (found.empty()) {
        return {};
    }
    float support = opening_support(reader, stream, found.front());
    for (const decoded_frame& each : found) {
        support += each.support_for_place;
    }
    cut_last_group(found);
    return support < least_support ? decoded_frames() : trimmed(reader, found);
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
        support += kept.support_for_place;
        for (; tried.skipped < fresh.size() &&
               fresh[tried.skipped].place.start < layout.end_of(kept.place) - overlap;
             ++tried.skipped) {
            support -= fresh[tried.skipped].support_for_place;
        }
        if (support >= most_support && tried.skipped < fresh.size()) {
            most_support = support;
            best = tried;
        }
    }
    return best;
}

} // namespace gr::gcd::sync
