// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/catalog/code_spec.h"

#include "core/codes/crc.h"
#include "core/codes/crc_names.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <utility>

namespace gr::gcd {

argument_list arguments_of(std::string_view text)
{
    const std::size_t end_of_name = text.find_first_of(":,");
    return end_of_name == std::string_view::npos
               ? argument_list()
               : split_arguments(text.substr(end_of_name + 1));
}

code_spec::code_spec(std::string text,
                     std::size_t longest,
                     const std::vector<std::string>& allowed)
    : d_text(std::move(text)), d_arguments(arguments_of(d_text))
{
    read_sizes(longest, allowed);
}

code_spec::code_spec(std::string text,
                     const std::vector<std::pair<std::size_t, std::size_t>>& sizes,
                     const std::vector<std::string>& allowed)
    : d_text(std::move(text)), d_arguments(arguments_of(d_text))
{
    if (d_arguments.words.empty()) {
        d_arguments.words = { std::to_string(sizes[0].first),
                              std::to_string(sizes[0].second) };
    }
    read_sizes(limits::polar_length, allowed);
    if (std::count(sizes.begin(), sizes.end(), std::pair(d_n, d_k)) == 0) {
        refuse("this code has {}{},{}, which may be left out{}",
               sizes.size() == 1 ? "one size, " : "the size ",
               sizes[0].first,
               sizes[0].second,
               sizes.size() == 1
                   ? ""
                   : fmt::format(", or {},{}", sizes[1].first, sizes[1].second));
    }
}

void code_spec::read_sizes(std::size_t longest, const std::vector<std::string>& allowed)
{
    const std::vector<std::string>& words = d_arguments.words;
    if (words.size() > 2 && !to_number(words[2]) && !allowed.empty()) {
        const bool is_crc = find_crc(words[2]) || words[2].substr(0, 2) == "0x";
        const bool is_option = std::count(allowed.begin(), allowed.end(), words[2]) != 0;
        const std::string meant =
            is_option ? words[2] + "=true" : allowed[0] + "=" + words[2];
        refuse("{} needs the form name=value{}",
               quote(words[2]),
               is_option || is_crc ? ", as in " + meant : "");
    }
    if (words.size() != 2) {
        refuse("expected two sizes, transmitted bits and payload bits, as in {}",
               quote(d_text.substr(0, d_text.find_first_of(":,")) + ":N,K"));
    }
    d_n = parse_integer("N", words[0], 1, longest);
    d_k = parse_integer("K", words[1], 1, d_n);
    d_arguments.allow_only(allowed, "this code");
}

bool code_spec::is_on(std::string_view name) const
{
    return parse_switch(name, option(name).value_or("false"));
}

std::vector<std::string> with_crc_options(std::vector<std::string> names)
{
    names.insert(names.end(), crc::option_names().begin(), crc::option_names().end());
    return names;
}

} // namespace gr::gcd
