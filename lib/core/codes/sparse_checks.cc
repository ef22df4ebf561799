// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/sparse_checks.h"

namespace gr::gcd {
namespace {

// All on average. The LDPC code of 10GBASE-T, which is dense as they go, has 6 checks on
// a bit. Finite geometries of up to 4095 points have up to 64, and serve because no two
// of their checks share more than a bit.
constexpr std::size_t usual_checks_of_a_bit = 8;
constexpr std::size_t most_checks_of_a_bit = 64;
constexpr double most_shared_bits = 2;

bool is_sparse(const gf2_matrix& h)
{
    std::vector<std::size_t> checks_of_bit(h.columns());
    std::size_t ones = 0;
    double shared = 0; // summed over all pairs of checks
    for (std::size_t row = 0; row < h.rows(); ++row) {
        for_each_one(h.row(row), h.row_words(), [&](std::size_t position) {
            shared += static_cast<double>(checks_of_bit[position]++);
            ++ones;
        });
    }
    const auto rows = static_cast<double>(h.rows());
    return ones <= usual_checks_of_a_bit * h.columns() ||
           (ones <= most_checks_of_a_bit * h.columns() &&
            shared <= most_shared_bits * rows * (rows - 1) / 2);
}

} // namespace

sparse_checks::sptr sparse_checks::of(const gf2_matrix& h)
{
    if (!is_sparse(h)) {
        return nullptr;
    }
    sparse_checks made{ h.columns(), h.columns(), {}, {} };
    for (std::size_t row = 0; row < h.rows(); ++row) {
        for_each_one(h.row(row), h.row_words(), [&](std::size_t position) {
            made.members.push_back(position);
        });
        made.ends.push_back(made.members.size());
    }
    return std::make_shared<sparse_checks>(std::move(made));
}

sparse_checks::sptr
sparse_checks::restricted(const std::vector<std::uint32_t>& sent,
                          const std::vector<std::size_t>& punctured) const
{
    constexpr std::uint32_t zero = ~0U;
    std::vector<std::uint32_t> renumbered(bits, zero);
    sparse_checks made{ sent.size(), 0, {}, {}, are_incomplete };
    for (const std::uint32_t position : sent) {
        renumbered[position] = made.bits++;
    }
    for (const std::size_t position : punctured) {
        renumbered[position] = made.bits++;
    }
    for (std::size_t bit = positions; bit < bits; ++bit) {
        renumbered[bit] = made.bits++;
    }
    std::size_t at = 0;
    for (const std::uint32_t end : ends) {
        for (; at < end; ++at) {
            if (renumbered[members[at]] != zero) {
                made.members.push_back(renumbered[members[at]]);
            }
        }
        made.ends.push_back(made.members.size());
    }
    return std::make_shared<sparse_checks>(std::move(made));
}

} // namespace gr::gcd
