// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/code_spec.h"

#include "core/formats/frozen_set.h"
#include "core/nr/rate_matching.h"
#include "core/polar/construction.h"
#include "core/polar/matched_design.h"
#include "core/polar/mother_code.h"
#include "core/polar/transforms.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <bitset>
#include <cmath>

namespace gr::gcd {
namespace {

using positions = std::vector<std::uint32_t>;

// Ratios of SC's frame errors on some positions to those on the best. Below the first
// two, a list does as well with the 5G sequence or the Gaussian approximation.
constexpr double margin_of_5g = 1.5;
constexpr double margin_without_crc = 20;
//! Below this, a list of 8 keeps up with a PAC code's heavier rows, and gains by their
//! distance. In simulations of 48 sizes, it fell far behind from 4 on.
constexpr double margin_of_pac = 3.5;
constexpr std::size_t longest_5g_sequence = 1024;
constexpr std::size_t longest_pac = 1024;

std::vector<std::uint32_t> bit_reversal(std::size_t length)
{
    positions reversed{ 0 };
    for (std::size_t bit = length / 2; bit > 0; bit /= 2) {
        for (std::size_t at = 0, done = reversed.size(); at < done; ++at) {
            reversed.push_back(reversed[at] | bit);
        }
    }
    return reversed;
}

//! Reads the options of a "polar:" spec, and has the parts that they name made.
class polar_builder
{
public:
    polar_builder(code_spec spec, const char* usual_construction)
        : d_spec(std::move(spec)),
          d_crc(crc::parse(d_spec.option("crc").value_or("none"), d_spec.arguments())),
          d_unfrozen(d_spec.k() + d_crc.length()),
          d_construction(d_spec.option("construction").value_or(usual_construction)),
          d_length(d_spec.n())
    {
        if (d_spec.option("construction") == "") {
            refuse("construction is empty but must be matched, 5g, ga, bec or rm");
        }
        refuse_if_ambiguous(d_spec.option("crc").value_or(""), d_crc);
        if (d_crc.length() > limits::polar_crc_length) {
            refuse("the CRC has {} bits but crc= takes at most {}; outer_crc= takes any",
                   d_crc.length(),
                   limits::polar_crc_length);
        }
        if (d_length < 2 || d_unfrozen > d_length) {
            refuse("N is {} but must be at least 2, and hold K and the CRC: {} bits",
                   d_length,
                   d_unfrozen);
        }
        if (!is_power_of_two(d_length)) {
            forbid({ "frozen", "frozen_values", "moved_bits" },
                   "an N that is no power of two");
            if (d_spec.is_on("bit_reversed")) {
                refuse("bit_reversed needs N to be a power of two, not {}", d_length);
            }
            d_matching.emplace(
                d_unfrozen, d_length, __builtin_ctzll(limits::polar_length));
            d_length = d_matching->mother_length();
            d_map = d_matching->map();
        } else if (d_spec.is_on("bit_reversed")) {
            d_map.sources = bit_reversal(d_length);
        }
    }

    code::sptr build(const std::vector<std::size_t>& delays)
    {
        const std::vector<std::uint8_t> constant = d_crc.constant(d_spec.k());
        const positions frozen =
            d_spec.option("frozen") ? given_frozen() : constructed_frozen();
        polar_layout layout = lay_out(d_length, other_positions(frozen, d_length), d_crc);
        layout.systematic = d_spec.is_on("systematic");
        convolve(layout, delays);
        const auto mother =
            std::make_shared<mother_code>(std::move(layout), d_spec.text());
        d_map.add_inner_offset(mother->offset_of_crc(constant));
        d_map.add_inner_offset(offset_of_values(frozen));
        return derive(mother, std::move(d_map), d_spec.text());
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

    positions given_frozen() const
    {
        const bool is_meant_as_given = d_construction == "given";
        forbid({ "design_snr", "moved_bits" }, "an explicit frozen set");
        if (!is_meant_as_given) {
            forbid({ "construction" }, "an explicit frozen set");
        }
        positions frozen =
            read_frozen_set(*d_spec.option("frozen"), d_length, d_length - d_unfrozen);
        if (!is_meant_as_given) {
            refuse_if_misread(frozen, d_length);
        }
        return frozen;
    }

    std::optional<double> given_es_n0() const
    {
        const std::optional<std::string> eb_n0 = d_spec.option("design_snr");
        if (!eb_n0) {
            return std::nullopt;
        }
        if (d_construction == "5g") {
            refuse("design_snr is {} but construction 5g is fixed; use matched, ga, bec "
                   "or rm",
                   quote(*eb_n0));
        }
        return static_cast<double>(d_spec.k()) / static_cast<double>(d_spec.n()) *
               std::pow(10, parse_number("design_snr", *eb_n0, -20, 40) / 10);
    }

    //! The least reliable first.
    positions most_reliable() const
    {
        const std::optional<double> es_n0 = given_es_n0();
        const matched_design design(d_length, d_map, d_unfrozen);
        if (d_construction.empty()) {
            return suited_to_pac(design, es_n0);
        }
        if (d_construction == "matched" && es_n0) {
            return design.choose(*es_n0);
        }
        if (d_construction == "matched") {
            const double useful = design.useful_es_n0(d_crc.length() > 0);
            // A list also needs distance, which GA cannot see but the defaults have.
            const bool is_short = d_spec.n() <= longest_5g_sequence;
            const double margin_with_crc = is_short ? margin_of_5g : 0;
            const double margin =
                d_crc.length() > 0 ? margin_with_crc : margin_without_crc;
            positions usual = best_by(is_short ? "5g" : "ga", std::nullopt);
            return usual.size() == d_unfrozen && design.loss_of(usual, useful) < margin
                       ? usual
                       : design.choose(useful);
        }
        positions chosen = best_by(d_construction, es_n0);
        if (chosen.size() < d_unfrozen) {
            refuse("K and the CRC need {} positions but rate matching leaves {}",
                   d_unfrozen,
                   chosen.size());
        }
        return chosen;
    }

    //! Reed-Muller's rows if a list can follow them, and else the heaviest that it can.
    positions suited_to_pac(const matched_design& design,
                            std::optional<double> es_n0) const
    {
        const double useful = design.useful_es_n0(true);
        positions chosen = best_by("rm", es_n0);
        // Row i has 2^popcount(i) ones.
        for (int least = __builtin_popcount(chosen.front());
             least >= 0 && design.loss_of(chosen, useful) >= margin_of_pac;
             --least) {
            chosen = best_by(es_n0 ? "ga" : "5g", es_n0, least);
        }
        return chosen;
    }

    //! Fewer than are needed, if rate matching leaves no more.
    positions best_by(const std::string& construction,
                      std::optional<double> es_n0,
                      int least_popcount = 0) const
    {
        const double rate =
            static_cast<double>(d_unfrozen) / static_cast<double>(d_spec.n());
        positions order =
            reliability_order(construction, d_length, es_n0.value_or(cutoff_es_n0(rate)));
        if (d_matching) {
            order = d_matching->usable(order);
        }
        const auto is_too_light = [=](std::uint32_t row) {
            return __builtin_popcount(row) < least_popcount;
        };
        order.erase(std::remove_if(order.begin(), order.end(), is_too_light),
                    order.end());
        order.erase(order.begin(),
                    order.end() -
                        static_cast<std::ptrdiff_t>(std::min(d_unfrozen, order.size())));
        return order;
    }

    positions constructed_frozen() const
    {
        positions chosen = most_reliable();
        // The paper's last example: the least reliable bits move to the last leaves.
        const positions frozen = other_positions(chosen, d_length);
        const std::size_t moved = parse_integer("moved_bits",
                                                d_spec.option("moved_bits").value_or("0"),
                                                0,
                                                std::min(chosen.size(), frozen.size()));
        std::copy_n(frozen.rbegin(), moved, chosen.begin());
        return other_positions(chosen, d_length);
    }

    //! The codeword of the frozen values alone, which are in the order of \p frozen.
    std::vector<std::uint8_t> offset_of_values(const positions& frozen) const
    {
        const std::vector<std::size_t> values =
            read_numbers("frozen_values", d_spec.option("frozen_values").value_or(""), 1);
        if (values.size() > frozen.size()) {
            refuse("frozen_values has {} entries but only {} bits are frozen",
                   values.size(),
                   frozen.size());
        }
        std::vector<std::uint64_t> word(words_for(d_length));
        for (std::size_t index = 0; index < values.size(); ++index) {
            if (values[index] != 0) {
                if (d_spec.is_on("systematic")) {
                    refuse("frozen_values holds a 1 but a systematic code freezes to 0");
                }
                flip_bit(word.data(), frozen[index]);
            }
        }
        polar_transform(word.data(), d_length);
        std::vector<std::uint8_t> offset(d_length);
        unpack_bits(offset.data(), word.data(), d_length);
        return offset;
    }

    code_spec d_spec;
    crc d_crc;
    std::size_t d_unfrozen;
    std::string d_construction; //!< empty for a PAC code's default
    std::size_t d_length;
    std::optional<nr::rate_matching> d_matching;
    derivation d_map;
};

//! In octal, as the literature writes it, with the highest digit on the present bit.
std::vector<std::size_t> delays_of(const std::string& octal)
{
    std::string taps;
    for (const char digit : octal) {
        taps += std::bitset<3>(digit - '0').to_string();
    }
    if (octal.find_first_not_of("01234567") != std::string::npos ||
        taps.find('1') == std::string::npos || taps.size() > longest_pac) {
        refuse("poly is {} but must be an octal number above 0, such as 133",
               quote(octal));
    }
    taps.erase(0, taps.find('1'));
    std::vector<std::size_t> delays;
    for (std::size_t delay = taps.find('1', 1); delay != std::string::npos;
         delay = taps.find('1', delay + 1)) {
        delays.push_back(delay);
    }
    return delays;
}

} // namespace

code::sptr make_polar_code(const std::string& text)
{
    const code_spec spec(text,
                         limits::polar_length,
                         with_crc_options({ "crc",
                                            "construction",
                                            "design_snr",
                                            "frozen",
                                            "frozen_values",
                                            "systematic",
                                            "bit_reversed",
                                            "moved_bits" }));
    return polar_builder(spec, spec.n() <= longest_5g_sequence ? "5g" : "matched")
        .build({});
}

code::sptr make_pac_code(const std::string& text)
{
    const code_spec spec(
        text, longest_pac, { "poly", "construction", "design_snr", "frozen" });
    if (!is_power_of_two(spec.n())) {
        refuse("N is {} but a PAC code's must be a power of two; puncture= or shorten= a "
               "longer one",
               spec.n());
    }
    return polar_builder(spec, "").build(delays_of(spec.option("poly").value_or("133")));
}

} // namespace gr::gcd
