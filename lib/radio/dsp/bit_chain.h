// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd::radio {

/*!
 * \brief What is known of bits whose pulses overlap their neighbours'.
 *
 * With s = 1 or -1 for each bit, a word's log-likelihood is the sum of
 * half_llrs[i] * s[i] and couplings[i] * s[i] * s[i + 1]. Strong couplings make a run of
 * wrong bits as likely as a single one.
 */
struct bit_chain {
    using signs = std::vector<std::int8_t>;

    //! Bits to invert, and how much less likely that makes the word, in nats.
    struct run {
        float weight;
        std::uint16_t first;
        std::uint16_t end;
    };

    std::size_t size() const { return half_llrs.size(); }

    //! Makes \p count bits certain to be those of \p value, most significant first.
    void pin(std::size_t first, std::size_t count, std::uint32_t value);
    //! In nats: how far writing \p value into those bits lowers the
    //! log-likelihood of \p word.
    double cost_of(const signs& word,
                   std::size_t first,
                   std::size_t count,
                   std::uint32_t value) const;

    signs likeliest() const;
    //! Half of each bit's max-log LLR, given the whole chain. Positive means 1.
    std::vector<double> posterior_half_llrs() const;
    //! -ln of the probability of the \p likeliest word. The chain needs two bits or more.
    double uncertainty(const signs& likeliest) const;
    //! Returns every run lighter than \p bound, the lightest first. The weights of runs
    //! that do not touch can be added.
    std::vector<run> runs(const signs& likeliest, double bound) const;

    std::vector<double> half_llrs;
    std::vector<double> couplings; //!< the last is 0
};

} // namespace gr::gcd::radio
