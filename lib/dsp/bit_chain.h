// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd::radio {

/*!
 * \brief What is known of bits whose pulses overlap their neighbours'.
 *
 * With s = 1 or -1 for each bit, a word's log-likelihood is the sum of pull[i] * s[i] and
 * link[i] * s[i] * s[i + 1]. Strong links make a run of wrong bits as likely as one.
 */
struct bit_chain {
    using signs = std::vector<std::int8_t>;

    //! Bits to invert, and how much less likely that makes the word, in nats.
    struct run {
        float weight;
        std::uint16_t first;
        std::uint16_t end;
    };

    std::size_t size() const { return pull.size(); }

    //! Makes \p count bits certain, from \p value's highest on.
    void pin(std::size_t first, std::size_t count, std::uint32_t value);
    //! What writing those bits into \p word takes off its log-likelihood.
    double cost_of(const signs& word,
                   std::size_t first,
                   std::size_t count,
                   std::uint32_t value) const;

    signs likeliest() const;
    //! For each bit, half the lead of the likeliest word with a 1 over that with a 0.
    std::vector<double> leads() const;
    //! -ln of the probability of the \p likeliest word, of two bits or more.
    double doubt(const signs& likeliest) const;
    //! All lighter than \p bound, the lightest first. Runs that do not touch add up.
    std::vector<run> runs(const signs& likeliest, double bound) const;

    std::vector<double> pull;
    std::vector<double> link; //!< the last is 0
};

} // namespace gr::gcd::radio
