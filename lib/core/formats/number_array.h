// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/formats/byte_order.h"
#include "core/formats/code_file.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The binary formats, which hold arrays of any numbers.
namespace gr::gcd {

struct number_array {
    //! Refuses a size that no code needs.
    static void check_size(std::size_t rows, std::size_t columns);

    //! Zeros.
    number_array(std::size_t row_count, std::size_t column_count);

    void fill(const void* elements, const element_type& type, bool by_column);
    //! An entry of a sparse matrix. Those that share a place add up, as in SciPy.
    void add(double row, double column, double value);

    std::size_t rows;
    std::size_t columns;
    std::vector<float> values; //!< row by row
};

//! An index of a sparse matrix, checked.
std::size_t index_below(double value, std::size_t end);

//! Nothing if the file is text. \p name picks among several arrays, as in choose_array().
std::optional<number_array> read_array(const code_file& file, const std::string& name);

/*!
 * Which of the \p names, such as "H" or "code.H", is the \p wanted array: the one called
 * so in any case, or else the only one.
 */
std::size_t choose_array(const std::vector<std::string>& names,
                         const std::string& wanted);

bool looks_like_npy(std::string_view bytes);
number_array read_npy(std::string_view bytes);
//! The entries of an array of any length, exactly.
std::vector<double> read_npy_list(std::string_view bytes);
//! Whether it has more than one entry, and not text or objects.
bool holds_numbers(std::string_view npy_bytes);

number_array read_npz(std::string_view bytes, const std::string& name);

bool looks_like_mat(std::string_view bytes);
number_array read_mat(const code_file& file, const std::string& name);

} // namespace gr::gcd
