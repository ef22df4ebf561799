// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/crc.h"

#include "core/codes/crc_names.h"
#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <sstream>

namespace gr::gcd {

// CRCs from text, and back.

namespace {

//! A number or a polynomial, highest digit first, with no leading zero.
using digits = std::vector<std::uint8_t>;

digits parse_terms(const std::string& text)
{
    digits lowest_first;
    std::istringstream terms(text);
    for (std::string term; std::getline(terms, term, '+');) {
        term = trim(term);
        std::size_t degree = term == "1" ? 0 : 1;
        if (term.substr(0, 2) == "x^") {
            degree = parse_integer("a power in the CRC polynomial",
                                   term.substr(2),
                                   0,
                                   limits::linear_length - 1);
        } else if (term != "1" && term != "x") {
            refuse("the CRC polynomial has the term {} but terms are 1, x or x^N",
                   quote(term));
        }
        lowest_first.resize(std::max(lowest_first.size(), degree + 1));
        lowest_first[degree] ^= 1U;
    }
    return { std::find(lowest_first.rbegin(), lowest_first.rend(), 1),
             lowest_first.rend() };
}

//! Catalogues leave out the top term, and their 0x1021 would pass for a 12-bit CRC here.
void check_top_term(std::string_view text,
                    const digits& polynomial,
                    const named_crc& named)
{
    const digits whole = parse_long_number("", named.polynomial);
    if (polynomial == digits(std::find(whole.begin() + 1, whole.end(), 1), whole.end())) {
        refuse("the CRC {} looks like {} without its highest term; use that name, or "
               "spell out the terms as in x^3+x+1",
               quote(text),
               named.name);
    }
}

digits parse_polynomial(std::string_view text)
{
    const std::string lower = boost::to_lower_copy(std::string(text));
    digits polynomial;
    if (lower.substr(0, 2) == "0x") {
        polynomial = parse_long_number("the CRC polynomial", lower);
        for (const named_crc& named : named_polynomials()) {
            check_top_term(text, polynomial, named);
        }
    } else if (lower.find('+') != std::string::npos) {
        polynomial = parse_terms(lower);
    }
    if (polynomial.size() < 2 || polynomial.size() > limits::linear_length ||
        polynomial.back() == 0) {
        refuse("the CRC is {} but must be none, {}, a catalogue's name such as "
               "crc-16/x-25, or a polynomial with its highest and constant terms, such "
               "as 0xE21 or x^3+x+1",
               quote(text),
               boost::join(names_of(named_polynomials()), ", "));
    }
    return polynomial;
}

//! A register of \p length bits with the number's highest bit first, or else its lowest.
std::vector<std::uint64_t>
to_register(const char* name, std::string_view text, std::size_t length, bool reversed)
{
    const digits number = parse_long_number(name, text);
    if (number.size() > length) {
        refuse("{} is {} but must fit the CRC's {} bits", name, quote(text), length);
    }
    std::vector<std::uint64_t> bits(words_for(length));
    for (std::size_t degree = 0; degree < number.size(); ++degree) {
        if (number[number.size() - 1 - degree] != 0) {
            flip_bit(bits.data(), reversed ? degree : length - 1 - degree);
        }
    }
    return bits;
}

} // namespace

const std::vector<std::string>& crc::option_names()
{
    static const std::vector<std::string> names{
        "init", "xorout", "reflect", "bit_order"
    };
    return names;
}

crc crc::parse(std::string_view polynomial, const argument_list& options)
{
    if (boost::to_lower_copy(std::string(polynomial)) == "none") {
        for (const std::string& name : option_names()) {
            if (options.value_of(name)) {
                refuse("{} needs a CRC", quote(name));
            }
        }
        return {};
    }
    const std::optional<named_crc> found = find_crc(polynomial);
    const named_crc named = found.value_or(named_crc{});
    crc result(found ? parse_long_number("", named.polynomial)
                     : parse_polynomial(polynomial));
    const std::size_t length = result.length();

    const std::optional<std::string> reflect = options.value_of("reflect");
    const bool reflected = reflect ? parse_switch("reflect", *reflect) : named.reflected;
    result.d_init =
        to_register("init",
                    options.value_of("init").value_or(std::string(named.init)),
                    length,
                    false);
    result.d_xorout =
        to_register("xorout",
                    options.value_of("xorout").value_or(std::string(named.xorout)),
                    length,
                    reflected);
    const std::string order = options.value_of("bit_order").value_or("sent");
    if (order != "sent" && order != "msb_first") {
        refuse("bit_order is {} but must be sent or msb_first", quote(order));
    }
    result.d_reverses_bytes = reflected && order == "msb_first";
    return result;
}

crc crc::parse(std::string_view text)
{
    const argument_list arguments = split_arguments(text);
    if (arguments.words.size() != 1) {
        refuse(
            "the CRC is {} but must be one name or polynomial, as in crc16,init=0xFFFF",
            quote(text));
    }
    arguments.allow_only(option_names(), "a CRC");
    return parse(arguments.words[0], arguments);
}

std::string crc::to_string() const
{
    digits all;
    std::vector<std::string> terms;
    for (std::size_t degree = d_length + 1; degree-- > 0;) {
        all.push_back(static_cast<std::uint8_t>(has_term(degree)));
        if (has_term(degree) && degree > 1) {
            terms.push_back(fmt::format("x^{}", degree));
        } else if (has_term(degree)) {
            terms.emplace_back(degree == 1 ? "x" : "1");
        }
    }
    return d_length == 0 ? "" : format_hexadecimal(all) + " = " + boost::join(terms, "+");
}

void refuse_if_ambiguous(std::string_view spelt, const crc& check)
{
    // Catalogues pad a polynomial to its width, and leave its highest term out.
    const std::string text = trim(spelt.substr(0, spelt.find(',')));
    const std::string lower = boost::to_lower_copy(text);
    if (lower.substr(0, 3) == "0x0") {
        refuse("the CRC {} may be the {}-bit {}, or one of {} bits without its highest "
               "term; drop the leading zero, or write 0x1{}",
               quote(text),
               check.length(),
               check.to_string(),
               4 * (text.size() - 2),
               text.substr(2));
    }
    for (const named_crc& named : catalogued_crcs()) {
        // A short one without its top term is often a usual polynomial itself.
        const std::size_t length = parse_long_number("", named.polynomial).size() - 1;
        if (lower.substr(0, 2) == "0x" && length >= 16 &&
            length == 4 * (text.size() - 2)) {
            check_top_term(text, parse_long_number("", lower), named);
        }
    }
}

} // namespace gr::gcd
