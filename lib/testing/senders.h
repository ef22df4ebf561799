// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/deframers/frame_finder.h"
#include "testing/checks.h"

#include <boost/crc.hpp>

// Transmitters for the receivers' tests, written from the protocols' definitions.
namespace gr::gcd::testing {

using floats = std::vector<float>;

inline bytes random_bytes(std::size_t count, std::mt19937& source)
{
    bytes made(count);
    std::generate(made.begin(), made.end(), [&] { return source(); });
    return made;
}

template <typename Items>
Items operator+(Items first, const Items& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

//! -1 or 1 for each bit, the highest first.
inline floats levels_of(const bytes& content)
{
    floats levels;
    for (std::size_t at = 0; at < 8 * content.size(); ++at) {
        levels.push_back((content[at / 8] << at % 8 & 0x80) != 0 ? 1 : -1);
    }
    return levels;
}

//! With its FCS, stuffed, between flags, and after NRZI.
inline floats hdlc_levels(bytes content, std::size_t flags = 4)
{
    boost::crc_optimal<16, 0x1021, 0xFFFF, 0xFFFF, true, true> fcs;
    fcs.process_bytes(content.data(), content.size());
    content.push_back(fcs.checksum() & 0xFF);
    content.push_back(fcs.checksum() >> 8);
    floats levels{ 1 };
    const auto send = [&](bool bit) {
        levels.push_back(bit ? levels.back() : -levels.back());
    };
    const auto send_flags = [&] {
        for (std::size_t at = 0; at < 8 * flags; ++at) {
            send((0x7E >> at % 8 & 1) != 0);
        }
    };
    send_flags();
    for (std::size_t at = 0, ones = 0; at < 8 * content.size(); ++at) {
        const bool bit = (content[at / 8] >> at % 8 & 1) != 0;
        send(bit);
        ones = bit ? ones + 1 : 0;
        if (ones == 5) {
            send(false);
            ones = 0;
        }
    }
    send_flags();
    return levels;
}

template <typename Item>
radio::found_frames frames_in(const std::vector<Item>& items,
                              const typename radio::frame_finder<Item>::uptr& finder,
                              std::size_t at_once = 1000)
{
    radio::found_frames found;
    for (std::size_t at = 0; at < items.size(); at += at_once) {
        finder->feed(&items[at], std::min(at_once, items.size() - at), found);
    }
    finder->finish(found);
    return found;
}

inline std::vector<bytes> contents_of(const radio::found_frames& frames)
{
    std::vector<bytes> contents;
    for (const radio::found_frame& each : frames) {
        contents.push_back(each.bytes);
    }
    return contents;
}

} // namespace gr::gcd::testing
