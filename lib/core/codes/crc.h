// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"
#include "core/support/argument_list.h"
#include "core/support/text_values.h"

#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gr::gcd {

/*!
 * \brief A cyclic redundancy check of any length, on bits in the order of sending.
 *
 * Its linear part is the remainder of payload(x) * x^length, with the first bit as the
 * highest degree. An initial value and a final mask only add a constant to that.
 */
class GCD_API crc
{
public:
    //! The names that parse() takes beside a polynomial.
    static const std::vector<std::string>& option_names();

    //! No check at all.
    crc() = default;
    //! The bare polynomial of these \p terms, one per byte, from the top one down.
    explicit crc(const std::vector<std::uint8_t>& terms);
    /*!
     * \p polynomial is a name, "none", or has its top term: "0xE21" or "x^11+x^10+...+1".
     * Of the \p options, those that are not among option_names() are passed over.
     */
    static crc parse(std::string_view polynomial, const argument_list& options);
    //! The same from one text, such as "crc16,init=0xFFFF".
    static crc parse(std::string_view text);

    std::size_t length() const { return d_length; }
    //! Whether the polynomial has the term x^degree.
    bool has_term(std::size_t degree) const;
    //! As "0xB = x^3+x+1"; empty for no check.
    std::string to_string() const;
    //! Whether the check takes the bits in the order given, and not byte by byte.
    bool keeps_order() const { return !d_reverses_bytes; }

    //! Writes the linear part's length() bits after the \p k in \p bits, one per byte.
    void append(std::uint8_t* bits, std::size_t k) const;
    //! length() rows, each a check on \p k payload bits and the check bits after them.
    gf2_matrix checks(std::size_t k) const;
    //! \p sums of payload and check bits, as sums of the payload bits alone.
    gf2_matrix on_payload(gf2_matrix sums) const;
    //! The check bits of \p k zeros, one per byte: what is added to the linear part.
    //! Refuses a \p k that does not suit the bit order, so it must be asked first.
    std::vector<std::uint8_t> constant(std::size_t k) const;

private:
    //! Packed, with the highest degree first.
    using remainder = std::vector<std::uint64_t>;

    void shift_in(remainder& value, bool bit) const;
    remainder times(const remainder& a, const remainder& b) const;
    //! Where the bit that comes at \p index in the order of sending is given.
    std::size_t place_of(std::size_t index) const
    {
        return d_reverses_bytes ? index ^ 7 : index;
    }

    std::size_t d_length = 0;
    remainder d_taps; //!< the polynomial without its top term
    remainder d_init;
    remainder d_xorout;
    bool d_reverses_bytes = false;
};

//! For a \p check whose length nothing else confirms, as it was \p spelt.
GCD_API void refuse_if_ambiguous(std::string_view spelt, const crc& check);

} // namespace gr::gcd
