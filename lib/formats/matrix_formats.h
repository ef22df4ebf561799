// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/gf2_matrix.h"
#include "formats/text_lines.h"

#include <string>
#include <string_view>
#include <vector>

// One reader per file format. Each refuses with the place and what was expected there;
// matrix_file.cc adds the file's name.
namespace gr::gcd {

//! Refuses a matrix too large to be a code's, before it is allocated.
void check_matrix_size(std::size_t rows, std::size_t columns);

bool looks_like_alist(const std::vector<text_line>& lines);
gf2_matrix read_alist(const std::vector<text_line>& lines);
gf2_matrix read_dense(const std::vector<text_line>& lines);

//! A numeric array from a binary file.
struct number_array {
    //! Zeros. Refuses a size that no code needs.
    number_array(std::size_t row_count, std::size_t column_count);

    std::size_t rows;
    std::size_t columns;
    std::vector<float> values; //!< row by row
};

bool looks_like_npy(std::string_view bytes);
number_array read_npy(std::string_view bytes);

bool looks_like_mat(std::string_view bytes);
//! The variable called \p name in any case, or else the only one that is no scalar.
number_array
read_mat(const std::string& path, std::string_view bytes, const std::string& name);

} // namespace gr::gcd
