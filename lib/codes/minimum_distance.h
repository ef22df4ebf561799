// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/linear_code.h"

#include <cstddef>
#include <optional>

namespace gr::gcd {

//! The exact minimum distance, if the code or its dual is small enough to list.
std::optional<std::size_t> enumerate_minimum_distance(const linear_code& code);

} // namespace gr::gcd
