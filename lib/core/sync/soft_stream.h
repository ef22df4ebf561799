// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/soft_values.h"
#include "core/sync/stream_layout.h"

namespace gr::gcd::sync {

//! The latest stretch of a stream of soft bits, to be read under any rotation.
class soft_stream
{
public:
    soft_stream() = default;
    //! Erasures from \p first to \p end, to be written over.
    soft_stream(position first, position end) : d_values(first, end) {}

    position first() const { return d_values.first(); }
    position end() const { return d_values.end(); }

    void append(const float* in, std::size_t count);
    void forget_before(position first) { d_values.forget_before(first); }

    //! Whether the bits before \p end have arrived, wherever \p turn has put them.
    bool can_read_up_to(position end, rotation turn) const;
    //! Undoes \p turn. What lies outside the stretch is read as erasures.
    void read(position start, position count, rotation turn, float* out) const;
    //! Sets the values so that read() gives -1 and 1 for these \p bits.
    void write(position start, position count, rotation turn, const std::uint8_t* bits);

private:
    stream_window<float> d_values;
};

} // namespace gr::gcd::sync
