// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/byte_order.h"
#include "core/formats/number_array.h"
#include "core/support/text_values.h"

#include <algorithm>

// NumPy's .npy: a magic string, a version, a Python dict as the header, then the data.
namespace gr::gcd {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

//! The text between \p open and \p close that follows \p key in the header.
std::string_view
header_entry(std::string_view header, std::string_view key, char open, char close)
{
    const std::size_t colon = header.find(':', header.find(key));
    const std::size_t start = header.find(open, colon);
    const std::size_t end =
        start == std::string_view::npos ? start : header.find(close, start + 1);
    if (end == std::string_view::npos) {
        refuse("expected {} in the .npy header {}", key, quote(header));
    }
    return header.substr(start + 1, end - start - 1);
}

element_type parse_type(std::string_view text)
{
    constexpr std::string_view known = " b1 i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 ";
    if (text.size() != 3 ||
        known.find(" " + std::string(text.substr(1)) + " ") == std::string_view::npos) {
        refuse("the array's type is {} but must be bool, an integer, float32 or float64",
               quote(text));
    }
    return { text[0] == '>', text[1], static_cast<std::size_t>(text[2] - '0') };
}

//! The two parts of a file.
struct npy_parts {
    explicit npy_parts(std::string_view bytes)
    {
        const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
        const std::size_t length =
            bytes.size() < start ? 0 : read_unsigned(bytes.substr(8, start - 8), false);
        if (bytes.size() < start + length) {
            refuse("the .npy header is cut short");
        }
        header = bytes.substr(start, length);
        data = bytes.substr(start + length);
    }

    std::string_view type_name() const
    {
        return header_entry(header, "descr", '\'', '\'');
    }

    std::vector<std::size_t> shape() const
    {
        return parse_integer_list(
            "the shape", header_entry(header, "shape", '(', ')'), 0, 1U << 30);
    }

    std::string_view header;
    std::string_view data;
};

} // namespace

bool looks_like_npy(std::string_view bytes)
{
    return bytes.substr(0, magic.size()) == magic;
}

bool holds_numbers(std::string_view npy_bytes)
{
    const npy_parts file(npy_bytes);
    const std::vector<std::size_t> shape = file.shape();
    return file.type_name().find_first_of("biuf") == 1 &&
           std::any_of(
               shape.begin(), shape.end(), [](std::size_t size) { return size > 1; });
}

std::vector<double> read_npy_list(std::string_view bytes)
{
    const npy_parts file(bytes);
    const element_type type = parse_type(file.type_name());
    std::vector<double> values;
    for (std::size_t at = 0; at < file.data.size() / type.size; ++at) {
        values.push_back(type.read(file.data.data(), at));
    }
    return values;
}

number_array read_npy(std::string_view bytes)
{
    const npy_parts file(bytes);
    const element_type type = parse_type(file.type_name());
    const bool by_column = parse_switch(
        "fortran_order", trim(header_entry(file.header, "fortran_order", ':', ',')));
    const std::vector<std::size_t> shape = file.shape();
    if (shape.empty() || shape.size() > 2) {
        refuse("the array has {} dimensions; expected 1 or 2", shape.size());
    }
    const std::size_t rows = shape.size() == 2 ? shape[0] : 1;
    const std::size_t columns = shape.back();
    if (file.data.size() != rows * columns * type.size) {
        refuse("expected {} bytes of data for its shape but found {}",
               rows * columns * type.size,
               file.data.size());
    }

    number_array array(rows, columns);
    array.fill(file.data.data(), type, by_column);
    return array;
}

} // namespace gr::gcd
