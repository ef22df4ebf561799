// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/code_info.h>

#include "core/codes/crc_names.h"
#include "core/codes/outer_crc_code.h"
#include "core/polar/mother_code.h"
#include "core/support/errors.h"

namespace gr::gcd {

std::vector<std::string> crc_names() { return names_of(named_polynomials()); }

std::size_t crc_length_of(const std::string& crc)
{
    const gcd::crc check = crc::parse(crc);
    refuse_if_ambiguous(crc, check);
    return check.length();
}

std::vector<std::string> catalogued_crc_names() { return names_of(catalogued_crcs()); }

bit_rows generator_matrix(const code& code)
{
    return to_rows(span_of(code)->generator());
}

bit_rows parity_check_matrix(const code& code)
{
    return to_rows(span_of(code)->parity_check().rows);
}

std::vector<std::size_t> frozen_positions(const code& code)
{
    if (const auto* derived = dynamic_cast<const derived_code*>(&code)) {
        return frozen_positions(*derived->inner());
    }
    if (const auto* checked = dynamic_cast<const outer_crc_code*>(&code)) {
        return frozen_positions(*checked->inner());
    }
    const auto* mother = dynamic_cast<const mother_code*>(&code);
    if (mother == nullptr) {
        refuse("{} has no one frozen set; that takes a single polar block",
               quote(code.spec()));
    }
    std::vector<std::size_t> frozen;
    for (std::size_t position = 0; position < mother->n(); ++position) {
        if (!get_bit((mother->is_convolved() ? mother->open_bits() : mother->unfrozen())
                         .data(),
                     position)) {
            frozen.push_back(position);
        }
    }
    return frozen;
}

} // namespace gr::gcd
