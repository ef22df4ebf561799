// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/interleavers.h"

#include "core/support/errors.h"
#include "core/support/numbers.h"

#include <numeric>
#include <utility>

namespace gr::gcd {

std::vector<std::uint32_t> triangular_order(std::size_t n)
{
    std::size_t side = 0;
    while (side * (side + 1) / 2 < n) {
        ++side;
    }
    std::vector<std::uint32_t> order;
    for (std::size_t column = 0; column < side; ++column) {
        for (std::size_t row = 0, at = column; row + column < side && at < n; ++row) {
            order.push_back(at);
            at += side - row;
        }
    }
    return order;
}

std::vector<std::uint32_t> random_order(std::size_t n)
{
    std::vector<std::uint32_t> order(n);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t at = 1; at < n; ++at) {
        std::swap(order[at], order[hashed(at) % (at + 1)]);
    }
    return order;
}

std::vector<std::uint32_t> interleaver_order(std::string_view name, std::size_t n)
{
    if (name == "triangular") {
        return triangular_order(n);
    }
    if (name == "random") {
        return random_order(n);
    }
    if (name != "none") {
        refuse("interleaver is {} but must be triangular, random or none", quote(name));
    }
    return {};
}

} // namespace gr::gcd
