// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/crc.h"
#include "core/codes/derived_code.h"
#include "core/codes/linear_code.h"

#include <string>
#include <vector>

/*
 * The operations of gnuradio/gcd/derived_codes.h, each with the spec that its result is
 * to have. Where a code is decoded through its matrices anyway, positions that are not
 * sent are taken out of those, so that the search has no more to do than for any other
 * code.
 */
namespace gr::gcd::operations {

using positions = std::vector<std::size_t>;

code::sptr
shorten(const code::sptr& whole, const positions& left_out, const std::string& spec);
code::sptr
puncture(const code::sptr& whole, const positions& left_out, const std::string& spec);
code::sptr add_offset(const code::sptr& plain,
                      std::vector<std::uint8_t> offset,
                      const std::string& spec);
code::sptr
place_payload(const code::sptr& any, const positions& places, const std::string& spec);

//! \p k bits and their \p check, with its initial value and final mask.
code::sptr crc_code(std::size_t k,
                    const crc& check,
                    const std::string& spec,
                    std::size_t distance = 1);
bool is_one_to_one(const code& any);
//! Names and values, for people to read. Empty unless \p any is made from a BCH code.
GCD_API std::vector<std::pair<std::string, std::string>> describe_bch(const code& any);

} // namespace gr::gcd::operations
