// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/code.h>

#include <cstdint>

namespace gr::gcd {

//! A code that an engine searches directly. Every other code is steps on one or two.
class core_code : public code
{
public:
    //! The k payload bytes that encode to the packed \p word.
    virtual void extract_payload(const std::uint64_t* word,
                                 std::uint8_t* payload) const = 0;
    //! A lower bound on the minimum distance, which the construction proves.
    virtual std::size_t promised_distance() const = 0;
};

} // namespace gr::gcd
