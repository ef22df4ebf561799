// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/pattern_tree.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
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

//! The positions of the wrong bits, each once.
using error_pattern = std::vector<std::size_t>;

//! One wrong bit or two adjacent ones.
struct error_event {
    float weight; //!< in nats: the log odds against it
    std::uint32_t first;
    std::uint32_t length;

    //! Where two events overlap, the bit is right again.
    void add_to(error_pattern& errors) const;
};

//! Walks through the patterns of errors in some LLRs, the likeliest first.
class channel_errors
{
public:
    explicit channel_errors(const std::vector<float>& llrs);

    //! In nats: -ln of the probability that no bit is wrong.
    double uncertainty() const { return d_uncertainty; }
    //! Visits the empty pattern. Those that follow are lighter than \p bound nats.
    void start(double bound);
    bool advance();

    //! Once started: those that are lighter than the bound, the lightest first.
    const std::vector<error_event>& events() const { return d_events; }
    const error_pattern& errors() const { return d_errors; }
    float weight() const { return d_patterns.current().weight; }
    double probability() const { return std::exp(-d_uncertainty - weight()); }
    //! The place in events() after the pattern's heaviest.
    std::size_t next_rank() const { return d_next_rank; }

private:
    std::vector<error_event> d_events;
    double d_uncertainty = 0;
    float d_bound = 0;
    pattern_tree d_patterns;
    error_pattern d_errors;
    std::size_t d_next_rank = 0;
};

struct passed_guess {
    std::size_t corrected;
    double log_ratio;   //!< in bits: the checks, plus log2 of the pattern's probability
    double untried;     //!< the probability of all the patterns that would have followed
    double uncertainty; //!< as in channel_errors
};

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
