// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalog/code_spec.h"

#include "codes/crc.h"
#include "formats/matrix_file.h"
#include "nr/mapped_code.h"
#include "polar/construction.h"
#include "polar/mother_code.h"
#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd {
namespace {

using positions = std::vector<std::uint32_t>;

std::vector<std::size_t>
listed_or_in_file(const char* name, const std::string& value, std::size_t limit)
{
    return is_integer_list(value) ? parse_integer_list(name, value, 0, limit - 1)
                                  : read_position_file(value, limit);
}

//! The positions below \p length that are not \p listed, ascending.
template <typename List>
positions others(const List& listed, std::size_t length)
{
    std::vector<bool> is_listed(length);
    for (const std::size_t position : listed) {
        if (is_listed[position]) {
            refuse("frozen lists position {} twice; each may appear once", position);
        }
        is_listed[position] = true;
    }
    positions result;
    for (std::size_t position = 0; position < length; ++position) {
        if (!is_listed[position]) {
            result.push_back(position);
        }
    }
    return result;
}

//! Catalogues pad a polynomial to its width, and leave out the term that would show it.
crc crc_named(const std::string& text)
{
    const crc check = crc::parse(text);
    if (boost::istarts_with(text, "0x0")) {
        warn(
            format("the CRC {} is taken as the {}-bit {}; if {} bits are meant, write it "
                   "with its highest term, as 0x1{}, and otherwise drop the leading zero",
                   quote(text),
                   check.length(),
                   check.to_string(),
                   4 * (text.size() - 2),
                   text.substr(2)));
    }
    return check;
}

class polar_builder
{
public:
    explicit polar_builder(const std::string& text)
        : d_spec(text,
                 limits::polar_length,
                 { "crc",
                   "construction",
                   "design_snr",
                   "frozen",
                   "frozen_values",
                   "systematic",
                   "bit_reversed",
                   "moved_bits" }),
          d_crc(crc_named(d_spec.option("crc").value_or("none"))),
          d_unfrozen(d_spec.k() + d_crc.length()),
          d_construction(
              d_spec.option("construction").value_or(d_spec.n() <= 1024 ? "5g" : "ga")),
          d_length(d_spec.n())
    {
        if (d_length < 2 || d_unfrozen > d_length) {
            refuse("N is {} but must be at least 2, and hold K and the CRC: {} bits",
                   d_length,
                   d_unfrozen);
        }
        if ((d_length & (d_length - 1)) != 0) {
            forbid({ "frozen", "frozen_values", "moved_bits" },
                   "an N that is no power of two");
            if (d_spec.is_on("bit_reversed")) {
                refuse("bit_reversed needs N to be a power of two, not {}", d_length);
            }
            d_matching.emplace(
                d_unfrozen, d_length, __builtin_ctzll(limits::polar_length));
            d_length = d_matching->mother_length();
        }
    }

    code::sptr build()
    {
        polar_layout layout =
            lay_out(d_length,
                    d_spec.option("frozen") ? given_positions() : constructed_positions(),
                    d_crc);
        layout.systematic = d_spec.is_on("systematic");
        auto mother = std::make_shared<mother_code>(std::move(layout), d_spec.text());
        if (!d_matching && !d_spec.is_on("bit_reversed") &&
            !d_spec.option("frozen_values")) {
            return mother;
        }
        return std::make_shared<mapped_code>(
            mother, d_matching ? d_matching->map() : reordering(), d_spec.text());
    }

private:
    void forbid(std::initializer_list<const char*> names, const char* reason) const
    {
        for (const char* name : names) {
            if (d_spec.option(name)) {
                refuse("{} cannot be combined with {}", quote(name), reason);
            }
        }
    }

    positions given_positions()
    {
        forbid({ "construction", "design_snr", "moved_bits" }, "an explicit frozen set");
        const std::string value = *d_spec.option("frozen");
        const std::vector<std::size_t> frozen =
            listed_or_in_file("frozen", value, d_length);
        if (frozen.size() != d_length - d_unfrozen) {
            refuse("frozen {} has {} positions; expected N - K - CRC bits = {}",
                   quote(value),
                   frozen.size(),
                   d_length - d_unfrozen);
        }
        d_frozen.assign(frozen.begin(), frozen.end());
        return others(frozen, d_length);
    }

    double design_es_n0() const
    {
        const auto n = static_cast<double>(d_spec.n());
        if (const std::optional<std::string> eb_n0 = d_spec.option("design_snr")) {
            if (d_construction == "5g") {
                refuse("design_snr is {} but construction 5g is fixed; use ga, bec or rm",
                       quote(*eb_n0));
            }
            return static_cast<double>(d_spec.k()) / n *
                   std::pow(10, parse_number("design_snr", *eb_n0, -20, 40) / 10);
        }
        return cutoff_es_n0(static_cast<double>(d_unfrozen) / n);
    }

    positions constructed_positions()
    {
        positions order = reliability_order(d_construction, d_length, design_es_n0());
        if (d_matching) {
            order = d_matching->usable(order);
        }
        if (order.size() < d_unfrozen) {
            refuse("K and the CRC need {} positions but rate matching leaves {}",
                   d_unfrozen,
                   order.size());
        }
        positions chosen(order.end() - static_cast<std::ptrdiff_t>(d_unfrozen),
                         order.end());

        // The paper's last example: the least reliable bits move to the last leaves.
        const positions frozen = others(chosen, d_length);
        const std::size_t moved = parse_integer("moved_bits",
                                                d_spec.option("moved_bits").value_or("0"),
                                                0,
                                                std::min(chosen.size(), frozen.size()));
        std::copy_n(frozen.rbegin(), moved, chosen.begin());
        std::sort(chosen.begin(), chosen.end());
        d_frozen = others(chosen, d_length);
        return chosen;
    }

    //! The codeword of the frozen values alone, which are in the order of d_frozen.
    std::vector<std::uint64_t> frozen_offset() const
    {
        std::vector<std::uint64_t> offset(words_for(d_length));
        const std::vector<std::size_t> values = listed_or_in_file(
            "frozen_values", d_spec.option("frozen_values").value_or(""), 2);
        if (values.size() > d_frozen.size()) {
            refuse("frozen_values has {} entries but only {} bits are frozen",
                   values.size(),
                   d_frozen.size());
        }
        for (std::size_t index = 0; index < values.size(); ++index) {
            if (values[index] != 0) {
                if (d_spec.is_on("systematic")) {
                    refuse("frozen_values holds a 1 but a systematic code freezes to 0");
                }
                flip_bit(offset.data(), d_frozen[index]);
            }
        }
        polar_transform(offset.data(), d_length);
        return offset;
    }

    transmit_map reordering() const
    {
        transmit_map map;
        if (d_spec.is_on("bit_reversed")) {
            map.sources.push_back(0);
            for (std::size_t bit = d_length / 2; bit > 0; bit /= 2) {
                for (std::size_t at = 0, done = map.sources.size(); at < done; ++at) {
                    map.sources.push_back(map.sources[at] | bit);
                }
            }
        } else {
            map.sources = others(positions(), d_length);
        }
        const std::vector<std::uint64_t> offset = frozen_offset();
        for (const std::uint32_t source : map.sources) {
            map.mask.push_back(static_cast<std::uint8_t>(get_bit(offset.data(), source)));
        }
        return map;
    }

    code_spec d_spec;
    crc d_crc;
    std::size_t d_unfrozen;
    std::string d_construction;
    std::size_t d_length;
    std::optional<nr::rate_matching> d_matching;
    positions d_frozen;
};

} // namespace

code::sptr make_polar_code(const std::string& text)
{
    return polar_builder(text).build();
}

} // namespace gr::gcd
