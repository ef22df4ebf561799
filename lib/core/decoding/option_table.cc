// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/option_table.h"

#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {
namespace {

using options = decoder_options;
using choices = std::vector<std::pair<std::string, std::string>>;

option_description of_kind(option_description about, const char* kind, choices words = {})
{
    about.kind = kind;
    about.choices = std::move(words);
    return about;
}

//! The enumerators of \p member are in the order of \p words.
template <typename Enum>
option_field
choice(const option_description& about, Enum options::*member, const choices& words)
{
    std::vector<std::string> names;
    for (const auto& word : words) {
        names.push_back(word.first);
    }
    return { of_kind(about, "choice", words),
             [=](options& to, const std::string& text) {
                 std::string word = text;
                 std::replace(word.begin(), word.end(), '_', '-');
                 const auto found = std::find(names.begin(), names.end(), word);
                 if (found == names.end()) {
                     refuse("{} is {} but must be one of {}",
                            about.name,
                            quote(text),
                            boost::join(names, ", "));
                 }
                 to.*member = static_cast<Enum>(found - names.begin());
             },
             [=](const options& from) {
                 return names.at(static_cast<std::size_t>(from.*member));
             } };
}

template <typename Integer>
option_field count(const option_description& about,
                   std::optional<Integer> options::*member,
                   std::uint64_t lowest,
                   std::uint64_t highest,
                   const char* unset = "auto")
{
    return { of_kind(about, "any"),
             [=](options& to, const std::string& text) {
                 to.*member = text == "default" || text == unset
                                  ? std::optional<Integer>()
                                  : parse_integer(about.name, text, lowest, highest);
             },
             [=](const options& from) {
                 return from.*member ? std::to_string(*(from.*member)) : "default";
             } };
}

option_field number(const option_description& about,
                    double options::*member,
                    double lowest,
                    double highest)
{
    return { of_kind(about, "number"),
             [=](options& to, const std::string& text) {
                 to.*member = text == "off" && lowest == 0
                                  ? 0
                                  : parse_number(about.name, text, lowest, highest);
             },
             [=](const options& from) { return fmt::to_string(from.*member); } };
}

option_field flag(const option_description& about, bool options::*member)
{
    return { of_kind(about, "switch"),
             [=](options& to, const std::string& text) {
                 to.*member = parse_switch(about.name, text);
             },
             [=](const options& from) { return from.*member ? "true" : "false"; } };
}

std::string format_list(const std::vector<std::size_t>& values)
{
    std::string text;
    for (const std::size_t value : values) {
        text += (text.empty() ? "" : "/") + std::to_string(value);
    }
    return text;
}

void read_stop_margin(options& to, const std::string& text)
{
    to.stop_margin = text == "auto" || text == "off"
                         ? 0
                         : parse_number("stop_margin, unless auto,", text, 0, 1e30);
    to.auto_stop_margin = text == "auto";
}

void read_min_evidence(options& to, const std::string& text)
{
    if (text == "auto") {
        to.min_evidence.reset();
    } else {
        to.min_evidence =
            text == "off"
                ? options::no_min_evidence
                : parse_number("min_evidence, unless auto or off,", text, -1e6, 1e6);
    }
}

std::string write_min_evidence(const options& from)
{
    if (!from.min_evidence) {
        return "auto";
    }
    return from.min_evidence == options::no_min_evidence
               ? "off"
               : fmt::to_string(*from.min_evidence);
}

void read_tree(options& to, const std::string& text)
{
    const bool named = text == "fast" || text == "paper";
    if (!named && !is_integer_list(text)) {
        refuse("tree is {} but must be fast, paper, or leaf lengths such as 32/32/64",
               quote(text));
    }
    to.leaf_lengths =
        parse_integer_list("tree", named ? "" : text, 1, limits::polar_length);
    to.tree = text == "paper" ? tree_strategy::paper : tree_strategy::fast;
}

std::string write_tree(const options& from)
{
    const char* const name = from.tree == tree_strategy::paper ? "paper" : "fast";
    return from.leaf_lengths.empty() ? name : format_list(from.leaf_lengths);
}

} // namespace

const std::vector<option_field>& option_table()
{
    static const std::vector<option_field> all{
        choice({ "algorithm", "Algorithm", "how to search; auto suits the code" },
               &options::algorithm,
               { { "auto", "Auto" },
                 { "gcd", "GCD" },
                 { "gnd", "GND" },
                 { "osd", "OSD" },
                 { "esd", "Exhaustive" },
                 { "genie", "Genie-aided GCD" },
                 { "scl-gcd", "SCL by GCD" },
                 { "scl", "Bit-wise SCL" },
                 { "sc", "SC" } }),
        count(
            { "list_size",
              "List Size",
              "candidates kept; auto suits each frame of a polar code with a CRC, and is "
              "8 for other polar codes and under an outer CRC, else 1" },
            &options::list_size,
            1,
            limits::linear_list_size),
        count({ "max_queries",
                "Max Queries",
                "most queries per frame, or per path and leaf; 0 is unlimited" },
              &options::max_queries,
              0,
              std::uint64_t{ 1 } << 62),
        number({ "max_soft_weight",
                 "Max Soft Weight",
                 "stop at guesses of this soft weight; needs true LLRs" },
               &options::max_soft_weight,
               0,
               1e30),
        number({ "tolerated_loss",
                 "Tolerated Loss",
                 "stop once the untried guesses hold this probability; needs true LLRs" },
               &options::tolerated_loss,
               0,
               1),
        { { "stop_margin",
            "Stop Margin",
            "stop this far before the optimal rule: a number, or auto; needs true LLRs",
            "any" },
          read_stop_margin,
          [](const options& from) {
              return from.auto_stop_margin ? "auto" : fmt::to_string(from.stop_margin);
          } },
        count({ "parallel_bits",
                "Parallel Bits",
                "one query covers 2^this guesses; 0 is serial" },
              &options::parallel_bits,
              0,
              limits::parallel_bits),
        { of_kind(
              { "tree",
                "Tree",
                "a polar code's leaves: fast, paper, or their lengths such as 32/32/64" },
              "text",
              { { "fast", "fast" }, { "paper", "paper" } }),
          read_tree,
          write_tree },
        { { "leaf_list_sizes",
            "Leaf List Sizes",
            "paths kept after each leaf, such as 4/8/1",
            "text" },
          [](options& to, const std::string& text) {
              to.leaf_list_sizes =
                  parse_integer_list("leaf_list_sizes", text, 1, limits::polar_list_size);
          },
          [](const options& from) { return format_list(from.leaf_list_sizes); } },
        number({ "tree_snr",
                 "Tree SNR",
                 "Eb/N0 in dB at which the paper's tree is planned" },
               &options::tree_snr,
               -20,
               40),
        choice({ "crc_mode",
                 "CRC Mode",
                 "select picks from the list by the CRC; fold makes the CRC part of the "
                 "search" },
               &options::crc_mode,
               { { "select", "Select" }, { "fold", "Fold" } }),
        flag({ "adaptive",
               "Adaptive",
               "with a list_size and a polar code's CRC, try SC and a list of 4 first, "
               "and go on only where those are unsure" },
             &options::adaptive),
        choice({ "precision",
                 "Precision",
                 "float32 keeps polar decoding off the 16-bit lanes, which ignore "
                 "truncations" },
               &options::precision,
               { { "auto", "Auto" }, { "float32", "Floats" } }),
        flag({ "soft_output",
               "Soft Output",
               "compute a confidence per frame and an LLR per bit; needs true LLRs" },
             &options::soft_output),
        number({ "min_confidence",
                 "Min Confidence",
                 "frames of lower confidence are not ok; needs true LLRs" },
               &options::min_confidence,
               0,
               1),
        count({ "max_corrected",
                "Max Corrected",
                "frames with more hard decisions corrected are not ok" },
              &options::max_corrected,
              0,
              limits::polar_length,
              "off"),
        { { "min_evidence",
            "Min Evidence",
            "frames of less evidence, in bits, are not ok, so that noise passes about "
            "once in 2^this at most; auto suits the code, and off leaves it to the CRC",
            "any" },
          read_min_evidence,
          write_min_evidence },
        flag({ "either_sign",
               "Either Sign",
               "also try each frame inverted, for a receiver's 180 degree ambiguity" },
             &options::either_sign),
        { of_kind({ "positive_means",
                    "Positive Means",
                    "the bit, 1 or 0, that a positive soft value stands for" },
                  "bit",
                  { { "1", "Bit 1" }, { "0", "Bit 0" } }),
          [](options& to, const std::string& text) {
              to.positive_means =
                  static_cast<int>(parse_integer("positive_means", text, 0, 1));
          },
          [](const options& from) { return std::to_string(from.positive_means); } },
        { { "kernels",
            "Kernels",
            "one of the kernel sets that gr_gcd info lists; by default the fastest",
            "text" },
          [](options& to, const std::string& text) { to.kernels = text; },
          [](const options& from) { return from.kernels; } },
    };
    return all;
}

} // namespace gr::gcd
