// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/stream_window.h"

#include <gnuradio/gcd/api.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::gcd::sync {

using position = stream_position;

//! What a carrier loop that locks at the wrong phase does to soft bits, with or
//! without a mirrored spectrum.
struct alignas(4) rotation { // one word to copy and compare
    //! A quarter turn of QPSK swaps each symbol's two bits, and inverts one of them.
    enum class swap : std::uint8_t { none, from_even, from_odd };

    bool operator==(rotation other) const
    {
        return swapped == other.swapped && inverted == other.inverted &&
               mirrored == other.mirrored;
    }

    swap swapped = swap::none; //!< by the positions at which symbols start
    bool inverted = false;
    bool mirrored = false; //!< every other bit is inverted besides
};

/*!
 * The first two are BPSK's. QPSK has each swap twice, since a stream need not begin with
 * a whole symbol. Each upright one is followed by its inverse.
 */
constexpr std::array<rotation, 12> all_rotations{ {
    { rotation::swap::none, false, false },
    { rotation::swap::none, true, false },
    { rotation::swap::from_even, false, false },
    { rotation::swap::from_even, true, false },
    { rotation::swap::from_odd, false, false },
    { rotation::swap::from_odd, true, false },
    { rotation::swap::none, false, true },
    { rotation::swap::none, true, true },
    { rotation::swap::from_even, false, true },
    { rotation::swap::from_even, true, true },
    { rotation::swap::from_odd, false, true },
    { rotation::swap::from_odd, true, true },
} };

//! Where a frame is taken to lie, and with it all the frames before and after it.
struct alignment {
    position start = 0;    //!< of the codeword
    std::size_t index = 0; //!< among the frames that follow one sync word
    rotation turn{};
};

//! A sync word, a number of codewords, and the word again. The word may be empty.
class GCD_API stream_layout
{
public:
    //! Refuses a word that cannot mark a place.
    stream_layout(std::size_t codeword_length,
                  const std::string& sync_word,
                  std::size_t frames_per_word);

    position codeword_length() const { return d_codeword_length; }
    const std::vector<std::uint8_t>& word() const { return d_word; }
    bool has_word() const { return !d_word.empty(); }
    std::size_t frames_per_word() const { return d_frames_per_word; }
    //! From one word to the next.
    position period() const;

    //! The length of the word before this frame; 0 if there is none.
    position word_before(const alignment& frame) const
    {
        return frame.index == 0 ? static_cast<position>(d_word.size()) : 0;
    }
    position end_of(const alignment& frame) const
    {
        return frame.start + d_codeword_length;
    }
    alignment next(alignment frame) const
    {
        frame.index = frame.index + 1 == d_frames_per_word ? 0 : frame.index + 1;
        frame.start += d_codeword_length + word_before(frame);
        return frame;
    }
    alignment previous(alignment frame) const;
    bool follows(const alignment& earlier, const alignment& frame) const
    {
        return earlier.turn == frame.turn && next(earlier).start == frame.start;
    }
    //! How far \p at lies into a codeword, if they run back to back from \p start.
    position offset_of(position at, position start) const
    {
        return ((at - start) % d_codeword_length + d_codeword_length) % d_codeword_length;
    }
    //! How many of the frames that follow \p frame lie wholly before \p end.
    std::uint64_t frames_between(const alignment& frame, position end) const;
    //! Whether the two are frames of one unbroken stream.
    bool in_step(const alignment& one, const alignment& other) const;

private:
    position d_codeword_length;
    std::vector<std::uint8_t> d_word;
    std::size_t d_frames_per_word;
};

} // namespace gr::gcd::sync
