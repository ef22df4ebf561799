// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/block_options.h>
#include <gnuradio/logger.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

// Between the items that flowgraphs carry and what codes and decoders take.
namespace gr::gcd {

/*!
 * Frames of \p n values to work on at once. 256 fill the lanes of a decoder's later
 * stages too. Fewer than 2^16 values would show the scheduler's cost, and over 2^18 leave
 * the cache.
 */
constexpr std::size_t batch_frames(std::size_t n)
{
    return (std::clamp<std::size_t>(256 * n, 1U << 16, 1U << 18) + n - 1) / n;
}

constexpr input_format once_unpacked(input_format format)
{
    return format == input_format::packed ? input_format::bits : format;
}

//! \p count bits, one per byte, from packed \p bytes.
const std::uint8_t* unpack_bytes(std::vector<std::uint8_t>& bits,
                                 const std::uint8_t* bytes,
                                 std::size_t count);

//! Logs the first byte that is neither 0 nor 1, where bits are expected.
class bit_watch
{
public:
    //! \p remedy completes the warning.
    bit_watch(gr::logger& log, const char* remedy) : d_log(log), d_remedy(remedy) {}

    void look_at(const std::uint8_t* bytes, std::size_t count);

private:
    gr::logger& d_log;
    const char* d_remedy;
    bool d_warned = false;
};

constexpr const char* remedy_for_encoders =
    "set packed for whole bytes, or unpack them first";
constexpr const char* remedy_for_decoders =
    "set input to packed for whole bytes, or to int8 for signed soft values";

//! Packs bits across calls.
class byte_packer
{
public:
    //! Returns the number of bytes completed.
    std::size_t pack(std::uint8_t* bytes, const std::uint8_t* bits, std::size_t count);
    //! Bits that wait for their byte to fill.
    std::size_t pending() const { return d_pending; }

private:
    unsigned d_byte = 0;
    std::size_t d_pending = 0;
};

//! \p bits as packed bytes, the last one filled up with zeros.
std::vector<std::uint8_t> to_bytes(std::vector<std::uint8_t> bits);

} // namespace gr::gcd
