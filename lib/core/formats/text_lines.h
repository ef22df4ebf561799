// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace gr::gcd {

//! A line that holds data, with its number in the file.
struct text_line {
    std::size_t number;
    std::string text;

    //! What stands between blanks, commas, semicolons and brackets.
    std::vector<std::string_view> fields() const;
    //! Refuses any other \p count of them, which it calls \p what.
    std::vector<std::string_view> fields(std::size_t count, std::string_view what) const;
    //! As parse_integer(), with this line's number in any complaint.
    std::size_t integer(std::string_view what,
                        std::string_view field,
                        std::size_t lowest,
                        std::size_t highest) const;

    template <typename... Values>
    [[noreturn]] void fail(fmt::format_string<Values...> pattern,
                           Values&&... values) const
    {
        refuse(
            "line {}: {}", number, fmt::format(pattern, std::forward<Values>(values)...));
    }
};

std::vector<std::string_view> split_fields(std::string_view text);

//! A file in UTF-8, with any line ends.
struct text_file {
    explicit text_file(std::string_view bytes);

    //! Without blank lines, comments, quotes, titles and a leading "H =".
    std::vector<text_line> lines;
    std::string last_title;
    std::string preamble; //!< all that stands before the first of the lines
};

} // namespace gr::gcd
