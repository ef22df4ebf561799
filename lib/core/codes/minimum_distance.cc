// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/code_info.h>

#include "core/codes/linear_code.h"

#include <gnuradio/gcd/limits.h>

#include <boost/multiprecision/cpp_int.hpp>

#include <algorithm>
#include <vector>

namespace gr::gcd {
namespace {

//! How many words of each Hamming weight the rows span.
std::vector<std::uint64_t> weight_counts(const gf2_matrix& basis)
{
    std::vector<std::uint64_t> counts(basis.columns() + 1);
    std::vector<std::uint64_t> word(basis.row_words());
    counts[0] = 1;
    for (std::uint64_t step = 1; step >> basis.rows() == 0; ++step) {
        xor_words(word.data(), basis.row(__builtin_ctzll(step)), word.size());
        ++counts[count_ones(word.data(), word.size())];
    }
    return counts;
}

//! The first weight at which the MacWilliams transform of the dual is not zero.
std::size_t distance_from_dual(const std::vector<std::uint64_t>& dual_counts)
{
    // A dual of 2^27 words means a distance of at most 28, so 4096^28 bounds every term.
    using integer = boost::multiprecision::int512_t;
    const auto n = static_cast<long>(dual_counts.size()) - 1;
    // Krawtchouk polynomials of the last two degrees, at each weight of the dual.
    std::vector<integer> before(dual_counts.size(), 0);
    std::vector<integer> current(dual_counts.size(), 1);
    for (long degree = 1;; ++degree) {
        integer words = 0;
        for (long x = 0; x <= n; ++x) {
            before[x] =
                ((n - 2 * x) * current[x] - (n - degree + 2) * before[x]) / degree;
            words += before[x] * dual_counts[x];
        }
        if (words != 0) {
            return degree;
        }
        before.swap(current);
    }
}

//! If the code or its dual is small enough to list.
std::optional<std::size_t> enumerate_minimum_distance(const linear_code& code)
{
    const gf2_matrix dual = code.parity_check().rows;
    const std::size_t smaller = std::min(code.k(), dual.rows());
    constexpr std::size_t log2_of_work = 27;
    if (smaller > log2_of_work || dual.row_words() > std::size_t{ 1 }
                                                         << (log2_of_work - smaller)) {
        return std::nullopt;
    }
    if (dual.rows() < code.k()) {
        return distance_from_dual(weight_counts(dual));
    }
    const std::vector<std::uint64_t> counts = weight_counts(code.generator());
    const auto used = [](std::uint64_t count) { return count != 0; };
    return std::find_if(counts.begin() + 1, counts.end(), used) - counts.begin();
}

} // namespace

std::optional<std::size_t> minimum_distance(const code& code)
{
    if (code.n() > limits::linear_length) {
        return std::nullopt;
    }
    const linear_code::sptr linear = span_of(code);
    // Puncturing can leave two payloads with one codeword.
    return linear->k() < code.k() ? 0 : enumerate_minimum_distance(*linear);
}

} // namespace gr::gcd
