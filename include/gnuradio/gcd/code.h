// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! Rows of zeros and ones, one bit per byte.
using bit_rows = std::vector<std::vector<std::uint8_t>>;

/*!
 * \brief A binary block code: k() payload bits in, n() transmitted bits out.
 *
 * A code is immutable, so encoders, decoders and threads can share one. The factories
 * throw std::invalid_argument with a message that quotes the bad value.
 */
class GCD_API code
{
public:
    using sptr = std::shared_ptr<code>;

    //! The code that a spec such as "golay:24,12" or "polar:128,64,crc=crc11" names.
    static sptr make(const std::string& spec);
    //! The null space of \p h. Columns may be in any order and rows may be redundant.
    static sptr from_parity_check(const bit_rows& h);
    //! The row space of \p g, encoded as payload * g. Redundant rows are skipped.
    static sptr from_generator(const bit_rows& g);

    code(const code&) = delete;
    code& operator=(const code&) = delete;
    virtual ~code() = default;

    virtual std::size_t n() const = 0;
    virtual std::size_t k() const = 0;
    //! The spec that makes this code again, or a description if it came from a matrix.
    virtual std::string spec() const = 0;
    //! True if successive cancellation applies: "polar" and most "nr-" codes.
    virtual bool is_polar() const { return false; }
    //! CRC bits that a decoder checks; 0 if frame_status::ok rests on no check.
    virtual std::size_t crc_length() const { return 0; }

    /*!
     * Encodes frames * k() bytes into frames * n() bytes that are each 0 or 1. The
     * lowest bit of a payload byte counts. Safe to call from several threads.
     */
    virtual void encode(const std::uint8_t* payload,
                        std::size_t frames,
                        std::uint8_t* codewords) const = 0;

    //! The CRC that the code carries, as "0xE21 = x^11+x^10+x^9+x^5+1". Empty if none.
    virtual std::string crc_polynomial() const { return {}; }

protected:
    code() = default;
};

} // namespace gr::gcd
