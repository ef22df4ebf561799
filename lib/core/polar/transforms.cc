// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/transforms.h"

#include "core/kernels/packed_bits.h"
#include "core/kernels/selection.h"

namespace gr::gcd {

void polar_transform(std::uint64_t* words, std::size_t length)
{
    default_bit_kernels().polar_transform(words, words, words_for(length));
}

void transform_check(std::uint64_t* words, std::size_t length)
{
    // The transpose of F^(m) is F^(m) with its indices reversed.
    const auto reverse = [=] {
        for (std::size_t low = 0, high = length - 1; low < high; ++low, --high) {
            if (get_bit(words, low) != get_bit(words, high)) {
                flip_bit(words, low);
                flip_bit(words, high);
            }
        }
    };
    reverse();
    polar_transform(words, length);
    reverse();
}

void add_delayed(std::uint64_t* words,
                 std::size_t length,
                 const std::vector<std::size_t>& delays,
                 std::size_t stretch)
{
    for (std::size_t word = words_for(length); word-- > 0;) {
        std::uint64_t sum = words[word];
        for (const std::size_t delay : delays) {
            const std::size_t back = delay * stretch / 64;
            const std::size_t shift = delay * stretch % 64;
            sum ^= back <= word ? words[word - back] << shift : 0;
            sum ^= back < word && shift != 0 ? words[word - back - 1] >> (64 - shift) : 0;
        }
        words[word] = length < 64 ? sum & ((std::uint64_t{ 1 } << length) - 1) : sum;
    }
}

void remove_delayed(std::uint64_t* words,
                    std::size_t length,
                    const std::vector<std::size_t>& delays)
{
    // As g(D)^N is 1 up to D^N, the inverse of g(D) is g(D) g(D^2) g(D^4) ...
    for (std::size_t stretch = 1; stretch < length; stretch *= 2) {
        add_delayed(words, length, delays, stretch);
    }
}

} // namespace gr::gcd
