// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/formats/matrix_file.h"
#include "core/formats/text_lines.h"

#include <vector>

// One reader per text format. Each refuses with the place and what was expected there;
// matrix_file.cc adds the file's name.
namespace gr::gcd {

//! Refuses a matrix too large to be a code's, before it is allocated.
void check_matrix_size(std::size_t rows, std::size_t columns);

bool looks_like_alist(const std::vector<text_line>& lines);
gf2_matrix read_alist(const std::vector<text_line>& lines);
gf2_matrix read_dense(const std::vector<text_line>& lines);

bool looks_like_qc(const std::vector<text_line>& lines);
stored_matrix read_qc(const std::vector<text_line>& lines);

bool looks_like_matrix_market(const text_file& text);
gf2_matrix read_matrix_market(const text_file& text);

//! Takes away the column numbers and row labels that pandas and R write.
void drop_table_labels(text_file& text);

} // namespace gr::gcd
