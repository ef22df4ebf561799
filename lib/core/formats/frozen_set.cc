// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/frozen_set.h"

#include "core/formats/number_array.h"
#include "core/formats/text_lines.h"
#include "core/support/text_values.h"

#include <algorithm>

namespace gr::gcd {
namespace {

using positions = std::vector<std::uint32_t>;

//! Not yet a number, as its range depends on what the list turns out to be.
struct entry {
    std::string text;
    std::size_t line = 0;
};

using entries = std::vector<entry>;

//! AFF3CT's .pc: the length, the channel and its noise, each on a line.
bool has_channel_header(const std::vector<text_line>& lines)
{
    const auto is_single = [&](std::size_t line) {
        return lines[line].fields().size() == 1;
    };
    return lines.size() > 3 && is_single(0) && is_single(1) && is_single(2) &&
           !to_number(lines[1].fields()[0]) && to_number(lines[0].fields()[0]) > 1.0 &&
           lines[3].fields().size() > 1;
}

entries entries_in(const code_file& file)
{
    entries found;
    if (const std::optional<number_array> array = read_array(file, "frozen")) {
        if (array->rows > 1 && array->columns > 1) {
            refuse("the array is {} by {}; expected one list of positions",
                   array->rows,
                   array->columns);
        }
        for (const float value : array->values) {
            found.push_back({ fmt::to_string(value) });
        }
        return found;
    }
    const text_file text(file.bytes);
    const std::vector<text_line>& lines = text.lines;
    if (lines.empty() && !text.last_title.empty()) {
        refuse("expected only numbers but found {}", quote(text.last_title));
    }
    for (auto line = lines.begin() + (has_channel_header(lines) ? 3 : 0);
         line != lines.end();
         ++line) {
        for (const std::string_view field : line->fields()) {
            found.push_back({ std::string(field), line->number });
        }
        if (found.size() > 1U << 20) {
            line->fail("no code needs this many positions");
        }
    }
    return found;
}

//! Runs read(entries, what to call one).
template <typename Read>
auto with_entries(const std::string& name, std::string value, Read read)
{
    if (!is_integer_list(value)) {
        return with_file(value, [&](const code_file& file) {
            return read(entries_in(file), "a position");
        });
    }
    std::replace_if(
        value.begin(),
        value.end(),
        [](char mark) { return mark == '/' || mark == '\n' || mark == '\r'; },
        ' ');
    entries listed;
    for (const std::string_view field : split_fields(value)) {
        listed.push_back({ std::string(field) });
    }
    return read(listed, "an entry of " + name);
}

std::vector<std::size_t>
numbers_of(const entries& list, const std::string& what, std::size_t highest)
{
    std::vector<std::size_t> numbers;
    for (const auto& [text, line] : list) {
        numbers.push_back(parse_integer(
            line == 0 ? what : fmt::format("line {}: {}", line, what), text, 0, highest));
    }
    return numbers;
}

std::optional<positions>
from_mask(const entries& list, std::size_t length, std::size_t count)
{
    std::string mask = list.size() == 1 ? list[0].text : "";
    for (std::size_t at = 0; at < list.size() && list.size() > 1; ++at) {
        const std::optional<double> value = to_number(list[at].text);
        mask += value == 0.0 || value == 1.0 ? static_cast<char>('0' + *value) : '?';
    }
    if (mask.size() != length || mask.find_first_not_of("01") != std::string::npos) {
        return std::nullopt;
    }
    const std::size_t ones = std::count(mask.begin(), mask.end(), '1');
    if (ones != count) {
        refuse("the frozen mask has {} ones; expected N - K - CRC bits = {}{}",
               ones,
               count,
               ones == length - count
                   ? ", so it seems to mark the information bits: invert it"
                   : "");
    }
    positions frozen;
    for (std::uint32_t position = 0; position < length; ++position) {
        if (mask[position] == '1') {
            frozen.push_back(position);
        }
    }
    return frozen;
}

/*!
 * Every position once, counted from 0 or from 1, perhaps for a longer code. On any
 * channel the first position is the worst and the last the best, which shows the
 * direction.
 */
std::optional<positions>
from_order(const entries& list, std::size_t length, std::size_t count)
{
    std::vector<double> order;
    for (const entry& each : list) {
        order.push_back(to_number(each.text).value_or(-1));
    }
    std::vector<double> sorted = order;
    std::sort(sorted.begin(), sorted.end());
    if (order.size() < length || (sorted[0] != 0 && sorted[0] != 1) ||
        std::adjacent_find(sorted.begin(), sorted.end(), [](double a, double b) {
            return b != a + 1;
        }) != sorted.end()) {
        return std::nullopt;
    }
    positions worst_first;
    for (const double position : order) {
        if (position - sorted[0] < static_cast<double>(length)) {
            worst_first.push_back(static_cast<std::uint32_t>(position - sorted[0]));
        }
    }
    if (std::min_element(worst_first.begin(), worst_first.end()) >
        std::max_element(worst_first.begin(), worst_first.end())) {
        std::reverse(worst_first.begin(), worst_first.end());
    }
    worst_first.resize(count);
    std::sort(worst_first.begin(), worst_first.end());
    return worst_first;
}

positions from_list(const entries& list,
                    const std::string& what,
                    std::size_t length,
                    std::size_t count)
{
    positions frozen;
    std::vector<bool> is_listed(length);
    for (const std::size_t position : numbers_of(list, what, length - 1)) {
        if (is_listed[position]) {
            refuse("frozen lists position {} twice; each may appear once", position);
        }
        is_listed[position] = true;
        frozen.push_back(position);
    }
    if (frozen.size() != count) {
        refuse("frozen has {} positions; expected N - K - CRC bits = {}, or a mask or "
               "reliability order of {}{}",
               frozen.size(),
               count,
               length,
               frozen.size() == length - count
                   ? ". These may be the information positions"
                   : "");
    }
    return frozen;
}

//! Clearing a bit of a position gives a less reliable one, on any channel. So every
//! construction freezes that one too.
bool is_like_a_frozen_set(const std::vector<bool>& is_frozen)
{
    for (std::size_t position = 0; position < is_frozen.size(); ++position) {
        for (std::size_t bit = 1; is_frozen[position] && bit <= position; bit *= 2) {
            if (!is_frozen[position & ~bit]) {
                return false;
            }
        }
    }
    return true;
}

} // namespace

std::vector<std::size_t>
read_numbers(const std::string& name, const std::string& value, std::size_t highest)
{
    return with_entries(name, value, [&](const entries& list, const std::string& what) {
        return numbers_of(list, what, highest);
    });
}

std::vector<std::uint32_t>
read_frozen_set(const std::string& value, std::size_t length, std::size_t count)
{
    return with_entries(
        "frozen", value, [&](const entries& list, const std::string& what) {
            std::optional<positions> found;
            if (list.size() != count) {
                found = from_mask(list, length, count);
                found = found ? found : from_order(list, length, count);
            }
            return found ? *found : from_list(list, what, length, count);
        });
}

void refuse_if_misread(const std::vector<std::uint32_t>& frozen, std::size_t length)
{
    if (frozen.empty() || std::count(frozen.begin(), frozen.end(), 0) != 0) {
        return;
    }
    std::vector<bool> others(length, true);
    std::vector<bool> one_lower(length);
    for (const std::uint32_t position : frozen) {
        others[position] = false;
        one_lower[position - 1] = true;
    }
    const bool counts_from_one = is_like_a_frozen_set(one_lower);
    if (counts_from_one || is_like_a_frozen_set(others)) {
        refuse("position 0, the least reliable, is not frozen, and frozen= seems to {}; "
               "if it is meant as it stands, add construction=given",
               counts_from_one ? "count from 1, not from 0" : "hold the information set");
    }
}

} // namespace gr::gcd
