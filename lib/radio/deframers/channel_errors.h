// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

// The errors that a demodulator may have made in a frame.
namespace gr::gcd::radio {

/*!
 * A detector that follows the carrier's phase mistakes 01 for 10, which end on the same
 * phase, so its weak bits come in pairs. This tells that from the magnitudes alone, so
 * that the probabilities of the error patterns do not depend on the signs.
 */
bool errors_come_in_pairs(const std::vector<float>& llrs);

struct passed_guess {
    std::size_t corrected;
    double log_ratio; //!< in bits: the checks, plus log2 of the pattern's probability
};

//! The positions of the wrong bits, each once.
using error_pattern = std::vector<std::size_t>;

/*!
 * Guesses patterns of errors in \p llrs, the likeliest first, until one \p passes a CRC
 * that is worth so many \p checks. It gives up where the log ratio would fall below
 * \p least, or once \p may_go_on, which is asked after each failure, returns false.
 */
std::optional<passed_guess>
guess_errors(const std::vector<float>& llrs,
             double checks,
             double least,
             const std::function<bool(const error_pattern&)>& passes,
             const std::function<bool()>& may_go_on);

} // namespace gr::gcd::radio
