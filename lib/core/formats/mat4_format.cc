// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/byte_order.h"
#include "core/formats/number_array.h"

#include <array>

// MATLAB's version 4: for each variable five integers, its name, and its entries column
// by column. libmatio misreads its sparse matrices unless they are sorted, as SciPy's are
// not.
namespace gr::gcd {
namespace {

constexpr std::size_t header_size = 20;

struct variable {
    enum form_type { full, text, sparse };

    element_type type;
    std::size_t form;
    std::size_t rows;
    std::size_t columns;
    bool is_complex;
    std::string_view name;
    std::string_view rest; //!< of the file

    std::size_t data_size() const
    {
        return rows * columns * type.size * (is_complex ? 2 : 1);
    }

    double at(std::size_t row, std::size_t column) const
    {
        return type.read(rest.substr((column * rows + row) * type.size, type.size));
    }
};

std::optional<variable> first_variable(std::string_view bytes)
{
    constexpr std::string_view kinds = "ffiiuu";
    constexpr std::array<std::size_t, 6> sizes{ 8, 4, 4, 2, 2, 1 };
    if (bytes.size() <= header_size) {
        return std::nullopt;
    }
    const bool big_endian = bytes[2] != 0;
    const auto field = [&](std::size_t index) -> std::size_t {
        return read_unsigned(bytes.substr(4 * index, 4), big_endian);
    };
    const std::size_t type = field(0) - (big_endian ? 1000 : 0);
    const std::size_t name_size = field(4);
    if (type / 10 >= sizes.size() || type % 10 > variable::sparse ||
        (field(1) | field(2)) >> 24 != 0 || field(3) > 1 || name_size < 2 ||
        name_size > bytes.size() - header_size) {
        return std::nullopt;
    }
    return variable{ { big_endian, kinds[type / 10], sizes.at(type / 10) },
                     type % 10,
                     field(1),
                     field(2),
                     field(3) == 1,
                     bytes.substr(header_size, name_size - 1),
                     bytes.substr(header_size + name_size) };
}

//! A row holds an entry's row, column and value; the last one holds the size.
number_array read_sparse(const variable& entries)
{
    const std::size_t last = entries.rows - 1;
    number_array array(index_below(entries.at(last, 0), 1U << 30),
                       index_below(entries.at(last, 1), 1U << 30));
    for (std::size_t entry = 0; entry < last; ++entry) {
        array.values[index_below(entries.at(entry, 0) - 1, array.rows) * array.columns +
                     index_below(entries.at(entry, 1) - 1, array.columns)] +=
            static_cast<float>(entries.at(entry, 2));
    }
    return array;
}

} // namespace

bool looks_like_mat4(std::string_view bytes) { return first_variable(bytes).has_value(); }

number_array read_mat4(std::string_view bytes, const std::string& name)
{
    std::vector<variable> arrays;
    std::vector<std::string> names;
    while (!bytes.empty()) {
        const std::optional<variable> next = first_variable(bytes);
        if (!next || next->data_size() > next->rest.size()) {
            refuse("the MATLAB file is cut short or damaged");
        }
        if (next->form != variable::text && next->rows * next->columns > 1) {
            arrays.push_back(*next);
            names.emplace_back(next->name);
        }
        bytes = next->rest.substr(next->data_size());
    }
    const variable& chosen = arrays[choose_array(names, name)];
    if (chosen.is_complex || (chosen.form == variable::sparse && chosen.columns != 3)) {
        refuse("expected {} to be a real matrix", quote(chosen.name));
    }
    if (chosen.form == variable::sparse) {
        return read_sparse(chosen);
    }
    number_array array(chosen.rows, chosen.columns);
    for (std::size_t entry = 0; entry < array.values.size(); ++entry) {
        array.values[entry] =
            static_cast<float>(chosen.at(entry / array.columns, entry % array.columns));
    }
    return array;
}

} // namespace gr::gcd
