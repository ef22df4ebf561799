// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/item_formats.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <numeric>

namespace gr::gcd {
namespace {

// A product with this is the sum of eight copies, each 9 bits further up. So bit 7 - i of
// a byte lands at bit 8 i + 7, which unpacks it. Of eight bytes that are 0 or 1, read
// little-endian, byte i lands at bit 63 - i, which packs them.
constexpr std::uint64_t eight_copies = 0x8040201008040201U;
constexpr std::uint64_t lowest_bits = 0x0101010101010101U;

} // namespace

const std::uint8_t* unpack_bytes(std::vector<std::uint8_t>& bits,
                                 const std::uint8_t* bytes,
                                 std::size_t count)
{
    bits.resize((count + 7) / 8 * 8);
    std::uint8_t* const out = bits.data();
    for (std::size_t at = 0; at < count; at += 8) {
        const std::uint64_t eight = bytes[at / 8] * eight_copies >> 7 & lowest_bits;
        std::memcpy(out + at, &eight, sizeof eight);
    }
    bits.resize(count);
    return out;
}

void bit_watch::look_at(const std::uint8_t* bytes, std::size_t count)
{
    if (d_warned ||
        std::accumulate(
            bytes, bytes + count, std::uint8_t{ 0 }, std::bit_or<std::uint8_t>()) <= 1) {
        return;
    }
    d_warned = true;
    d_log.warn("the input holds the byte {:d} but bits are 0 or 1, so only its lowest "
               "bit counts; {:s}",
               *std::max_element(bytes, bytes + count),
               d_remedy);
}

std::size_t
byte_packer::pack(std::uint8_t* bytes, const std::uint8_t* bits, std::size_t count)
{
    unsigned byte = d_byte;
    std::size_t pending = d_pending;
    std::size_t completed = 0;
    std::size_t at = 0;
    for (; at + 8 <= count; at += 8) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, bits + at, sizeof eight);
        byte = byte << 8 | static_cast<unsigned>(eight * eight_copies >> 56);
        bytes[completed++] = static_cast<std::uint8_t>(byte >> pending);
    }
    for (; at < count; ++at) {
        byte = byte << 1 | bits[at];
        if (++pending == 8) {
            bytes[completed++] = static_cast<std::uint8_t>(byte);
            pending = 0;
        }
    }
    d_byte = byte;
    d_pending = pending;
    return completed;
}

std::vector<std::uint8_t> to_bytes(std::vector<std::uint8_t> bits)
{
    bits.resize((bits.size() + 7) / 8 * 8);
    bits.resize(byte_packer().pack(bits.data(), bits.data(), bits.size()));
    return bits;
}

} // namespace gr::gcd
