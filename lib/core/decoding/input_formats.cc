// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/input_formats.h"

#include "core/kernels/packed_bits.h"

#include <algorithm>
#include <cstring>

namespace gr::gcd {
namespace {

std::uint64_t reversed_in_bytes(std::uint64_t word)
{
    word = (word & 0x0f0f0f0f0f0f0f0fU) << 4 | (word >> 4 & 0x0f0f0f0f0f0f0f0fU);
    word = (word & 0x3333333333333333U) << 2 | (word >> 2 & 0x3333333333333333U);
    return (word & 0x5555555555555555U) << 1 | (word >> 1 & 0x5555555555555555U);
}

void read_packed(std::uint64_t* words,
                 const std::uint8_t* bytes,
                 std::size_t skipped,
                 std::size_t count)
{
    const std::size_t size = words_for(count);
    const std::size_t byte_count = (skipped + count + 7) / 8;
    words[size - 1] = 0;
    std::memcpy(words, bytes, std::min(byte_count, 8 * size));
    std::transform(words, words + size, words, reversed_in_bytes);
    const std::uint64_t beyond =
        byte_count > 8 * size ? reversed_in_bytes(bytes[8 * size]) : 0;
    for (std::size_t at = 0; skipped > 0 && at < size; ++at) {
        words[at] = words[at] >> skipped | (at + 1 < size ? words[at + 1] : beyond)
                                               << (64 - skipped);
    }
    words[size - 1] &= ~std::uint64_t{ 0 } >> (64 * size - count);
}

} // namespace

const float* to_soft(std::vector<float>& scratch,
                     const input_items& in,
                     std::size_t count,
                     int positive_means)
{
    if (in.format == input_format::float32) {
        return static_cast<const float*>(in.items) + in.first;
    }
    scratch.resize(count);
    if (in.format == input_format::int8) {
        std::copy_n(
            static_cast<const std::int8_t*>(in.items) + in.first, count, scratch.begin());
        return scratch.data();
    }
    const auto* const bytes = static_cast<const std::uint8_t*>(in.items);
    const bool is_packed = in.format == input_format::packed;
    for (std::size_t at = 0, index = in.first; at < count; ++at, ++index) {
        const int bit = is_packed ? bytes[index / 8] >> (7 - index % 8) : bytes[index];
        scratch[at] = (bit & 1) == positive_means ? 1 : -1;
    }
    return scratch.data();
}

void to_words(std::uint64_t* words, const input_items& in, std::size_t count)
{
    const auto* const bytes = static_cast<const std::uint8_t*>(in.items);
    if (in.format == input_format::packed) {
        read_packed(words, bytes + in.first / 8, in.first % 8, count);
    } else {
        pack_bits(words, bytes + in.first, count);
    }
}

} // namespace gr::gcd
