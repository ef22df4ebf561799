// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/matrix_formats.h"
#include "support/text_values.h"

#include <cstring>

// NumPy's .npy: a magic string, a version, a Python dict as the header, then the data.
namespace gr::gcd {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

std::uint64_t read_unsigned(std::string_view bytes, bool big_endian)
{
    std::uint64_t value = 0;
    for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
        value = value << 8 | static_cast<unsigned char>(
                                 bytes[big_endian ? byte : bytes.size() - 1 - byte]);
    }
    return value;
}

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

struct element_type {
    bool big_endian;
    char kind;
    std::size_t size;

    float read(std::string_view bytes) const
    {
        const std::uint64_t bits = read_unsigned(bytes, big_endian);
        if (kind == 'f' && size == 4) {
            float value = 0;
            std::memcpy(&value, &bits, sizeof value);
            return value;
        }
        if (kind == 'f') {
            double value = 0;
            std::memcpy(&value, &bits, sizeof value);
            return static_cast<float>(value);
        }
        const std::size_t spare = 64 - 8 * size;
        return kind == 'i'
                   ? static_cast<float>(static_cast<std::int64_t>(bits << spare) >> spare)
                   : static_cast<float>(bits);
    }
};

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

} // namespace

bool looks_like_npy(std::string_view bytes)
{
    return bytes.substr(0, magic.size()) == magic;
}

number_array read_npy(std::string_view bytes)
{
    const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
    const std::size_t length =
        bytes.size() < start ? 0 : read_unsigned(bytes.substr(8, start - 8), false);
    if (bytes.size() < start + length) {
        refuse("the .npy header is cut short");
    }
    const std::string_view header = bytes.substr(start, length);
    const std::string_view data = bytes.substr(start + length);

    const element_type type = parse_type(header_entry(header, "descr", '\'', '\''));
    const bool by_column = parse_switch(
        "fortran_order", trim(header_entry(header, "fortran_order", ':', ',')));
    const std::vector<std::size_t> shape = parse_integer_list(
        "the shape", header_entry(header, "shape", '(', ')'), 0, 1U << 30);
    if (shape.empty() || shape.size() > 2) {
        refuse("the array has {} dimensions; expected 1 or 2", shape.size());
    }
    const std::size_t rows = shape.size() == 2 ? shape[0] : 1;
    const std::size_t columns = shape.back();
    if (data.size() != rows * columns * type.size) {
        refuse("expected {} bytes of data for its shape but found {}",
               rows * columns * type.size,
               data.size());
    }

    number_array array(rows, columns);
    for (std::size_t entry = 0; entry < rows * columns; ++entry) {
        array.values[by_column ? entry % rows * columns + entry / rows : entry] =
            type.read(data.substr(entry * type.size, type.size));
    }
    return array;
}

} // namespace gr::gcd
