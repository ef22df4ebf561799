// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <vector>

namespace gr::gcd {

// Memory for the results of an inner decoder, which only grows.

//! Room for \p count values if they are \p wanted, else null.
template <typename T>
T* room(std::vector<T>& scratch, std::size_t count, bool wanted = true)
{
    if (wanted && scratch.size() < count) {
        scratch.resize(count);
    }
    return wanted ? scratch.data() : nullptr;
}

class list_scratch
{
public:
    //! Room for one frame's list of \p size entries.
    list_output for_list(std::size_t size, std::size_t n, std::size_t k)
    {
        return { room(d_bits, size * k),
                 room(d_codewords, size * n),
                 room(d_metrics, size),
                 room(d_ok, size) };
    }

private:
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_codewords;
    std::vector<float> d_metrics;
    std::vector<std::uint8_t> d_ok;
};

} // namespace gr::gcd
