// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <string_view>

namespace gr::gcd {

//! The comma before the first step such as ",puncture=" from \p from on; else the size.
std::size_t next_step(std::string_view spec, std::size_t from);

} // namespace gr::gcd
