// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gr::gcd {

/*!
 * A cyclic redundancy check: the remainder of payload(x) * x^length, with the first bit
 * as the highest degree. No initial value, reflection or final mask.
 */
class crc
{
public:
    //! No check at all.
    crc() = default;
    //! A name, "none", or a polynomial with its top term: "0xE21" or "x^11+x^10+...+1".
    static crc parse(std::string_view text);
    //! The first named CRC of this length. Refuses if there is none.
    static crc of_length(std::size_t length);
    static std::vector<std::string> names();

    std::size_t length() const;
    //! As "0xB = x^3+x+1"; empty for no check.
    std::string to_string() const;

    //! For each check bit, highest degree first, the payload bits that it sums.
    std::vector<std::vector<std::uint32_t>> sources(std::size_t payload_bits) const;
    //! The remainder after one more \p bit. Its highest bit is the first check bit.
    std::uint64_t shift_in(std::uint64_t remainder, std::uint8_t bit) const;

private:
    explicit crc(std::uint64_t polynomial) : d_polynomial(polynomial) {}
    std::uint64_t reduce(std::uint64_t value) const;

    std::uint64_t d_polynomial = 1;
};

} // namespace gr::gcd
