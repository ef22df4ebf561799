// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder_options.h>

#include "core/decoding/option_table.h"
#include "core/support/argument_list.h"
#include "core/support/errors.h"
#include "core/support/text_values.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {
namespace {

const option_field& field_named(const std::string& name)
{
    std::string key = name;
    std::replace(key.begin(), key.end(), '-', '_');
    for (const option_field& field : option_table()) {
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
    for (const option_field& field : option_table()) {
        if (field.write(*this) != field.write({})) {
            changed.push_back(field.name + "=" + field.write(*this));
        }
    }
    return boost::join(changed, ",");
}

std::vector<std::string> decoder_options::names()
{
    std::vector<std::string> result;
    for (const option_field& field : option_table()) {
        result.push_back(field.name);
    }
    return result;
}

std::vector<option_description> decoder_options::describe()
{
    std::vector<option_description> result;
    for (const option_field& field : option_table()) {
        result.emplace_back(field).default_value = field.write({});
    }
    return result;
}

} // namespace gr::gcd
