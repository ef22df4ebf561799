// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

// The linear maps that polar and PAC codes are made of, on packed bits.

//! Multiplies \p length packed bits by F^(m), which is its own inverse.
void polar_transform(std::uint64_t* words, std::size_t length);

//! Turns a parity check on u into the same check on x, and back.
void transform_check(std::uint64_t* words, std::size_t length);

//! Multiplies by 1 plus each D^(delay * stretch), and drops what passes the end.
void add_delayed(std::uint64_t* words,
                 std::size_t length,
                 const std::vector<std::size_t>& delays,
                 std::size_t stretch = 1);

//! Undoes add_delayed().
void remove_delayed(std::uint64_t* words,
                    std::size_t length,
                    const std::vector<std::size_t>& delays);

} // namespace gr::gcd
