// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/families.h"
#include "codes/gf2_algebra.h"
#include "kernels/bit_selection.h"

#include <gnuradio/gcd/code.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! A code given by matrices: codeword = payload * generator() + offset().
class linear_code : public code
{
public:
    using sptr = std::shared_ptr<linear_code>;

    static sptr with_generator(const gf2_matrix& g, std::string spec);
    static sptr of_family(const families::member& member, std::string spec);
    /*!
     * Systematic. The checks take the leftmost or the rightmost independent columns,
     * whichever hold fewer ones, so that both [I P] and [P I] encode as they read.
     */
    static sptr with_parity_check(const gf2_matrix& h, std::string spec);
    //! The same mapping as \p other, which must be linear but for a fixed mask.
    static sptr equivalent_to(const code& other);

    std::size_t n() const override { return d_generator.columns(); }
    std::size_t k() const override { return d_generator.rows(); }
    std::string spec() const override { return d_spec; }
    std::string crc_polynomial() const override { return d_crc_polynomial; }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override;

    //! k independent rows of n.
    const gf2_matrix& generator() const { return d_generator; }
    //! n - k rows of n. The pivots are the check positions.
    const reduced_matrix& parity_check() const { return d_parity_check; }
    //! The packed codeword of the zero payload: zero unless the code is masked.
    const std::vector<std::uint64_t>& offset() const { return d_offset; }
    //! A proven lower bound on the minimum distance; 1 if nothing is known.
    std::size_t distance_bound() const { return d_distance_bound; }

    //! Empty unless the code's family has one.
    const algebraic_decoder& algebraic() const { return d_algebraic; }

    //! The k payload bytes that generator() maps to the packed \p word.
    void extract_payload(const std::uint64_t* word, std::uint8_t* payload) const;

private:
    linear_code(gf2_matrix generator, reduced_matrix parity_check, std::string spec);

    gf2_matrix d_generator;
    reduced_matrix d_parity_check;
    std::string d_spec;
    std::vector<std::uint64_t> d_offset;
    std::size_t d_distance_bound = 1;
    algebraic_decoder d_algebraic;
    std::string d_crc_polynomial;
    bit_selection d_payload_positions;
    gf2_matrix d_inverse; //!< payload = this * word; no rows if the code is systematic
};

//! Refuses a length past the limit for codes held as matrices.
void check_linear_length(std::size_t n);

} // namespace gr::gcd
