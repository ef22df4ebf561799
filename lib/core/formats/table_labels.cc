// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_formats.h"
#include "core/support/text_values.h"

#include <algorithm>

// A label must never be taken for a bit, nor a bit for a label: each rule here asks for
// something that a plain matrix cannot show.
namespace gr::gcd {
namespace {

//! Whether the labels end in 0, 1, 2, ... or in 1, 2, 3, ...
bool count_up(const std::vector<std::string_view>& labels)
{
    const auto number = [](std::string_view label) {
        return to_number(label).value_or(
            to_number(label.substr(label.find_last_not_of("0123456789") + 1))
                .value_or(-2));
    };
    for (std::size_t at = 1; at < labels.size(); ++at) {
        if (number(labels[at]) != number(labels[at - 1]) + 1) {
            return false;
        }
    }
    return !labels.empty() && (number(labels[0]) == 0 || number(labels[0]) == 1);
}

} // namespace

void drop_table_labels(text_file& text)
{
    std::vector<text_line>& lines = text.lines;
    std::string header = text.last_title;
    if (lines.size() > 1 && lines[0].fields().size() > 2 && count_up(lines[0].fields())) {
        header = lines[0].text;
        lines.erase(lines.begin());
    }
    std::vector<std::string_view> first_column;
    for (const text_line& line : lines) {
        const std::vector<std::string_view> fields = line.fields();
        if (fields.size() < 2) {
            return;
        }
        first_column.push_back(fields[0]);
    }
    const std::vector<std::string_view> names = split_fields(header);
    const bool corner_is_empty = trim(header).find_first_of(",;") == 0;
    const bool lacks_a_name =
        !lines.empty() && names.size() + 1 == lines[0].fields().size();
    const bool cannot_be_bits = lines.size() > 2 || (lacks_a_name && count_up(names));
    if ((corner_is_empty && lacks_a_name) || (cannot_be_bits && count_up(first_column))) {
        for (std::size_t row = 0; row < lines.size(); ++row) {
            lines[row].text.replace(first_column[row].data() - lines[row].text.data(),
                                    first_column[row].size(),
                                    " ");
        }
    }
    if (names.size() > 2 && count_up(names) && !lines.empty() &&
        lines[0].fields().size() != names.size()) {
        lines[0].fail("expected {} entries, as the header has, but found {}",
                      names.size(),
                      lines[0].fields().size());
    }
}

} // namespace gr::gcd
