// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <vector>

namespace gr::gcd::radio {

//! Of at least one value. Of two in the middle, the larger.
template <typename Value>
Value median(std::vector<Value> values)
{
    Value* const middle = values.data() + values.size() / 2;
    std::nth_element(values.data(), middle, values.data() + values.size());
    return *middle;
}

} // namespace gr::gcd::radio
