// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/item_formats.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace gr::gcd {
namespace {

std::uint8_t packed_bit(const std::uint8_t* bytes, std::size_t index)
{
    return (bytes[index / 8] >> (7 - index % 8)) & 1U;
}

} // namespace

const std::uint8_t* unpack_bytes(std::vector<std::uint8_t>& bits,
                                 const std::uint8_t* bytes,
                                 std::size_t first,
                                 std::size_t count)
{
    bits.resize(count);
    std::uint8_t* const out = bits.data();
    for (std::size_t bit = 0; bit < count; ++bit) {
        out[bit] = packed_bit(bytes, first + bit);
    }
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
    for (std::size_t bit = 0; bit < count; ++bit) {
        byte = byte << 1 | bits[bit];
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
