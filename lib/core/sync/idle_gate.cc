// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/idle_gate.h"

#include "core/sync/lane_sums.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd::sync {
namespace {

//! Random data give an idle run of fewer payload bits now and then.
constexpr std::uint64_t least_idle_bits = 24;
//! Fading data look like a tone now and then, for a frame and fewer values than this.
constexpr std::uint64_t least_tone_values = 96;
//! In bits: the support that shows that data have come back, and what will do if the
//! signal ends after them.
constexpr float support_of_return = 16;
constexpr float support_of_last_return = 8;
//! In bits: each idle frame takes this off that support, which is more than the frames
//! that noise makes of a carrier add.
constexpr float cost_of_idle_frame = 0.25F;
//! Noise makes some frames of zeros fail, but not one in this many.
constexpr std::uint64_t frames_per_failure = 3;
//! So many frames keep their own values. Equal ones after them are counted.
constexpr std::size_t frames_kept = 64;
//! Bounds the memory of a run whose frames differ: 16 MB of them.
constexpr std::size_t most_values_kept = 1 << 22;
//! After this many idle frames the status shows no lock.
constexpr std::uint64_t frames_until_gone = 8;

} // namespace

idle_gate::idle_gate(frame_reader& reader,
                     const soft_stream& stream,
                     frame_ledger& ledger,
                     std::function<void(std::uint64_t)> on_drop)
    : d_reader(reader),
      d_layout(reader.layout()),
      d_stream(stream),
      d_ledger(ledger),
      d_on_drop(std::move(on_drop))
{
}

void idle_gate::add(const decoded_frame& frame, const float* llrs, aligned_frames& out)
{
    const bool follows = d_latest && d_layout.follows(*d_latest, frame.place);
    if (!follows) {
        close(out);
    }
    d_latest = frame.place;
    // The frame in which a sender stops is foreign, and goes with the idle ones after it.
    const bool is_data = !frame.is_idle() && !frame.is_foreign;
    if (d_held.empty()) {
        if (is_data && follows) {
            d_ledger.give_out(frame.place, 1, llrs, out);
            return;
        }
        d_found.follows_data = follows;
    }
    if (d_llrs.size() >= most_values_kept) {
        d_held.clear();
        d_llrs.clear();
        d_found.follows_data = false;
        d_found.data_from = 0;
    }
    hold(frame, llrs);
    // A new lock may have been traced back through a carrier, to a frame of noise.
    if (is_data &&
        ((d_found.follows_data && is_chance()) || d_found.support >= support_of_return)) {
        release(out);
    }
}

void idle_gate::hold(const decoded_frame& frame, const float* llrs)
{
    const position n = d_layout.codeword_length();
    const auto byte =
        frame.is_idle() && !d_layout.has_word() ? frame.idle_byte : std::nullopt;
    if (d_held.size() < frames_kept || !byte || d_held.back().byte != byte) {
        d_held.push_back({ frame.place, byte });
        d_llrs.insert(d_llrs.end(), llrs, llrs + n);
    } else if (++d_held.back().count == 2) {
        float* const shared = &d_llrs[d_llrs.size() - n];
        const float mean = mean_of(shared, n, [](float llr) { return std::abs(llr); });
        for (position at = 0; at < n; ++at) {
            shared[at] = (*byte >> at % 8 & 1) != 0 ? mean : -mean;
        }
    }
    // A frame in which a carrier ends may be near a codeword, but it fits badly.
    float support = frame.fits_as_usual ? frame.support : std::min(frame.support, 0.F);
    if (frame.is_idle()) {
        support = -cost_of_idle_frame;
        ++d_found.idle;
        d_found.bytes += frame.idle_byte ? 1 : 0;
        d_found.fill += frame.content == frame_content::fill ? 1 : 0;
    }
    d_found.last_fits = frame.fits_as_usual;
    d_found.support = std::max(d_found.support + support, 0.F);
    if (frame.is_idle() || frame.is_foreign || d_found.support == 0) {
        d_found.data_from = d_held.size();
    }
}

bool idle_gate::is_chance() const
{
    const code& code = d_reader.code();
    return d_found.idle == 0 ||
           (!d_ended_idle && d_found.bytes * code.k() < least_idle_bits &&
            d_found.idle * code.n() < code.n() + least_tone_values);
}

bool idle_gate::idle_goes_on()
{
    constexpr position compared = 16;
    // Fill that ends sooner than that gives way to the next burst's sync word.
    const position word = d_layout.word_before({});
    const position reach = std::min(compared, d_layout.codeword_length() - 1);
    for (position shift = -reach; word > 0 && shift <= reach; ++shift) {
        const position end = d_layout.end_of(*d_latest) + word + shift;
        if (2 * d_reader.read_word(d_stream, end, d_latest->turn).log_ratio >
            static_cast<float>(word)) {
            return true;
        }
    }
    std::array<float, 2 * compared> values{};
    d_stream.read(d_layout.end_of(*d_latest) - compared,
                  2 * compared,
                  d_latest->turn,
                  values.data());
    return mean_over(compared, [&](position at) {
               return values[at] * (values[at + compared] - values[at] / 2);
           }) > 0;
}

void idle_gate::close(aligned_frames& out)
{
    if (!d_held.empty()) {
        // Idle frames that end with their group, where no carrier would, were sent too.
        const bool ends_group = d_layout.has_word() &&
                                d_layout.next(*d_latest).index == 0 && d_found.last_fits;
        const bool have_data_returned =
            d_found.idle == 0 || d_found.support >= support_of_last_return;
        if (have_data_returned || ((is_chance() || ends_group) && !idle_goes_on())) {
            release(out);
        } else {
            give_out_from(d_held.size(), out);
        }
    }
    d_latest.reset();
}

void idle_gate::release(aligned_frames& out)
{
    const bool were_frames =
        d_found.follows_data && d_found.fill * frames_per_failure < d_found.idle;
    give_out_from(were_frames || is_chance() ? 0 : d_found.data_from, out);
}

void idle_gate::give_out_from(std::size_t first, aligned_frames& out)
{
    if (first > 0 && !d_layout.has_word() && d_found.fill < d_found.idle) {
        const position end = first < d_held.size() ? d_held[first].place.start
                                                   : d_layout.end_of(*d_latest);
        d_on_drop((end - d_held.front().place.start) / d_layout.codeword_length());
    }
    for (std::size_t at = first; at < d_held.size(); ++at) {
        d_ledger.give_out(d_held[at].place,
                          d_held[at].count,
                          &d_llrs[at * d_layout.codeword_length()],
                          out);
    }
    d_ended_idle = first == d_held.size();
    d_held.clear();
    d_llrs.clear();
    d_found = {};
}

std::optional<position> idle_gate::first_held() const
{
    return d_held.empty() ? std::nullopt : std::optional(d_held.front().place.start);
}

bool idle_gate::sees_only_idle() const
{
    return d_ended_idle || d_found.idle >= frames_until_gone;
}

} // namespace gr::gcd::sync
