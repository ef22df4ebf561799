// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

// List decoding as a textbook has it: one bit at a time, everything recomputed for each.
// It shares no code with the library, whose tests use it as their oracle.
namespace gr::gcd::testing {

using llr_vector = std::vector<double>;

//! u * F^(m)
inline std::vector<std::uint8_t> plain_transform(const std::vector<std::uint8_t>& u)
{
    std::vector<std::uint8_t> x(u.size());
    for (std::size_t row = 0; row < u.size(); ++row) {
        for (std::size_t column = 0; u[row] != 0 && column <= row; ++column) {
            x[column] ^= (row & column) == column ? 1 : 0;
        }
    }
    return x;
}

//! The LLRs, positive for bit 0, of the node of \p length after the \p decided bits.
inline llr_vector
node_llrs(llr_vector llrs, std::vector<std::uint8_t> decided, std::size_t length)
{
    while (llrs.size() > length) {
        const std::size_t half = llrs.size() / 2;
        const bool right = decided.size() >= half;
        std::vector<std::uint8_t> left;
        if (right) {
            left = plain_transform({ decided.data(), decided.data() + half });
            decided = { decided.data() + half, decided.data() + decided.size() };
        }
        for (std::size_t i = 0; i < half; ++i) {
            const double a = llrs[i];
            const double b = llrs[half + i];
            llrs[i] = right ? b + (left[i] != 0 ? -a : a)
                            : std::copysign(std::min(std::fabs(a), std::fabs(b)), a * b);
        }
        llrs.resize(half);
    }
    return llrs;
}

struct plain_path {
    double metric = 0;
    std::vector<std::uint8_t> u;
};

//! Extends \p paths bit by bit to \p end bits, keeping the best \p list_size.
inline std::vector<plain_path> plain_scl(std::vector<plain_path> paths,
                                         const llr_vector& channel,
                                         const std::vector<bool>& frozen,
                                         std::size_t end,
                                         std::size_t list_size)
{
    while (paths[0].u.size() < end) {
        std::vector<plain_path> longer;
        for (const plain_path& path : paths) {
            const double llr = node_llrs(channel, path.u, 1)[0];
            for (int bit = 0; bit < (frozen[path.u.size()] ? 1 : 2); ++bit) {
                plain_path& next = longer.emplace_back(path);
                next.u.push_back(bit);
                next.metric += std::max(bit != 0 ? llr : -llr, 0.0);
            }
        }
        std::stable_sort(
            longer.begin(), longer.end(), [](const plain_path& a, const plain_path& b) {
                return a.metric < b.metric;
            });
        longer.resize(std::min(longer.size(), list_size));
        paths = longer;
    }
    return paths;
}

} // namespace gr::gcd::testing
