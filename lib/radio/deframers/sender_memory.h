// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/receiver_options.h>

#include <boost/container/flat_map.hpp>

#include <cstdint>
#include <vector>

// Who sent a frame, and who has been heard before.
namespace gr::gcd::radio {

//! Refuses a \p sender that is no number of up to 64 bits within \p bytes.
void check_sender(bit_span sender, std::size_t bytes);
//! Bits past the frame's end count as 0.
std::uint64_t value_of(bit_span span, const std::vector<std::uint8_t>& bytes);

class sender_memory
{
public:
    bool has(std::uint64_t sender) const { return d_heard.contains(sender); }
    //! Each sender, with the time at which it was last heard.
    const auto& all() const { return d_heard; }
    void add(std::uint64_t sender, double time);
    void forget_before(double time);

private:
    //! When so many senders are remembered, a new one replaces the longest silent.
    static constexpr std::size_t capacity = 1024;

    boost::container::flat_map<std::uint64_t, double> d_heard;
};

} // namespace gr::gcd::radio
