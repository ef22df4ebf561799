// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/number_array.h"

#include "core/formats/compression.h"

#include <gnuradio/gcd/limits.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <cmath>

namespace gr::gcd {

void number_array::check_size(std::size_t rows, std::size_t columns)
{
    constexpr std::size_t longest = 65536;
    if (rows > longest || columns > longest ||
        rows * columns > limits::code_file_bytes / sizeof(float)) {
        refuse(
            "the array is {} by {}, which is larger than any code needs", rows, columns);
    }
}

number_array::number_array(std::size_t row_count, std::size_t column_count)
    : rows(row_count), columns(column_count)
{
    check_size(rows, columns);
    values.resize(rows * columns);
}

void number_array::fill(const void* elements, const element_type& type, bool by_column)
{
    for (std::size_t at = 0; at < values.size(); ++at) {
        values[by_column ? at % rows * columns + at / rows : at] =
            static_cast<float>(type.read(elements, at));
    }
}

void number_array::add(double row, double column, double value)
{
    values[index_below(row, rows) * columns + index_below(column, columns)] +=
        static_cast<float>(value);
}

std::size_t index_below(double value, std::size_t end)
{
    if (std::isnan(value) || value < 0 || value >= static_cast<double>(end)) {
        refuse("the sparse matrix is damaged: it holds the index {}", value);
    }
    return static_cast<std::size_t>(value);
}

std::optional<number_array> read_array(const code_file& file, const std::string& name)
{
    if (looks_like_npy(file.bytes)) {
        return read_npy(file.bytes);
    }
    if (looks_like_zip(file.bytes)) {
        return read_npz(file.bytes, name);
    }
    if (looks_like_mat(file.bytes)) {
        return read_mat(file, name);
    }
    return std::nullopt;
}

std::size_t choose_array(const std::vector<std::string>& names, const std::string& wanted)
{
    const auto is_called = [](const std::string& name, const std::string& field) {
        return boost::iequals(name.substr(name.rfind('.') + 1), field);
    };
    std::vector<std::size_t> fields;
    std::vector<std::size_t> outermost;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (boost::iequals(names[index], wanted)) {
            return index;
        }
        if (is_called(names[index], wanted)) {
            fields.push_back(index);
        }
        if (names.size() == 1 || names[index].find('.') == std::string::npos) {
            outermost.push_back(index);
        }
    }
    if (fields.size() == 1) {
        return fields[0];
    }
    // Taking a G for an H would silently give the dual code.
    if (!fields.empty() || outermost.size() != 1 || is_called(names[outermost[0]], "G") ||
        is_called(names[outermost[0]], "H")) {
        refuse("expected {} variable named {} but the arrays are {}",
               fields.empty() ? "a" : "just one",
               wanted,
               quote(boost::join(names, ", ")));
    }
    return outermost[0];
}

} // namespace gr::gcd
