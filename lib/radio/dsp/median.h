// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <vector>

namespace gr::gcd::radio {

//! \p values must not be empty. Of an even number, it returns the upper middle one.
template <typename Value>
Value median(std::vector<Value> values)
{
    Value* const middle = values.data() + values.size() / 2;
    std::nth_element(values.data(), middle, values.data() + values.size());
    return *middle;
}

} // namespace gr::gcd::radio
