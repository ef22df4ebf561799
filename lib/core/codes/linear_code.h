// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/bch.h"
#include "core/codes/core_code.h"
#include "core/codes/crc.h"
#include "core/codes/gf2_algebra.h"
#include "core/codes/sparse_checks.h"

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gcd {

//! What a code's construction promises beyond its matrices.
struct guarantee {
    std::size_t distance = 1;        //!< a proven lower bound on the minimum distance
    algebraic_decoder algebraic{};   //!< may be empty
    sparse_checks::sptr sparse{};    //!< may be null
    std::optional<bch_design> bch{}; //!< of the code, or of the one that it was made from
    bool is_crc = false;             //!< its checks were meant to detect errors
};

//! A code with codeword = payload * generator(). Its matrices are made on demand.
class linear_code : public core_code
{
public:
    using sptr = std::shared_ptr<linear_code>;

    static sptr
    with_generator(const gf2_matrix& g, std::string spec, guarantee promised = {});
    /*!
     * Systematic. The checks take the leftmost or the rightmost independent columns,
     * whichever hold fewer ones, so that both [I P] and [P I] encode as they read.
     */
    static sptr with_parity_check(const gf2_matrix& h, std::string spec);
    //! \p k payload bits and the linear part of their \p check. It holds no matrix.
    static sptr
    with_polynomial(std::size_t k, crc check, std::string spec, std::size_t distance = 1);

    //! The same for a BCH code, shortened to \p k bits.
    static sptr with_bch(std::size_t k, const bch_design& design, std::string spec);

    //! k independent rows of n.
    virtual gf2_matrix generator() const = 0;
    //! n - k rows of n. The pivots are the check positions.
    virtual reduced_matrix parity_check() const = 0;
    virtual guarantee promise() const = 0;
    std::size_t promised_distance() const final { return promise().distance; }
    //! Row r is the payload bits that add up to bit positions[r] of a codeword.
    virtual gf2_matrix sums_at(const std::vector<std::size_t>& positions) const;
};

//! The codeword of the zero payload, one bit per byte.
std::vector<std::uint8_t> offset_of(const code& code);
//! Row r is what payload bit r adds to a codeword, at \p positions or else at all.
gf2_matrix linear_part_of(const code& code,
                          const std::vector<std::size_t>& positions = {});

//! The codewords of \p any, less their offset, as a matrix.
inline linear_code::sptr span_of(const code& any)
{
    return linear_code::with_generator(linear_part_of(any), any.spec());
}

//! Refuses a length past the limit for codes held as matrices.
void check_linear_length(std::size_t n);

} // namespace gr::gcd
