// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/crc.h"

#include "support/errors.h"
#include "support/text_values.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::size_t longest = 32;

constexpr std::array<std::pair<std::string_view, std::uint64_t>, 12> named_polynomials{ {
    // TS 38.212, 5.1
    { "crc6", 0x61 },
    { "crc11", 0xE21 },
    { "crc16", 0x11021 },
    { "crc24a", 0x1864CFB },
    { "crc24b", 0x1800063 },
    { "crc24c", 0x1B2B117 },
    // In general use
    { "crc8", 0x107 },
    { "crc8-lte", 0x19B },
    { "crc16-ccitt", 0x11021 },
    { "crc16-ibm", 0x18005 },
    { "crc32", 0x104C11DB7 },
    { "crc32c", 0x11EDC6F41 },
} };

std::uint64_t parse_terms(const std::string& text)
{
    std::uint64_t polynomial = 0;
    std::istringstream terms(text);
    for (std::string term; std::getline(terms, term, '+');) {
        term = trim(term);
        std::uint64_t degree = term == "1" ? 0 : 1;
        if (term.substr(0, 2) == "x^") {
            degree = parse_integer(
                "a power in the CRC polynomial", term.substr(2), 0, longest);
        } else if (term != "1" && term != "x") {
            refuse("the CRC polynomial has the term {} but terms are 1, x or x^N",
                   quote(term));
        }
        polynomial ^= std::uint64_t{ 1 } << degree;
    }
    return polynomial;
}

//! Catalogues leave out the top term, and their 0x1021 would pass for a 12-bit CRC here.
void check_top_term(std::string_view text, std::uint64_t polynomial)
{
    for (const auto& [name, whole] : named_polynomials) {
        if ((whole ^ polynomial) == std::uint64_t{ 1 } << (63 - __builtin_clzll(whole))) {
            refuse("the CRC {} looks like {} without its highest term; use that name, or "
                   "spell out the terms as in x^3+x+1",
                   quote(text),
                   name);
        }
    }
}

} // namespace

crc crc::parse(std::string_view text)
{
    const std::string lower = boost::to_lower_copy(std::string(text));
    if (lower == "none") {
        return {};
    }
    for (const auto& [name, polynomial] : named_polynomials) {
        if (lower == name) {
            return crc(polynomial);
        }
    }
    std::uint64_t polynomial = 0;
    if (lower.substr(0, 2) == "0x") {
        polynomial = parse_integer(
            "the CRC polynomial", lower, 3, (std::uint64_t{ 2 } << longest) - 1);
        check_top_term(text, polynomial);
    } else if (lower.find('+') != std::string::npos) {
        polynomial = parse_terms(lower);
    }
    if (polynomial < 3 || polynomial % 2 == 0) {
        refuse("the CRC is {} but must be none, {}, or a polynomial with its highest and "
               "constant terms, such as 0xE21 or x^3+x+1",
               quote(text),
               boost::join(names(), ", "));
    }
    return crc(polynomial);
}

crc crc::of_length(std::size_t length)
{
    for (const auto& named : named_polynomials) {
        if (crc(named.second).length() == length) {
            return crc(named.second);
        }
    }
    refuse("no named CRC has {} bits; give a polynomial with poly=", length);
}

std::vector<std::string> crc::names()
{
    std::vector<std::string> result;
    result.reserve(named_polynomials.size());
    for (const auto& named : named_polynomials) {
        result.emplace_back(named.first);
    }
    return result;
}

std::size_t crc::length() const { return 63 - __builtin_clzll(d_polynomial); }

std::string crc::to_string() const
{
    std::ostringstream text;
    text << "0x" << std::uppercase << std::hex << d_polynomial << std::dec << " = ";
    for (std::size_t degree = length(); degree > 0; --degree) {
        if (((d_polynomial >> degree) & 1U) != 0) {
            text << (degree == 1 ? "x" : "x^" + std::to_string(degree)) << '+';
        }
    }
    return length() == 0 ? "" : text.str() + "1";
}

std::uint64_t crc::reduce(std::uint64_t value) const
{
    return (value >> length()) != 0 ? value ^ d_polynomial : value;
}

std::vector<std::vector<std::uint32_t>> crc::sources(std::size_t payload_bits) const
{
    std::vector<std::vector<std::uint32_t>> result(length());
    std::uint64_t power = std::uint64_t{ 1 } << length();
    for (std::size_t bit = payload_bits; bit-- > 0; power <<= 1) {
        power = reduce(power);
        for (std::size_t check = 0; check < length(); ++check) {
            if (((power >> (length() - 1 - check)) & 1U) != 0) {
                result[check].push_back(bit);
            }
        }
    }
    return result;
}

std::uint64_t crc::shift_in(std::uint64_t remainder, std::uint8_t bit) const
{
    return reduce((remainder << 1) ^ (std::uint64_t{ bit } << length()));
}

} // namespace gr::gcd
