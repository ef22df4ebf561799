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

//! What a carrier loop that locks at the wrong phase does to soft bits.
struct rotation {
    //! A quarter turn of QPSK swaps each symbol's two bits, and inverts one of them.
    enum class swap : std::uint8_t { none, from_even, from_odd };

    bool operator==(rotation other) const
    {
        return swapped == other.swapped && inverted == other.inverted;
    }

    swap swapped = swap::none; //!< by the positions at which symbols start
    bool inverted = false;
};

/*!
 * The first two are BPSK's. QPSK has each quarter turn twice, since a stream need not
 * begin with a whole symbol.
 */
constexpr std::array<rotation, 6> all_rotations{ { { rotation::swap::none, false },
                                                   { rotation::swap::none, true },
                                                   { rotation::swap::from_even, false },
                                                   { rotation::swap::from_even, true },
                                                   { rotation::swap::from_odd, false },
                                                   { rotation::swap::from_odd, true } } };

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
    alignment next(alignment frame) const;
    alignment previous(alignment frame) const;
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
