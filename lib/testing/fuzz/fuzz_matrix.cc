// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"
#include "core/formats/matrix_file.h"

#include <stdexcept>

using namespace gr::gcd;

//! Any bytes must give a matrix, or be refused as an invalid argument.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    try {
        const gf2_matrix matrix =
            read_matrix(code_file({ data, data + size }), "H").matrix;
        if (matrix.rows() * matrix.columns() < 4096) {
            linear_code::with_generator(matrix, "");
            linear_code::with_parity_check(matrix, "");
        }
    } catch (const std::invalid_argument&) {
        return 0;
    }
    return 0;
}
