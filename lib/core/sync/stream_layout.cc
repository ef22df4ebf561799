// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/stream_layout.h"

#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <algorithm>
#include <functional>

namespace gr::gcd::sync {
namespace {

//! The limits of a sync word's length, in bits.
constexpr std::size_t shortest_word = 8;
constexpr std::size_t longest_word = 1024;
//! In bits. A receiver has to remember several such stretches between two words.
constexpr std::size_t longest_period = 1 << 20;

std::vector<std::uint8_t> checked_word(const std::string& text)
{
    std::vector<std::uint8_t> word = parse_bit_string("sync_word", text);
    if (word.size() < shortest_word || word.size() > longest_word) {
        refuse("sync_word {} has {} bits but must have {} to {}",
               quote(text),
               word.size(),
               shortest_word,
               longest_word);
    }
    for (std::size_t shift = 1; shift <= word.size() / 4; ++shift) {
        const std::uint8_t* const first = word.data();
        const std::uint8_t* const end = first + word.size();
        if (std::equal(first + shift, end, first) ||
            std::equal(first + shift, end, first, std::not_equal_to<>())) {
            refuse("sync_word {} repeats itself, so it marks no place; use one such as "
                   "0x1ACFFC1D",
                   quote(text));
        }
    }
    return word;
}

} // namespace

stream_layout::stream_layout(std::size_t codeword_length,
                             const std::string& sync_word,
                             std::size_t frames_per_word)
    : d_codeword_length(static_cast<position>(codeword_length)),
      d_word(sync_word.empty() ? std::vector<std::uint8_t>() : checked_word(sync_word)),
      d_frames_per_word(frames_per_word)
{
    if (frames_per_word != 1 && !has_word()) {
        refuse("frames_per_word needs a sync_word to count from");
    }
    if (frames_per_word < 1 || frames_per_word > longest_period / codeword_length) {
        refuse("frames_per_word is {} but must be from 1 to {} for this code",
               frames_per_word,
               longest_period / codeword_length);
    }
}

position stream_layout::period() const
{
    return static_cast<position>(d_word.size()) +
           static_cast<position>(d_frames_per_word) * d_codeword_length;
}

alignment stream_layout::previous(alignment frame) const
{
    frame.start -= d_codeword_length + word_before(frame);
    frame.index = (frame.index == 0 ? d_frames_per_word : frame.index) - 1;
    return frame;
}

std::uint64_t stream_layout::frames_between(const alignment& frame, position end) const
{
    const auto group = static_cast<position>(d_frames_per_word);
    const auto index = static_cast<position>(frame.index);
    const position room = end - frame.start + index * d_codeword_length;
    const position whole =
        room / period() * group + std::min(room % period() / d_codeword_length, group);
    return std::max<position>(whole - index - 1, 0);
}

bool stream_layout::in_step(const alignment& one, const alignment& other) const
{
    const auto first_after_word = [&](const alignment& frame) {
        return frame.start - static_cast<position>(frame.index) * d_codeword_length;
    };
    return one.turn == other.turn &&
           (first_after_word(one) - first_after_word(other)) % period() == 0;
}

} // namespace gr::gcd::sync
