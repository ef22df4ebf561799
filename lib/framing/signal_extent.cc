// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/signal_extent.h"

#include "framing/alignment_search.h"

#include <algorithm>
#include <array>
#include <cfloat>

namespace gr::gcd::radio {
namespace {

constexpr std::size_t frames_at_once = 8;
//! Of the usual support. At a signal's edge, a frame with less is likelier to be noise.
constexpr float least_share = 0.25F;
//! In bits. Bursts start with their word, and only a slip starts a run elsewhere.
constexpr float cost_of_start_without_word = 8;

//! Reads back until the support has ended for good.
readings read_back(frame_reader& reader,
                   const soft_stream& stream,
                   alignment last,
                   position earliest)
{
    readings found;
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
        const readings batch =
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

//! Each frame's support less the share that it must reach. Words make a kind of their
//! own.
std::vector<float> margins_of(const readings& frames)
{
    const auto kind_of = [](const reading& each) {
        return each.place.index == 0 ? 0 : 1;
    };
    std::array<float, 2> sums{};
    std::array<float, 2> counts{};
    for (const reading& each : frames) {
        sums.at(kind_of(each)) += std::max(each.support, 0.F);
        counts.at(kind_of(each)) += each.support > 0 ? 1 : 0;
    }
    std::vector<float> margins;
    for (const reading& each : frames) {
        const float usual =
            sums.at(kind_of(each)) / std::max(counts.at(kind_of(each)), 1.F);
        margins.push_back(each.support > 0 ? each.support - least_share * usual
                                           : each.support);
    }
    return margins;
}

} // namespace

readings trace_back(frame_reader& reader,
                    const soft_stream& stream,
                    alignment last,
                    position earliest)
{
    const readings frames = read_back(reader, stream, last, earliest);
    const std::vector<float> margins = margins_of(frames);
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
        sum += margins[at];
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
               ? readings()
               : readings(frames.data() + run.first, frames.data() + run.second);
}

std::size_t frames_before_end(const readings& held)
{
    const std::vector<float> margins = margins_of(held);
    float sum = 0;
    float best = 0;
    std::size_t count = 0;
    for (std::size_t at = 0; at < held.size(); ++at) {
        sum += margins[at];
        if (sum >= best) {
            best = sum;
            count = at + 1;
        }
    }
    return count;
}

handover likeliest_handover(const stream_layout& layout,
                            const readings& old,
                            const readings& fresh)
{
    // A slip that drops values makes the frames on either side of it overlap.
    const position overlap = layout.codeword_length() / 2;
    const std::size_t most_kept = frames_before_end(old);
    handover best{};
    handover tried{};
    float support = 0;
    float most_support = 0;
    while (tried.kept < most_kept) {
        const reading& kept = old[tried.kept++];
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

} // namespace gr::gcd::radio
