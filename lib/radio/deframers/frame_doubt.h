// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/channel_errors.h"

#include <cstdint>
#include <vector>

namespace gr::gcd::radio {

//! Likely patterns of errors pass a CRC up to so many times as often as random words do.
//! Measured with the polynomial 0x8005, which has many words of four bits.
constexpr double density_of_crc_words = 2;

//! What the soft values leave open about a frame that has passed its CRC.
struct frame_doubt {
    //! The odds that it is wrong: that other errors happened, which pass the CRC too.
    double risk;
    //! That any of its signs is wrong, by their magnitudes alone.
    double chance_of_damage;
};

//! Of a repair, if each pattern that was not tried passes as a random word does.
frame_doubt doubt_of_guess(const passed_guess& guess);
//! Of \p llrs that needed no repair. Such a frame is taken anyway, so its risk is left 0.
frame_doubt doubt_of_signs(const std::vector<float>& llrs);

//! The checks of a frame that is a word of a linear code.
struct linear_checks {
    std::size_t count;
    std::vector<std::uint64_t> columns; //!< the checks that each bit takes part in
};

/*!
 * Of the repair of these \p errors, by a search for its rivals. That
 * tells the few doubtful frames from the many sure ones, even where a polynomial has far
 * more light words than a random code. \p odds_of_no_frame are those that the bits are
 * no such frame at all.
 */
frame_doubt doubt_among_rivals(std::vector<float> llrs,
                               const linear_checks& checks,
                               const error_pattern& errors,
                               double odds_of_no_frame);

} // namespace gr::gcd::radio
