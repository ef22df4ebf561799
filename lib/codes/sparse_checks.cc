// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/sparse_checks.h"

namespace gr::gcd {
namespace {

// On average. The LDPC code of 10GBASE-T, which is dense as they go, has 6 and 32.
constexpr std::size_t most_checks_of_a_bit = 8;
constexpr std::size_t most_bits_of_a_check = 64;

} // namespace

sparse_checks::sptr sparse_checks::of(const gf2_matrix& h)
{
    std::size_t ones = 0;
    for (std::size_t row = 0; row < h.rows(); ++row) {
        ones += count_ones(h.row(row), h.row_words());
    }
    if (ones > most_checks_of_a_bit * h.columns() ||
        ones > most_bits_of_a_check * h.rows()) {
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
    sparse_checks made{ sent.size(), 0, {}, {} };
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
