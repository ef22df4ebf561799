// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/packed_bits.h"

#include "core/kernels/selection.h"

namespace gr::gcd {

void pack_bits(std::uint64_t* words, const std::uint8_t* bytes, std::size_t count)
{
    default_bit_kernels().pack(words, bytes, count);
}

void unpack_bits(std::uint8_t* bytes, const std::uint64_t* words, std::size_t count)
{
    default_bit_kernels().unpack(bytes, words, count);
}

} // namespace gr::gcd
