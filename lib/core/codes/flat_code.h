// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/linear_code.h"
#include "core/codes/position_map.h"

#include <boost/container/static_vector.hpp>

#include <functional>
#include <map>
#include <memory>

namespace gr::gcd {

//! 5G's longest uplink messages have two code blocks, and every other code has one.
constexpr std::size_t most_blocks = 2;
template <typename T>
using per_block = boost::container::static_vector<T, most_blocks>;

/*!
 * \brief A code with all its steps composed, as a decoder needs it.
 *
 * The *core word* is the codewords of the cores, one after the other, and then a zero if
 * the frame is padded. The *core payload* is their payloads in the same order.
 */
struct flat_code {
    per_block<std::shared_ptr<const core_code>> cores; //!< of equal length
    std::size_t core_length = 0;
    position_map sent; //!< from the core word to the frame
    //! The bit at each position of the core word that shortening has fixed.
    std::map<std::uint32_t, std::uint8_t> known{};
    //! Where each bit of the payload stands in the core payload, ascending.
    std::vector<std::uint32_t> payload{};

    //! The outer CRCs: row r times the core payload must be bit r of outer_values.
    gf2_matrix outer_checks{};
    std::vector<std::uint8_t> outer_values{};
    std::size_t crc_length = 0; //!< of the cores' own CRCs and the outer ones

    //! log2 of the number of codewords. An unknown RNTI makes it more than the payload.
    std::size_t dimension = 0;
    bool is_one_to_one = true;
    //! Unless empty, it gives the RNTI that a core payload implies.
    std::function<std::int32_t(const std::uint8_t*)> rnti_of{};

    std::size_t block_length() const { return cores[0]->n(); }
    //! N - K of the code as it is sent. Puncturing can make it negative.
    double checks() const
    {
        return static_cast<double>(sent.sent_length()) - static_cast<double>(dimension);
    }
    bool has_outer_crc() const { return !outer_values.empty(); }
    //! The known positions of one block, counted from its start.
    std::vector<std::uint32_t> known_in(std::size_t block) const
    {
        std::vector<std::uint32_t> positions;
        for (const auto& each : known) {
            if (each.first / block_length() == block) {
                positions.push_back(each.first % block_length());
            }
        }
        return positions;
    }
};

//! A code that is made from others.
class composite_code : public code
{
public:
    //! The flat code of those, with this step added.
    virtual flat_code composed() const = 0;
};

//! Refuses a code that this library has not made.
flat_code flatten(const code::sptr& any);

/*!
 * The words of a linear core that pass the outer CRC. For those to be a linear code, the
 * CRC's constant is moved into the offset of \p flat, which was made from \p whole.
 */
linear_code::sptr fold_outer_crc(flat_code& flat, const code& whole);

} // namespace gr::gcd
