// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/text_values.h"

#include <gnuradio/gcd/code.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gr::gcd {

//! A spec of the form "family:N,K,name=value", taken apart.
class code_spec
{
public:
    //! Refuses a length past \p longest, K above N, and an option not in \p allowed.
    code_spec(std::string text,
              std::size_t longest,
              const std::vector<std::string>& allowed);

    const std::string& text() const { return d_text; }
    std::size_t n() const { return d_n; }
    std::size_t k() const { return d_k; }

    std::optional<std::string> option(std::string_view name) const;
    bool is_on(std::string_view name) const;

private:
    std::string d_text;
    argument_list d_arguments;
    std::size_t d_n;
    std::size_t d_k;
};

//! The code of a "polar:" spec.
code::sptr make_polar_code(const std::string& text);

} // namespace gr::gcd
