// SPDX-License-Identifier: GPL-3.0-or-later
#include "callback.h"

#include <boost/algorithm/string.hpp>

#include <regex>
#include <sstream>
#include <vector>

namespace gr::gcd::grc {
namespace {

//! The text under \p key: the rest of its line, and the lines that are indented further.
std::string value_of(const std::string& yaml, const std::string& key)
{
    const std::size_t found = yaml.find('\n' + key + ':');
    if (found == std::string::npos) {
        return "";
    }
    const std::size_t indent = key.find_first_not_of(' ');
    std::istringstream rest(yaml.substr(found + key.size() + 2));
    std::string value;
    std::getline(rest, value);
    for (std::string line;
         std::getline(rest, line) && line.find_first_not_of(" -") > indent;) {
        value += '\n' + line;
    }
    return boost::trim_right_copy(value);
}

//! A Python list of (id, label, is_enum), less those with a callback of their own.
std::string parameters_of(const std::string& yaml)
{
    const std::string callbacks = value_of(yaml, "    callbacks");
    const std::string parameters = value_of(yaml, "parameters");
    std::vector<std::string> entries;
    boost::iter_split(entries, parameters, boost::first_finder("\n-"));
    std::string list;
    for (const std::string& entry : entries) {
        const std::string fields = "\n " + entry;
        const std::string id = boost::trim_copy(value_of(fields, "    id"));
        const std::string dtype = boost::trim_copy(value_of(fields, "    dtype"));
        const bool is_no_python =
            std::regex_match(dtype, std::regex("gui_hint|id|stream_id|name|import"));
        if (id.empty() || is_no_python ||
            std::regex_search(callbacks, std::regex("\\$\\{ *" + id + "\\b"))) {
            continue;
        }
        // Of a label that is a template, these are its first words in quotes.
        const std::string label = value_of(fields, "    label");
        std::smatch words;
        std::regex_search(label, words, std::regex(R"(\w[^'"\\:#{}\n]*)"));
        list += "('" + id + "', '" + (words.empty() ? id : words.str()) + "', " +
                (dtype == "enum" ? "True" : "False") + "), ";
    }
    return "[" + list + "]";
}

//! Replaces the text under the template \p name, or adds that template.
void set_template(std::string& yaml, const std::string& name, const std::string& value)
{
    const std::string key = "\n    " + name + ":";
    if (boost::contains(yaml, key)) {
        boost::replace_first(yaml, key + value_of(yaml, "    " + name), key + value);
    } else {
        boost::replace_first(yaml, "\ntemplates:", "\ntemplates:" + key + value);
    }
}

} // namespace

std::string with_callback(std::string yaml)
{
    // A comment at the margin would seem to end the list of parameters.
    yaml = std::regex_replace(yaml, std::regex("\n#.*"), "");
    const std::string arguments = "(context.kwargs, " + parameters_of(yaml) + ")";
    const std::string next_line = "\n        ";

    const std::string imports = value_of(yaml, "    imports");
    set_template(yaml,
                 "imports",
                 (boost::starts_with(imports, " |")
                      ? imports
                      : " |-" + next_line + boost::trim_copy(imports)) +
                     next_line + "from gnuradio.gcd import companion as gcd_companion");

    const std::string make = value_of(yaml, "    var_make").empty() ? "make" : "var_make";
    set_template(yaml,
                 make,
                 value_of(yaml, "    " + make) + next_line +
                     companion("watching_code" + arguments));
    set_template(yaml,
                 "callbacks",
                 value_of(yaml, "    callbacks") + "\n    - " +
                     companion("callback_code" + arguments));
    return yaml;
}

} // namespace gr::gcd::grc
