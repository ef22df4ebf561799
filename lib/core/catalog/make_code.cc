// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/code_info.h>

#include "core/catalog/code_spec.h"
#include "core/codes/crc_names.h"
#include "core/codes/families.h"
#include "core/codes/named_codes.h"
#include "core/codes/operations.h"
#include "core/formats/code_file.h"
#include "core/formats/matrix_file.h"
#include "core/nr/channels.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/derived_codes.h>
#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <functional>
#include <numeric>

namespace gr::gcd {
namespace {

using code_maker = std::function<code::sptr(const std::string&)>;

code::sptr from_member(const families::member& member, const std::string& text)
{
    return linear_code::with_generator(member.generator, text, member.promised);
}

//! \p member without as many leading payload bits as make it \p n long.
code::sptr
shortened(const families::member& member, std::size_t n, const std::string& text)
{
    std::vector<std::size_t> leading(member.generator.columns() - n);
    std::iota(leading.begin(), leading.end(), 0);
    return operations::shorten(from_member(member, text), leading, text);
}

std::size_t number_in(const code_spec& spec, const char* option)
{
    return parse_integer(option, spec.option(option).value_or("0"), 0, UINT32_MAX);
}

code_maker by_size(families::member (*family)(std::size_t, std::size_t, std::size_t))
{
    return [=](const std::string& text) {
        const code_spec spec(text, limits::linear_length, { "parent" });
        return shortened(
            family(spec.n(), spec.k(), number_in(spec, "parent")), spec.n(), text);
    };
}

code::sptr make_bch(const std::string& text)
{
    const code_spec spec(text, limits::crc_code_length, { "parent", "field" });
    const bch_design design = families::bch_of(
        spec.n(), spec.k(), number_in(spec, "parent"), number_in(spec, "field"));
    return design.field->order() > limits::linear_length
               ? linear_code::with_bch(spec.k(), design, text)
               : from_member(families::bch(design, spec.n()), text);
}

code::sptr make_extended_bch(const std::string& text)
{
    const code_spec spec(text, limits::linear_length, { "parent", "field" });
    return shortened(
        families::extended_bch(
            spec.n(), spec.k(), number_in(spec, "parent"), number_in(spec, "field")),
        spec.n(),
        text);
}

std::string first_polynomial_of(std::size_t length)
{
    for (const named_crc& named : named_polynomials()) {
        if (crc::parse(named.name).length() == length) {
            return std::string(named.name);
        }
    }
    refuse("no named CRC has {} bits; give a polynomial with poly=", length);
}

code::sptr make_crc_code(const std::string& text)
{
    const code_spec spec(text, limits::crc_code_length, with_crc_options({ "poly" }));
    const std::optional<std::string> polynomial = spec.option("poly");
    const crc check =
        crc::parse(polynomial ? *polynomial : first_polynomial_of(spec.n() - spec.k()),
                   spec.arguments());
    if (check.length() != spec.n() - spec.k()) {
        refuse("the CRC has {} bits but N - K is {}; they must agree",
               check.length(),
               spec.n() - spec.k());
    }
    return operations::crc_code(spec.k(), check, text);
}

code::sptr make_reed_muller(const std::string& text)
{
    const code_spec spec(text, limits::linear_length, {});
    return from_member(families::reed_muller(spec.n(), spec.k()), text);
}

code::sptr make_random_code(const std::string& text)
{
    const code_spec spec(text, limits::linear_length, { "seed" });
    const std::uint64_t seed =
        parse_integer("seed", spec.option("seed").value_or("1"), 0, UINT64_MAX);
    return from_member(families::random(spec.n(), spec.k(), seed), text);
}

code_maker of_one_size(std::size_t n, std::size_t k, const code_maker& make)
{
    return [=](const std::string& text) {
        return make(code_spec(text, { { n, k } }, {}).text());
    };
}

code_maker of_63_or_64_bits(std::size_t k,
                            code::sptr (*make)(std::size_t, const std::string&))
{
    return [=](const std::string& text) {
        return make(code_spec(text, { { 63, k }, { 64, k } }, {}).n(), text);
    };
}

code::sptr make_pocsag(const std::string& text)
{
    return from_member(families::extended_bch(32, 21, 0), text);
}

code::sptr make_mode_s(const std::string& text)
{
    const code_spec spec(text, { { 112, 88 }, { 56, 32 } }, { "address" });
    return named::mode_s(
        spec.n(),
        parse_integer("address", spec.option("address").value_or("0"), 0, 0xffffff),
        text);
}

code::sptr make_rds(const std::string& text)
{
    return named::rds(
        code_spec(text, { { 26, 16 } }, { "offset" }).option("offset").value_or(""),
        text);
}

//! It belongs to a file's name, and sends the columns that the file punctures too.
constexpr std::string_view unpunctured = ",puncture=none";

//! Of a spec such as "h:FILE", without its steps.
std::string path_in(const std::string& text)
{
    const std::size_t end =
        text.size() - (boost::ends_with(text, unpunctured) ? unpunctured.size() : 0);
    if (end <= 2) {
        refuse("expected a file name after the colon");
    }
    return text.substr(2, end - 2);
}

//! \p name is "H" or "G".
code_maker from_file(const std::string& name)
{
    return [=](const std::string& text) -> code::sptr {
        const bool sends_all = boost::ends_with(text, unpunctured);
        const stored_matrix stored = read_matrix_file(path_in(text), name);
        const code::sptr whole = name == "H"
                                     ? linear_code::with_parity_check(stored.matrix, text)
                                     : linear_code::with_generator(stored.matrix, text);
        return sends_all || stored.punctured.empty()
                   ? whole
                   : operations::puncture(whole, stored.punctured, text);
    };
}

code::sptr make_dci(const std::string& text)
{
    const code_spec spec(text, limits::polar_length, { "rnti" });
    const std::string rnti = spec.option("rnti").value_or("unknown");
    return nr::make_dci(spec.n(),
                        spec.k(),
                        rnti == "unknown"
                            ? std::optional<std::uint16_t>()
                            : parse_integer("rnti, unless unknown,", rnti, 0, 0xffff),
                        text);
}

const std::vector<std::pair<code_family, code_maker>>& catalog()
{
    static const std::vector<std::pair<code_family, code_maker>> entries{
        { { "hamming", "hamming:7,4", "Hamming codes, plain or extended" },
          by_size(families::hamming) },
        { { "golay", "golay:24,12", "the Golay codes, 23,12 and 24,12" },
          by_size(families::golay) },
        { { "bch", "bch:63,45", "primitive narrow-sense BCH codes" }, make_bch },
        { { "ebch", "ebch:64,51", "BCH codes with a parity bit" }, make_extended_bch },
        { { "rm", "rm:64,42", "Reed-Muller codes" }, make_reed_muller },
        { { "crc", "crc:64,53,poly=crc11", "a CRC used to correct errors" },
          make_crc_code },
        { { "cyclic",
            "cyclic:15,7,poly=0x1D1",
            "the same, for any generator polynomial" },
          make_crc_code },
        { { "random", "random:64,42,seed=1", "random systematic codes" },
          make_random_code },
        { { "pocsag", "pocsag", "the (32,21) paging code" },
          of_one_size(32, 21, make_pocsag) },
        { { "mode-s", "mode-s:112,88", "Mode S and ADS-B; also 56,32" }, make_mode_s },
        { { "ft8", "ft8", "FT8 and FT4: the (174,77) LDPC code with its CRC" },
          of_one_size(174, 77, named::ft8) },
        { { "rds", "rds:offset=A", "an RDS block under one of its offset words" },
          make_rds },
        { { "p25-nid", "p25-nid", "P25's (63,16) network identifier; also 64,16" },
          of_63_or_64_bits(16, named::p25_nid) },
        { { "ccsds-tc", "ccsds-tc", "the (63,56) CCSDS telecommand code; also 64,56" },
          of_63_or_64_bits(56, named::ccsds_telecommand) },
        { { "golay-ax100",
            "golay-ax100",
            "the (24,12) header of GomSpace's AX100 and U482C" },
          of_one_size(24, 12, named::ax100_golay) },
        { { "h", "h:FILE", "a parity-check matrix, in any usual format" },
          from_file("H") },
        { { "g", "g:FILE", "a generator matrix, in the same formats" }, from_file("G") },
        { { "polar", "polar:128,64,crc=crc11", "polar codes of any length" },
          make_polar_code },
        { { "pac", "pac:128,64", "polarization-adjusted convolutional codes" },
          make_pac_code },
        { { "nr-uci", "nr-uci:108,32", "5G NR uplink control information" },
          [](const std::string& text) {
              const code_spec spec(text, limits::polar_length, {});
              return nr::make_uci(spec.n(), spec.k(), text);
          } },
        { { "nr-dci", "nr-dci:216,37,rnti=0x1234", "5G NR downlink control information" },
          make_dci },
        { { "nr-bch", "nr-bch", "the 5G NR broadcast channel" },
          of_one_size(864, 32, nr::make_bch) },
    };
    return entries;
}

std::string describe(const char* name, const bit_rows& rows)
{
    return std::string(name) + " of " + std::to_string(rows.size()) + " by " +
           std::to_string(rows[0].size());
}

//! A file's name may itself look like steps, so the longest name that exists wins.
std::size_t start_of_steps(const std::string& text, bool names_a_file)
{
    const std::size_t first = next_step(text, 0);
    std::size_t start = first;
    for (std::size_t end = first; names_a_file && end < text.size();) {
        end = next_step(text, end + 1);
        start = is_file(text.substr(2, end - 2)) ? end : start;
    }
    const std::size_t next = next_step(text, std::min(start + 1, text.size()));
    return names_a_file && text.substr(start, next - start) == unpunctured ? next : start;
}

} // namespace

code::sptr code::make(const std::string& spec)
{
    const std::string text = trim(spec);
    const std::string name =
        boost::to_lower_copy(text.substr(0, text.find_first_of(":,")));
    std::string examples;
    for (const auto& [family, make] : catalog()) {
        if (family.name == name) {
            try {
                const std::size_t steps = start_of_steps(text, name.size() == 1);
                return with_steps(make(text.substr(0, steps)),
                                  text.substr(std::min(steps + 1, text.size())));
            } catch (const file_error&) {
                throw;
            } catch (const std::invalid_argument& error) {
                refuse("code {}: {}", quote(text), error.what());
            }
        }
        examples += " " + family.example;
    }
    if (is_file(text) || (text.find_first_of("/.\\") != std::string::npos &&
                          text.find(',') == std::string::npos)) {
        refuse("code {} looks like a file; put h: before it for a parity-check matrix, "
               "or g: for a generator matrix",
               quote(text));
    }
    refuse("code {} is of no known family; specs look like{}", quote(text), examples);
}

std::vector<std::string> files_named_in(const std::string& spec)
try {
    const std::string text = trim(spec);
    const bool names_a_file = text.find(':') == 1;
    const std::string core = text.substr(0, start_of_steps(text, names_a_file));
    if (names_a_file) {
        return { with_home(path_in(core)) };
    }
    std::vector<std::string> paths;
    for (const auto& option : arguments_of(core).named) {
        paths.push_back(with_home(option.second));
    }
    return paths;
} catch (const std::invalid_argument&) {
    return {}; // code::make() will refuse it, with the spec in its message
}

code::sptr code::from_parity_check(const bit_rows& h)
{
    const gf2_matrix matrix = to_matrix(h);
    return linear_code::with_parity_check(matrix, describe("H", h));
}

code::sptr code::from_generator(const bit_rows& g)
{
    const gf2_matrix matrix = to_matrix(g);
    return linear_code::with_generator(matrix, describe("G", g));
}

std::vector<code_family> code_families()
{
    std::vector<code_family> families;
    for (const auto& entry : catalog()) {
        families.push_back(entry.first);
    }
    return families;
}

} // namespace gr::gcd
