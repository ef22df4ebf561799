// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/stream_layout.h"

namespace gr::gcd::sync {

//! The latest stretch of a stream of soft bits, to be read under any rotation.
class soft_stream
{
public:
    soft_stream() = default;
    //! Erasures from \p first to \p end, to be written over.
    soft_stream(position first, position end) : d_values(end - first), d_first(first) {}

    position first() const { return d_first; }
    position end() const { return d_first + static_cast<position>(d_values.size()); }

    void append(const float* in, std::size_t count);
    //! Drops the values before \p first, but only in bulk, so that the rest seldom move.
    void forget_before(position first);

    //! Whether the bits before \p end have arrived, wherever \p turn has put them.
    bool can_read_up_to(position end, rotation turn) const;
    //! Undoes \p turn. What lies outside the stretch is read as erasures.
    void read(position start, position count, rotation turn, float* out) const;
    //! Sets the values so that read() gives -1 and 1 for these \p bits.
    void write(position start, position count, rotation turn, const std::uint8_t* bits);

private:
    bool holds(position at) const { return at >= d_first && at < end(); }

    std::vector<float> d_values;
    position d_first = 0;
};

} // namespace gr::gcd::sync
