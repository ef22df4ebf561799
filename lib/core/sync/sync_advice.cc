// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/sync_advice.h"

#include "core/support/errors.h"

#include <algorithm>

namespace gr::gcd::sync {
namespace {

//! A stream is compared with itself over this many periods.
constexpr position periods_compared = 64;
//! The correlation of signs that shows a constant payload. It is 0.6 where a code of rate
//! 1/2 begins to work.
constexpr double least_likeness = 0.35;
//! The first so many frames behind a sync word show whether the code is the sender's. It
//! is doubted if fewer than a quarter are codewords.
constexpr int frames_sampled = 64;

bool repeats_itself(const soft_stream& stream, position end, position period)
{
    const position first = std::max(stream.first(), end - periods_compared * period);
    std::vector<float> values(std::max<position>(end - first, 0));
    stream.read(first, static_cast<position>(values.size()), {}, values.data());
    double likeness = 0;
    double count = 0;
    // Two periods are whole symbols, whatever the code's length.
    for (std::size_t at = 2 * period; at < values.size(); ++at) {
        const double product = double{ values[at] } * values[at - 2 * period];
        likeness += (product > 0 ? 1 : 0) - (product < 0 ? 1 : 0);
        ++count;
    }
    return likeness > least_likeness * count;
}

} // namespace

void sync_advice::on_hidden_phase(std::size_t bits_per_symbol)
{
    say(topic::phase,
        fmt::format(
            "{} cannot tell {}, so frames may come out with the wrong sign; send a "
            "sync_word, or use a code with a CRC",
            spec(),
            bits_per_symbol == 2
                ? "every mirrored spectrum, or carrier that is 90 or 180 degrees off"
                : "a carrier that is 180 degrees off"));
}

void sync_advice::on_no_lock(const soft_stream& stream, position end)
{
    const stream_layout& layout = d_reader.layout();
    const char* const causes =
        "check that the sender has the same spec, sync_word, frames_per_word and "
        "bits_per_symbol, and that its modulator's differential encoding is off";
    if (!layout.has_word() && repeats_itself(stream, end, layout.period())) {
        say(topic::constant_input,
            fmt::format("the input is the same in every frame, as a bare carrier or a "
                        "constant payload is, "
                        "and shows no one place for {}; for such a payload, add "
                        "whitening=pn9 to the "
                        "code at both ends, or send a sync_word; otherwise {}",
                        spec(),
                        causes));
    } else {
        say(topic::no_frames,
            fmt::format("no frame of {} has been found yet; if there is a signal, {}",
                        spec(),
                        causes));
    }
}

void sync_advice::on_frame(const decoded_frame& frame)
{
    if (d_frames == frames_sampled || !d_reader.layout().has_word()) {
        return;
    }
    d_codewords += frame.is_codeword() ? 1 : 0;
    if (++d_frames == frames_sampled && 4 * d_codewords < d_frames) {
        say(topic::failed_frames,
            fmt::format(
                "the sync word comes, but few frames after it fit {}; unless the signal "
                "is too "
                "weak, check that the sender has the same spec and frames_per_word",
                spec()));
    }
}

void sync_advice::on_dropped_idle(std::uint64_t frames)
{
    say(topic::idle,
        fmt::format("{} frames beside the signal were dropped as a bare carrier or idle "
                    "fill; if they were "
                    "a payload, such as zeros, add whitening=pn9 to {} at both ends, or "
                    "send a sync_word",
                    frames,
                    spec()));
}

void sync_advice::say(topic about, const std::string& message)
{
    if (d_said.insert(about).second) {
        d_warn(message);
    }
}

std::string sync_advice::spec() const { return quote(d_reader.code().spec()); }

} // namespace gr::gcd::sync
