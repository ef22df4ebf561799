// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <cstddef>

// The callers' result arrays, any of which may be null.
namespace gr::gcd {

template <typename T>
T* advanced(T* array, std::size_t count)
{
    return array == nullptr ? nullptr : array + count;
}

//! The results from frame \p index on.
inline decode_output
from_frame(const decode_output& out, std::size_t index, std::size_t n, std::size_t k)
{
    return { advanced(out.bits, index * k),
             advanced(out.codewords, index * n),
             advanced(out.status, index),
             advanced(out.soft_bits, index * n) };
}

//! The results from list entry \p index on, counting through all frames.
inline list_output
from_entry(const list_output& out, std::size_t index, std::size_t n, std::size_t k)
{
    return { advanced(out.bits, index * k),
             advanced(out.codewords, index * n),
             advanced(out.metrics, index),
             advanced(out.ok, index) };
}

} // namespace gr::gcd
