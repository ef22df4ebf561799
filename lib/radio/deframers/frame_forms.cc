// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/frame_forms.h"

#include "radio/deframers/sender_memory.h"

#include <algorithm>
#include <array>

namespace gr::gcd::radio {
namespace {

//! Six characters, shifted up by a bit, and a byte whose lowest bit marks the last.
constexpr std::size_t ax25_address_bytes = 7;
//! Destination, source and eight repeaters.
constexpr std::size_t most_ax25_addresses = 10;

bool is_call_sign_byte(std::uint8_t byte)
{
    const int letter = byte >> 1;
    return byte % 2 == 0 && (letter == ' ' || (letter >= '0' && letter <= '9') ||
                             (letter >= 'A' && letter <= 'Z'));
}

bool is_ax25(const std::vector<std::uint8_t>& bytes)
{
    // A control byte follows the last address.
    const std::size_t room =
        std::min((bytes.size() - 1) / ax25_address_bytes, most_ax25_addresses);
    for (std::size_t index = 0; index < room; ++index) {
        const std::uint8_t* const address = &bytes[index * ax25_address_bytes];
        const std::uint8_t* const last = address + ax25_address_bytes - 1;
        if (!std::all_of(address, last, is_call_sign_byte)) {
            return false;
        }
        if (*last % 2 != 0) {
            return index > 0;
        }
    }
    return false;
}

struct length_range {
    std::size_t least;
    std::size_t most;
};

//! In bytes, for the message types 1 to 27.
constexpr std::array<length_range, 27> ais_lengths{ {
    { 21, 21 }, { 21, 21 }, { 21, 21 },  { 21, 21 }, { 53, 53 }, { 11, 126 }, { 9, 21 },
    { 7, 126 }, { 21, 21 }, { 9, 9 },    { 21, 21 }, { 9, 126 }, { 9, 21 },   { 5, 126 },
    { 11, 20 }, { 12, 18 }, { 10, 102 }, { 21, 21 }, { 39, 39 }, { 9, 20 },   { 34, 45 },
    { 21, 21 }, { 20, 20 }, { 20, 21 },  { 5, 21 },  { 7, 133 }, { 12, 12 },
} };
constexpr bit_span ais_type{ 0, 6 };
constexpr bit_span ais_sender{ 8, 30 };
//! An MMSI has nine digits.
constexpr std::uint64_t highest_mmsi = 999'999'999;

bool is_ais(const std::vector<std::uint8_t>& bytes)
{
    const std::uint64_t type = value_of(ais_type, bytes);
    if (type < 1 || type > ais_lengths.size()) {
        return false;
    }
    const length_range lengths = ais_lengths.at(type - 1);
    return bytes.size() >= lengths.least && bytes.size() <= lengths.most &&
           value_of(ais_sender, bytes) <= highest_mmsi;
}

} // namespace

frame_form form_of(const std::vector<std::uint8_t>& bytes)
{
    if (!bytes.empty() && is_ax25(bytes)) {
        return frame_form::ax25;
    }
    return is_ais(bytes) ? frame_form::ais : frame_form::other;
}

} // namespace gr::gcd::radio
