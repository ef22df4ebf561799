// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/gf2_matrix.h"
#include "core/formats/code_file.h"

#include <string>
#include <vector>

// Code files. The content decides the format, never the extension.
namespace gr::gcd {

struct stored_matrix {
    gf2_matrix matrix;
    std::vector<std::size_t> punctured{}; //!< the columns that the file says are not sent
};

//! \p name, "H" or "G", picks among the arrays of a .mat or .npz file.
stored_matrix read_matrix(const code_file& file, const std::string& name);
stored_matrix read_matrix_file(const std::string& path, const std::string& name);

} // namespace gr::gcd
