// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <algorithm>
#include <cmath>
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

//! Makes \p whole the status of its frames and \p part together.
inline void add_to(frame_status& whole, const frame_status& part)
{
    whole.ok = whole.ok && part.ok;
    whole.exact = whole.exact && part.exact;
    whole.metric += part.metric;
    whole.queries += part.queries;
    whole.confidence *= part.confidence;
    whole.corrected += part.corrected;
    whole.evidence += part.evidence;
}

inline void set_entry_status(const list_output& entry, float metric, bool ok)
{
    if (entry.metrics != nullptr) {
        *entry.metrics = metric;
    }
    if (entry.ok != nullptr) {
        *entry.ok = static_cast<std::uint8_t>(ok);
    }
}

inline void set_entry_empty(const list_output& entry, std::size_t n, std::size_t k)
{
    if (entry.bits != nullptr) {
        std::fill_n(entry.bits, k, 0);
    }
    if (entry.codewords != nullptr) {
        std::fill_n(entry.codewords, n, 0);
    }
    set_entry_status(entry, HUGE_VALF, false);
}

} // namespace gr::gcd
