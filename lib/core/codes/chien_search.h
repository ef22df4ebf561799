// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/galois_field.h"

#include <memory>
#include <mutex>

namespace gr::gcd {

/*!
 * \brief Finds an error locator's roots among the bits of a word. Threads may share it.
 *
 * From one bit to the next, the term of degree j grows by the factor alpha^j. So its
 * values along the word are a stretch of a table, and the locator's values are the XOR of
 * such stretches. The tables hold the low bytes alone, and each zero is then checked.
 */
class chien_search
{
public:
    using element = galois_field::element;

    chien_search(std::shared_ptr<const galois_field> field,
                 std::size_t length,
                 std::size_t highest_degree);

    //! The \p locator has its lowest degree first. Returns how many bits it flipped.
    std::size_t
    flip_at_roots(const element* locator, std::size_t degree, std::uint64_t* word) const;

private:
    //! The powers of alpha in steps of j. They fall into gcd(j, order) cycles.
    struct term_table {
        term_table(const galois_field& field, std::size_t j);

        std::size_t cycles;
        std::size_t period;
        //! So many steps raise the exponent by the number of cycles.
        std::size_t steps_per_unit = 0;
        std::vector<std::uint8_t> low_bytes; //!< [cycle][step], each with a chunk more
    };

    std::shared_ptr<const galois_field> d_field;
    std::size_t d_length;
    std::size_t d_highest_degree;
    //! By degree less one. A code that only encodes never needs them.
    mutable std::vector<term_table> d_tables;
    mutable std::once_flag d_tables_made;
};

} // namespace gr::gcd
