// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder_options.h>

#include "support/errors.h"
#include "support/text_values.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <functional>

namespace gr::gcd {
namespace {

//! How one option is read from text and written back.
struct option_field {
    std::string name;
    std::function<void(decoder_options&, const std::string&)> read;
    std::function<std::string(const decoder_options&)> write;
};

//! The enumerators of \p member are in the order of \p words.
template <typename Enum>
option_field choice(const char* name,
                    Enum decoder_options::*member,
                    const std::vector<std::string>& words)
{
    return { name,
             [=](decoder_options& options, const std::string& text) {
                 std::string word = text;
                 std::replace(word.begin(), word.end(), '_', '-');
                 const auto found = std::find(words.begin(), words.end(), word);
                 if (found == words.end()) {
                     refuse("{} is {} but must be one of {}",
                            name,
                            quote(text),
                            boost::join(words, ", "));
                 }
                 options.*member = static_cast<Enum>(found - words.begin());
             },
             [=](const decoder_options& options) {
                 return words.at(static_cast<std::size_t>(options.*member));
             } };
}

template <typename Integer>
option_field count(const char* name,
                   std::optional<Integer> decoder_options::*member,
                   std::uint64_t lowest,
                   std::uint64_t highest)
{
    return { name,
             [=](decoder_options& options, const std::string& text) {
                 options.*member = text == "default"
                                       ? std::optional<Integer>()
                                       : parse_integer(name, text, lowest, highest);
             },
             [=](const decoder_options& options) {
                 return options.*member ? std::to_string(*(options.*member)) : "default";
             } };
}

option_field
number(const char* name, double decoder_options::*member, double lowest, double highest)
{
    return { name,
             [=](decoder_options& options, const std::string& text) {
                 options.*member = parse_number(name, text, lowest, highest);
             },
             [=](const decoder_options& options) {
                 return format_number(options.*member);
             } };
}

option_field flag(const char* name, bool decoder_options::*member)
{
    return { name,
             [=](decoder_options& options, const std::string& text) {
                 options.*member = parse_switch(name, text);
             },
             [=](const decoder_options& options) {
                 return options.*member ? "true" : "false";
             } };
}

std::string format_list(const std::vector<std::size_t>& values)
{
    std::string text;
    for (const std::size_t value : values) {
        text += (text.empty() ? "" : "/") + std::to_string(value);
    }
    return text;
}

option_field stop_margin_field()
{
    return { "stop_margin",
             [](decoder_options& options, const std::string& text) {
                 options.stop_margin =
                     text == "auto"
                         ? 0
                         : parse_number("stop_margin, unless auto,", text, 0, 1e30);
                 options.auto_stop_margin = text == "auto";
             },
             [](const decoder_options& options) {
                 return options.auto_stop_margin ? "auto"
                                                 : format_number(options.stop_margin);
             } };
}

option_field tree_field()
{
    return { "tree",
             [](decoder_options& options, const std::string& text) {
                 const bool named = text == "fast" || text == "paper";
                 if (!named && !is_integer_list(text)) {
                     refuse("tree is {} but must be fast, paper, or leaf lengths such as "
                            "32/32/64",
                            quote(text));
                 }
                 options.leaf_lengths = parse_integer_list(
                     "tree", named ? "" : text, 1, limits::polar_length);
                 options.tree =
                     text == "paper" ? tree_strategy::paper : tree_strategy::fast;
             },
             [](const decoder_options& options) -> std::string {
                 if (!options.leaf_lengths.empty()) {
                     return format_list(options.leaf_lengths);
                 }
                 return options.tree == tree_strategy::paper ? "paper" : "fast";
             } };
}

const std::vector<option_field>& fields()
{
    using options = decoder_options;
    static const std::vector<option_field> all{
        choice("algorithm",
               &options::algorithm,
               { "auto", "gcd", "gnd", "osd", "esd", "genie", "scl-gcd", "scl", "sc" }),
        count("list_size", &options::list_size, 1, limits::linear_list_size),
        count("max_queries", &options::max_queries, 0, std::uint64_t{ 1 } << 62),
        number("max_soft_weight", &options::max_soft_weight, 0, 1e30),
        number("tolerated_loss", &options::tolerated_loss, 0, 1),
        stop_margin_field(),
        count("parallel_bits", &options::parallel_bits, 0, limits::parallel_bits),
        tree_field(),
        { "leaf_list_sizes",
          [](options& to, const std::string& text) {
              to.leaf_list_sizes =
                  parse_integer_list("leaf_list_sizes", text, 1, limits::polar_list_size);
          },
          [](const options& from) { return format_list(from.leaf_list_sizes); } },
        number("tree_snr", &options::tree_snr, -20, 40),
        choice("crc_mode", &options::crc_mode, { "select", "fold" }),
        flag("adaptive", &options::adaptive),
        choice("precision", &options::precision, { "auto", "float32" }),
        flag("soft_output", &options::soft_output),
        number("min_confidence", &options::min_confidence, 0, 1),
        { "positive_means",
          [](options& to, const std::string& text) {
              to.positive_means =
                  static_cast<int>(parse_integer("positive_means", text, 0, 1));
          },
          [](const options& from) { return std::to_string(from.positive_means); } },
        { "kernels",
          [](options& to, const std::string& text) { to.kernels = text; },
          [](const options& from) { return from.kernels; } },
    };
    return all;
}

const option_field& field_named(const std::string& name)
{
    std::string key = name;
    std::replace(key.begin(), key.end(), '-', '_');
    for (const option_field& field : fields()) {
        if (field.name == key) {
            return field;
        }
    }
    refuse("{} is not a decoder option; choose from {}",
           quote(name),
           boost::join(decoder_options::names(), ", "));
}

} // namespace

void decoder_options::set(const std::string& name, const std::string& value)
{
    const option_field& field = field_named(name);
    const std::string text = trim(value);
    field.read(*this, text == "default" ? field.write({}) : text);
}

std::string decoder_options::get(const std::string& name) const
{
    return field_named(name).write(*this);
}

void decoder_options::update(const std::string& text)
{
    const argument_list arguments = split_arguments(trim(text));
    if (arguments.words.size() > 1) {
        refuse("expected name=value but found {}", quote(arguments.words[1]));
    }
    for (const std::string& word : arguments.words) {
        set("algorithm", word);
    }
    for (const auto& [name, value] : arguments.named) {
        set(name, value);
    }
}

decoder_options decoder_options::parse(const std::string& text)
{
    decoder_options options;
    options.update(text);
    return options;
}

std::string decoder_options::to_string() const
{
    std::vector<std::string> changed;
    for (const option_field& field : fields()) {
        if (field.write(*this) != field.write({})) {
            changed.push_back(field.name + "=" + field.write(*this));
        }
    }
    return boost::join(changed, ",");
}

std::vector<std::string> decoder_options::names()
{
    std::vector<std::string> result;
    for (const option_field& field : fields()) {
        result.push_back(field.name);
    }
    return result;
}

} // namespace gr::gcd
