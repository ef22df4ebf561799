// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"

#include <string>
#include <string_view>
#include <vector>

// Code files. The content decides the format, never the extension.
namespace gr::gcd {

struct stored_matrix {
    gf2_matrix matrix;
    std::vector<std::size_t> punctured{}; //!< the columns that the file says are not sent
};

//! \p name, "H" or "G", picks among the arrays of a .mat or .npz file.
stored_matrix read_matrix_file(const std::string& path, const std::string& name);

//! The same for the content of any format but gzip and .mat from version 5 on.
gf2_matrix parse_matrix(std::string_view bytes);

} // namespace gr::gcd
