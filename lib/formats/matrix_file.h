// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/gf2_matrix.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// Code files. The content decides the format, never the extension.
namespace gr::gcd {

//! An alist, dense text, .npy or .mat file. \p name, "H" or "G", picks a .mat variable.
gf2_matrix read_matrix_file(const std::string& path, const std::string& name);

//! The same for the content of any of them but .mat.
gf2_matrix parse_matrix(std::string_view bytes);

//! Whole numbers below \p limit, as text in any layout, .npy or .mat.
std::vector<std::size_t> read_position_file(const std::string& path, std::size_t limit);

} // namespace gr::gcd
