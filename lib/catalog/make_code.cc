// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/code_info.h>

#include "catalog/code_spec.h"
#include "codes/families.h"
#include "codes/linear_code.h"
#include "formats/matrix_file.h"
#include "nr/channels.h"
#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/case_conv.hpp>

#include <functional>

namespace gr::gcd {
namespace {

using code_maker = std::function<code::sptr(const std::string&)>;

code_maker by_size(families::member (*family)(std::size_t, std::size_t))
{
    return [=](const std::string& text) {
        const code_spec spec(text, limits::linear_length, {});
        return linear_code::of_family(family(spec.n(), spec.k()), text);
    };
}

code::sptr make_crc_code(const std::string& text)
{
    const code_spec spec(text, limits::linear_length, { "poly" });
    const std::optional<std::string> polynomial = spec.option("poly");
    const crc check =
        polynomial ? crc::parse(*polynomial) : crc::of_length(spec.n() - spec.k());
    return linear_code::of_family(families::crc_code(spec.n(), spec.k(), check), text);
}

code::sptr make_random_code(const std::string& text)
{
    const code_spec spec(text, limits::linear_length, { "seed" });
    const std::uint64_t seed =
        parse_integer("seed", spec.option("seed").value_or("1"), 0, UINT64_MAX);
    return linear_code::of_family(families::random(spec.n(), spec.k(), seed), text);
}

//! Lets a code of one size be named with or without it.
void check_fixed_size(const std::string& text, std::size_t n, std::size_t k)
{
    if (text.find(':') != std::string::npos) {
        const code_spec spec(text, limits::polar_length, {});
        if (spec.n() != n || spec.k() != k) {
            refuse("this code has one size, {},{}, which may be left out", n, k);
        }
    }
}

code::sptr make_pocsag(const std::string& text)
{
    check_fixed_size(text, 32, 21);
    return linear_code::of_family(families::extended_bch(32, 21), text);
}

gf2_matrix matrix_named_in(const std::string& text, const std::string& name)
{
    if (text.size() <= 2) {
        refuse("expected a file name after the colon");
    }
    return read_matrix_file(text.substr(text.find(':') + 1), name);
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
        { { "bch", "bch:63,45", "primitive narrow-sense BCH codes" },
          by_size(families::bch) },
        { { "ebch", "ebch:64,51", "BCH codes with a parity bit" },
          by_size(families::extended_bch) },
        { { "rm", "rm:64,42", "Reed-Muller codes" }, by_size(families::reed_muller) },
        { { "crc", "crc:64,53,poly=crc11", "a CRC used to correct errors" },
          make_crc_code },
        { { "random", "random:64,42,seed=1", "random systematic codes" },
          make_random_code },
        { { "pocsag", "pocsag", "the (32,21) paging code" }, make_pocsag },
        { { "h", "h:FILE", "a parity-check matrix: alist, dense text, .npy or .mat" },
          [](const std::string& text) {
              return linear_code::with_parity_check(matrix_named_in(text, "H"), text);
          } },
        { { "g", "g:FILE", "a generator matrix, in the same formats" },
          [](const std::string& text) {
              return linear_code::with_generator(matrix_named_in(text, "G"), text);
          } },
        { { "polar", "polar:128,64,crc=crc11", "polar codes of any length" },
          make_polar_code },
        { { "nr-uci", "nr-uci:108,32", "5G NR uplink control information" },
          [](const std::string& text) {
              const code_spec spec(text, limits::polar_length, {});
              return nr::make_uci(spec.n(), spec.k(), text);
          } },
        { { "nr-dci", "nr-dci:216,37,rnti=0x1234", "5G NR downlink control information" },
          make_dci },
        { { "nr-bch", "nr-bch", "the 5G NR broadcast channel" },
          [](const std::string& text) {
              check_fixed_size(text, 864, 32);
              return nr::make_bch(text);
          } },
    };
    return entries;
}

std::string describe(const char* name, const bit_rows& rows)
{
    return std::string(name) + " of " + std::to_string(rows.size()) + " by " +
           std::to_string(rows[0].size());
}

} // namespace

code::sptr code::make(const std::string& spec)
{
    const std::string text = trim(spec);
    const std::string name = boost::to_lower_copy(text.substr(0, text.find(':')));
    std::string examples;
    for (const auto& [family, make] : catalog()) {
        if (family.name == name) {
            try {
                return make(text);
            } catch (const std::invalid_argument& error) {
                const bool names_its_file =
                    std::string_view(error.what()).substr(0, 5) == "file ";
                refuse("{}{}",
                       names_its_file ? "" : "code " + quote(text) + ": ",
                       error.what());
            }
        }
        examples += " " + family.example;
    }
    refuse("code {} is of no known family; specs look like{}", quote(text), examples);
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
