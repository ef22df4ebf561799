// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gr::gcd {

//! "128,64,crc=crc11": the words before the first "name=", then the named values.
struct argument_list {
    std::vector<std::string> words;
    std::vector<std::pair<std::string, std::string>> named;

    std::optional<std::string> value_of(std::string_view name) const;
    //! Refuses any other name, as no option of \p owner.
    void allow_only(const std::vector<std::string>& names, std::string_view owner) const;
};

/*!
 * A value runs up to the next ",name=", so it may hold commas. In double quotes it may
 * hold anything, with "" for a quote.
 */
argument_list split_arguments(std::string_view text);

} // namespace gr::gcd
