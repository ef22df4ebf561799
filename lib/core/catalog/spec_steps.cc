// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/code_spec.h"

#include "core/codes/interleavers.h"
#include "core/codes/operations.h"
#include "core/codes/outer_crc_code.h"
#include "core/codes/required.h"
#include "core/codes/whitening.h"
#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <gnuradio/gcd/derived_codes.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace gr::gcd {
namespace {

const std::vector<std::string>& step_names()
{
    static const std::vector<std::string> names{ "shorten",    "puncture",  "offset",
                                                 "whitening",  "outer_crc", "payload",
                                                 "interleaver" };
    return names;
}

bool starts_with_step(std::string_view text)
{
    const std::size_t equals = text.substr(0, 32).find('=');
    if (equals == std::string_view::npos) {
        return false;
    }
    const std::string name = trim(text.substr(0, equals));
    // A letter is one of RDS's own offset words.
    const bool names_a_word =
        name == "offset" &&
        std::isalpha(static_cast<unsigned char>(trim(text.substr(equals + 1, 8))[0])) !=
            0;
    return !names_a_word &&
           std::count(step_names().begin(), step_names().end(), name) != 0;
}

//! Hexadecimal is a number, and so ends with the codeword.
std::vector<std::uint8_t> offset_from(const std::string& value, std::size_t n)
{
    std::vector<std::uint8_t> bits = parse_bit_string("offset", value);
    if (value.find_first_of("xX") != std::string::npos) {
        bits = parse_long_number("offset", value);
        bits.insert(bits.begin(), n - std::min(n, bits.size()), 0);
    }
    return bits;
}

std::vector<std::size_t> payload_from(const std::string& value, const code& any)
{
    if (value != "first" && value != "last") {
        return parse_positions("payload, unless first or last,", value, any.n());
    }
    std::vector<std::size_t> positions(any.k());
    std::iota(
        positions.begin(), positions.end(), value == "first" ? 0 : any.n() - any.k());
    return positions;
}

std::string spec_after(const code::sptr& any, const std::string& step)
{
    return required(any)->spec() + "," + step;
}

code::sptr with_step(const code::sptr& any, const std::string& step)
{
    const std::string spec = spec_after(any, step);
    if (!starts_with_step(step)) {
        refuse("{} is not a step; they are {}, each with =",
               quote(step),
               boost::join(step_names(), ", "));
    }
    const std::string name = trim(step.substr(0, step.find('=')));
    const std::string value = trim(step.substr(step.find('=') + 1));
    if (name == "shorten" || name == "puncture") {
        return (name == "shorten" ? operations::shorten : operations::puncture)(
            any, parse_positions(name, value, any->n()), spec);
    }
    if (name == "offset" || name == "whitening") {
        return operations::add_offset(any,
                                      (name == "offset"
                                           ? offset_from(value, any->n())
                                           : whitening_sequence(value, any->n())),
                                      spec);
    }
    if (name == "interleaver") {
        return derive(any, { interleaver_order(value, any->n()) }, spec);
    }
    if (name == "payload") {
        return operations::place_payload(any, payload_from(value, *any), spec);
    }
    const crc check = crc::parse(value);
    refuse_if_ambiguous(value, check);
    return check.length() == 0 ? derive(any, {}, spec)
                               : std::make_shared<outer_crc_code>(any, check, spec);
}

} // namespace

std::size_t next_step(std::string_view spec, std::size_t from)
{
    bool quoted = false;
    for (std::size_t at = from; at < spec.size(); ++at) {
        quoted = quoted ? spec[at] != '"'
                        : spec[at] == '"' && at > 0 &&
                              (spec[at - 1] == '=' || spec[at - 1] == '"');
        if (!quoted && spec[at] == ',' && starts_with_step(spec.substr(at + 1))) {
            return at;
        }
    }
    return spec.size();
}

bool has_step(std::string_view spec, std::string_view name)
{
    for (std::size_t at = next_step(spec, 0); at < spec.size();
         at = next_step(spec, at + 1)) {
        if (trim(spec.substr(at + 1, spec.find('=', at) - at - 1)) == name) {
            return true;
        }
    }
    return false;
}

code::sptr with_steps(const code::sptr& any, const std::string& steps)
{
    code::sptr result = any;
    for (std::size_t start = 0, end = 0; start < steps.size(); start = end + 1) {
        end = next_step(steps, start);
        result = with_step(result, steps.substr(start, end - start));
    }
    return result;
}

code::sptr shorten(const code::sptr& whole, const std::vector<std::size_t>& positions)
{
    return with_step(whole, "shorten=" + format_positions(positions));
}

code::sptr puncture(const code::sptr& whole, const std::vector<std::size_t>& positions)
{
    return with_step(whole, "puncture=" + format_positions(positions));
}

code::sptr with_offset(const code::sptr& plain, const std::vector<std::uint8_t>& bits)
{
    if (std::any_of(bits.begin(), bits.end(), [](std::uint8_t bit) { return bit > 1; })) {
        refuse("the offset holds {} but bits must be 0 or 1",
               +*std::max_element(bits.begin(), bits.end()));
    }
    const std::string spec = spec_after(plain, "offset=" + format_hexadecimal(bits));
    return operations::add_offset(plain, bits, spec);
}

code::sptr with_crc(const code::sptr& inner, const std::string& crc)
{
    return with_step(inner, "outer_crc=" + crc);
}

code::sptr with_payload_at(const code::sptr& any,
                           const std::vector<std::size_t>& positions)
{
    return with_step(any, "payload=" + format_positions(positions));
}

code::sptr with_interleaver(const code::sptr& any, const std::string& name)
{
    return with_step(any, "interleaver=" + name);
}

} // namespace gr::gcd
