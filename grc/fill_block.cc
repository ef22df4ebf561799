// SPDX-License-Identifier: GPL-3.0-or-later
#include "callback.h"

#include <gnuradio/gcd/decoder_options.h>

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <utility>

// fill_block TEMPLATE OUTPUT writes a block from shared parts and the table of decoder
// options. A line "@include NAME" stands for parts/NAME.yml, at that line's indentation.
// A line "@shown" or "@tab NAME" with options' names becomes their parameters. Those of a
// tab show on the block once they are set. "algorithm=auto/gcd" keeps only those choices,
// and "list_size=auto" sets the default. "@words ID" lets a parameter take auto, off or a
// code's spec without quotes.
// "@check NAME ARGUMENT..." is a hidden parameter that shows what check_NAME() of
// companion.py refuses. It must come last, when the others have their values.
// Further down, "@arguments" and "@help" stand for all options named so far.
// Every block also gets the callback by which it follows the flowgraph's variables.
namespace {

using gr::gcd::option_description;
using gr::gcd::grc::companion;

//! An option as a block offers it.
struct parameter : option_description {
    std::string unset_values; //!< as Python's str() writes them
};

std::string type_of_words(const std::string& id)
{
    return companion("type_of('" + id + "')");
}

parameter option_named(const std::string& word)
{
    const std::size_t equals = word.find('=');
    for (option_description& option : gr::gcd::decoder_options::describe()) {
        if (option.name == word.substr(0, equals)) {
            const std::string unset = option.default_value;
            if (equals != std::string::npos && option.choices.empty()) {
                option.default_value = word.substr(equals + 1);
            }
            const auto is_left_out = [&](const auto& choice) {
                return equals != std::string::npos &&
                       !boost::contains("/" + word.substr(equals + 1) + "/",
                                        "/" + choice.first + "/");
            };
            option.choices.erase(
                std::remove_if(option.choices.begin(), option.choices.end(), is_left_out),
                option.choices.end());
            return { option,
                     "'None', 'False', '" + option.default_value + "', '" + unset + "'" };
        }
    }
    throw std::invalid_argument(word + " is no decoder option");
}

std::string dtype_of(const option_description& option)
{
    const std::string& kind = option.kind;
    return kind == "choice"   ? "enum"
           : kind == "switch" ? "bool"
           : kind == "bit"    ? "int"
           : kind == "text"   ? "string"
                              : type_of_words(option.name);
}

//! The \p place is "@shown" or a tab's name.
void write_parameter(std::ostream& out, parameter option, const std::string& place)
{
    if (option.kind == "switch") {
        option.choices = { { "False", "No" }, { "True", "Yes" } };
        option.default_value = option.default_value == "true" ? "True" : "False";
    }
    out << "-   id: " << option.name << "\n    label: " << option.label
        << "\n    dtype: " << dtype_of(option) << "\n    default: '"
        << option.default_value << "'\n";
    std::vector<std::string> words;
    std::vector<std::string> labels;
    for (const auto& [word, label] : option.choices) {
        words.push_back(word);
        labels.push_back(label);
    }
    if (!words.empty()) {
        out << "    options: ['" << boost::join(words, "', '")
            << "']\n    option_labels: ['" << boost::join(labels, "', '") << "']\n";
    }
    const std::string is_unset =
        "str(" + option.name + ") in (" + option.unset_values + ")";
    if (place != "@shown") {
        out << "    category: " << place << "\n    hide: ${ 'part' if " << is_unset
            << " else 'none' }\n";
    }
}

std::string mention_of(const option_description& option, const std::string& form)
{
    if (form == "@help") {
        return option.label + ": " + option.help + ".\n";
    }
    const std::string quote = option.kind == "choice" ? "'" : "";
    return option.name + "=" + quote + "${" + option.name + "}" + quote + ",";
}

//! The lines of \p file, with those of its parts in place.
std::vector<std::string> lines_of(const std::filesystem::path& file,
                                  const std::filesystem::path& parts)
{
    std::ifstream in(file);
    if (!in) {
        throw std::invalid_argument("cannot read " + file.string());
    }
    const std::string directive = "@include ";
    std::vector<std::string> lines;
    for (std::string line; std::getline(in, line);) {
        const std::size_t indent = line.find(directive);
        if (indent == std::string::npos) {
            lines.push_back(line);
            continue;
        }
        const std::string name = line.substr(indent + directive.size());
        for (const std::string& each : lines_of(parts / (name + ".yml"), parts)) {
            lines.push_back(each.empty() ? each : line.substr(0, indent) + each);
        }
    }
    return lines;
}

void fill(const std::vector<std::string>& lines, std::ostream& out)
{
    std::vector<parameter> offered;
    for (const std::string& line : lines) {
        const std::string text = boost::trim_copy(line);
        std::vector<std::string> words;
        boost::split(words, text, boost::is_space());
        if (!boost::starts_with(text, "@")) {
            out << line << '\n';
        } else if (words.size() == 1) {
            for (const option_description& option : offered) {
                out << line.substr(0, line.find('@')) << mention_of(option, text) << '\n';
            }
        } else if (words[0] == "@words") {
            out << "    dtype: " << type_of_words(words[1]) << '\n';
        } else if (words[0] == "@check") {
            const std::string name = std::exchange(words[1], "globals()");
            words.erase(words.begin());
            out << "-   id: check\n    label: Settings\n    hide: all\n    dtype: "
                << companion("check_" + name + "(" + boost::join(words, ", ") + ")")
                << '\n';
        } else {
            const auto place = words.begin() + (words[0] == "@tab" ? 1 : 0);
            for (auto word = place + 1; word != words.end(); ++word) {
                write_parameter(out, offered.emplace_back(option_named(*word)), *place);
            }
        }
    }
}

} // namespace

int main(int count, char** arguments)
{
    try {
        if (count != 3) {
            throw std::invalid_argument("expected a template and an output file");
        }
        const std::filesystem::path source = arguments[1];
        const std::vector<std::string> lines =
            lines_of(source, source.parent_path() / "parts");
        std::ostringstream filled;
        fill(lines, filled);
        std::ofstream out(arguments[2]);
        out << gr::gcd::grc::with_callback(filled.str());
        return out.flush() ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr << "fill_block: " << error.what() << '\n';
        return 1;
    }
}
