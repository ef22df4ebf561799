// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gr::gcd {

//! A CRC as catalogues give it, but for the polynomial, which has its top term.
struct named_crc {
    std::string_view name;
    std::string_view polynomial;
    std::string_view init = "0";
    bool reflected = false;
    std::string_view xorout = "0";
};

//! In any case, and by any usual alias.
std::optional<named_crc> find_crc(std::string_view name);
//! The short names, each of a polynomial alone.
const std::vector<named_crc>& named_polynomials();
//! Whole CRCs, by the names of Greg Cook's catalogue.
const std::vector<named_crc>& catalogued_crcs();
std::vector<std::string> names_of(const std::vector<named_crc>& crcs);

} // namespace gr::gcd
