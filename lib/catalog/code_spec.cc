// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalog/code_spec.h"

#include "support/errors.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <utility>

namespace gr::gcd {

code_spec::code_spec(std::string text,
                     std::size_t longest,
                     const std::vector<std::string>& allowed)
    : d_text(std::move(text))
{
    const std::size_t colon = d_text.find(':');
    if (colon != std::string::npos) {
        d_arguments = split_arguments(std::string_view(d_text).substr(colon + 1));
    }
    if (d_arguments.words.size() != 2) {
        refuse("expected two sizes, transmitted bits and payload bits, as in {}",
               quote(d_text.substr(0, colon) + ":N,K"));
    }
    d_n = parse_integer("N", d_arguments.words[0], 1, longest);
    d_k = parse_integer("K", d_arguments.words[1], 1, d_n);
    for (const auto& named : d_arguments.named) {
        if (std::find(allowed.begin(), allowed.end(), named.first) == allowed.end()) {
            refuse("{} is not an option of this code, which takes {}",
                   quote(named.first),
                   allowed.empty() ? "none" : boost::join(allowed, ", "));
        }
    }
}

std::optional<std::string> code_spec::option(std::string_view name) const
{
    for (const auto& named : d_arguments.named) {
        if (named.first == name) {
            return named.second;
        }
    }
    return std::nullopt;
}

bool code_spec::is_on(std::string_view name) const
{
    return parse_switch(name, option(name).value_or("false"));
}

} // namespace gr::gcd
