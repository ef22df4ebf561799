// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/diagnostics/alignment_watch.h"

#include "core/decoding/input_formats.h"
#include "core/support/errors.h"
#include "core/sync/decoded_run.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gcd {

using namespace sync;

namespace {

//! The sample holds about this many parity checks, within the limits on frames below.
constexpr std::size_t checks_sampled = 1024;
constexpr std::size_t fewest_frames = 32;
constexpr std::size_t most_frames = 256;
//! In bits, summed over the sample. On noise the sum is negative.
constexpr float support_of_codewords = 10;
//! In bits. Only codes up to this length are compared with nearby offsets, since those
//! that still decode a few bits off are cyclic and short.
constexpr std::size_t longest_compared_code = 256;

bool has_codewords(frame_reader& reader,
                   const soft_stream& sample,
                   std::size_t frames,
                   rotation turn)
{
    float support = 0;
    alignment place{ 0, 0, turn };
    for (; frames > 0 && support < least_support; --frames) {
        const sync::decoded_frame found =
            reader.read(sample, place, 1, frame_reader::effort::as_needed).front();
        support += found.support;
        place = reader.layout().next(place);
    }
    return support >= support_of_codewords;
}

bool fits_better_nearby(frame_reader& reader,
                        const soft_stream& sample,
                        std::size_t frames,
                        rotation turn)
{
    const decoded_run as_given(reader, sample, { 0, 0, turn }, frames);
    const auto shifts = { 1, -1, 2, -2, 3, -3 };
    return std::any_of(shifts.begin(), shifts.end(), [&](position shift) {
        return as_given.against({ shift, 0, turn }) == alignment_search::standing::beaten;
    });
}

} // namespace

alignment_watch::alignment_watch(code::sptr code) : d_code(std::move(code))
{
    const std::size_t checks = d_code->n() - std::min(d_code->k(), d_code->n());
    d_frames_wanted =
        checks == 0 ? 0 : std::clamp(checks_sampled / checks, fewest_frames, most_frames);
}

std::optional<std::string> alignment_watch::look_at(const input_items& in,
                                                    std::size_t frames)
{
    const std::size_t n = d_code->n();
    if (d_frames_wanted == 0) {
        return std::nullopt;
    }
    std::vector<float> converted;
    for (std::size_t frame = 0; frame < frames && d_frames_wanted > 0; ++frame) {
        const float* const soft = to_soft(converted, in.after(frame * n), n, 1);
        // Silence before a signal says nothing.
        if (!d_sample.empty() || std::any_of(soft, soft + n, [](float value) {
                return std::abs(value) > 0;
            })) {
            d_sample.insert(d_sample.end(), soft, soft + n);
            --d_frames_wanted;
        }
    }
    if (d_frames_wanted > 0) {
        return std::nullopt;
    }
    soft_stream sample;
    sample.append(d_sample.data(), d_sample.size());
    const std::size_t count = std::exchange(d_sample, {}).size() / n;
    frame_reader reader(d_code, stream_layout(n, "", 1));
    // The decoder has its own warning for the opposite sign.
    for (const rotation turn : { all_rotations[0], all_rotations[1] }) {
        if (has_codewords(reader, sample, count, turn)) {
            if (n > longest_compared_code ||
                !fits_better_nearby(reader, sample, count, turn)) {
                return std::nullopt;
            }
            return "the frames are misaligned: they fit the code better a few bits "
                   "earlier or later; put frame_sync before this block";
        }
    }
    return fmt::format(
        "the first {} frames look like noise; if there is a signal, they are "
        "misaligned, as a modem or a filter leaves them: put frame_sync before "
        "this block",
        count);
}

} // namespace gr::gcd
