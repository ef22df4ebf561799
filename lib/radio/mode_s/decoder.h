// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/pattern_tree.h"
#include "radio/deframers/frame_finder.h"
#include "radio/deframers/repair_rules.h"
#include "radio/deframers/sender_memory.h"
#include "radio/dsp/bit_chain.h"
#include "radio/mode_s/pulses.h"

#include <optional>

namespace gr::gcd::radio {

//! Decides which Mode S frame some bits are, if any, and remembers who was heard.
class mode_s_decoder
{
public:
    explicit mode_s_decoder(const repair_options& options);

    struct possible_lengths {
        bool may_be_short = false;
        bool may_be_long = false;
    };

    //! Which lengths a frame that begins with \p head may have. \p head has 56 bits.
    possible_lengths possible_lengths_of(const bit_chain& head) const;

    //! Decodes \p chain as a frame of its own length. Start and level are left unset.
    std::optional<found_frame> decode(const bit_chain& chain);

    //! Senders that have been silent for a minute are forgotten.
    void set_time(double seconds);

private:
    //! The chain with a format, and maybe an address, taken as known.
    struct hypothesis {
        void pin(bit_span field, std::uint32_t value);

        bit_chain chain;
        bit_chain::signs word; //!< the likeliest
        unsigned format;
        double log_ratio; //!< of a word that is certain
    };

    struct valid_word {
        bit_chain::signs word;
        std::uint32_t remainder;
        double log_ratio;
    };

    std::optional<std::uint32_t> likeliest_aircraft(const bit_chain& chain,
                                                    const bit_chain::signs& word) const;
    std::optional<valid_word> search(const hypothesis& tried);
    //! Visits the words with a valid parity whose log ratio may reach \p least, from the
    //! lightest guess on, until \p goes_on_after returns false. \p most is the log ratio
    //! that the likeliest word would have.
    template <typename Visit>
    void for_each_valid_word(const hypothesis& tried,
                             double most,
                             double least,
                             Visit goes_on_after);
    double chance_of(unsigned format, std::uint32_t remainder) const;
    std::optional<found_frame> accept(const hypothesis& tried,
                                      const bit_chain::signs& received);
    std::uint32_t remainder_of(const bit_chain::run& run, std::size_t bits) const;

    const repair_rules d_rules;
    //! For each bit of a long frame, the CRC remainder of ones from there to the end.
    std::array<std::uint32_t, long_frame_bits + 1> d_tail_remainders{};
    double d_seconds = 0;
    sender_memory d_aircraft;
    sender_memory d_interrogators;
    pattern_tree d_patterns;
};

} // namespace gr::gcd::radio
