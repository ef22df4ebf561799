// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/argument_list.h"
#include "core/support/text_values.h"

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

    //! For a code of a few \p sizes, of which the first may be left out.
    code_spec(std::string text,
              const std::vector<std::pair<std::size_t, std::size_t>>& sizes,
              const std::vector<std::string>& allowed);

    const argument_list& arguments() const { return d_arguments; }
    const std::string& text() const { return d_text; }
    std::size_t n() const { return d_n; }
    std::size_t k() const { return d_k; }

    std::optional<std::string> option(std::string_view name) const
    {
        return d_arguments.value_of(name);
    }
    bool is_on(std::string_view name) const;

private:
    void read_sizes(std::size_t longest, const std::vector<std::string>& allowed);

    std::string d_text;
    argument_list d_arguments;
    std::size_t d_n = 0;
    std::size_t d_k = 0;
};

//! All that follows the family's name.
argument_list arguments_of(std::string_view text);

//! The paths that making the code may read: its matrix file, or its options' values.
GCD_API std::vector<std::string> files_named_in(const std::string& spec);

//! \p names, of which the first names a CRC, and that CRC's own options.
std::vector<std::string> with_crc_options(std::vector<std::string> names);

//! The code of a "polar:" spec.
code::sptr make_polar_code(const std::string& text);
code::sptr make_pac_code(const std::string& text);

//! The comma before the first step such as ",puncture=" from \p from on; else the size.
std::size_t next_step(std::string_view spec, std::size_t from);
GCD_API bool has_step(std::string_view spec, std::string_view name);

} // namespace gr::gcd
