// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

//! For a decoder that uses, or passes on, the bits that were sent. They may be null.
template <typename Decoder>
class genie_aware : public Decoder
{
public:
    using Decoder::Decoder;

    void decode(const float* soft, std::size_t frames, const decode_output& out) final
    {
        decode_with_genie(soft, nullptr, frames, out);
    }

    void decode_with_genie(const float* soft,
                           const std::uint8_t* sent,
                           std::size_t frames,
                           const decode_output& out) override = 0;
};

} // namespace gr::gcd
