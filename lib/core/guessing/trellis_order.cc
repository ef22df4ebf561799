// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/trellis_order.h"

#include "core/kernels/packed_bits.h"

#include <algorithm>
#include <numeric>

// A cut has 2^(rank before it + rank after it - checks) states, where a rank is that of
// the columns. So each end of the order should stay at a low rank for as long as it can.
namespace gr::gcd {
namespace {

using positions = std::vector<std::uint32_t>;

class column_arranger
{
public:
    using place = positions::iterator;

    explicit column_arranger(const gf2_matrix& checks)
        : d_columns(checks.columns()), d_sums(std::size_t{ 1 } << checks.rows())
    {
        for (std::size_t row = 0; row < checks.rows(); ++row) {
            for_each_one(checks.row(row), checks.row_words(), [&](std::size_t position) {
                d_columns[position] |= 1U << row;
            });
        }
    }

    /*!
     * Moves to the front the most positions that some sum of checks leaves out, while it
     * covers others. They have a lower rank. Returns their end, or \p first if none do.
     */
    place lower_rank_first(place first, place last) const
    {
        const std::vector<int> balances = balances_of(first, last);
        const auto count = static_cast<int>(last - first);
        std::uint32_t best = 0;
        int best_balance = -count;
        for (std::uint32_t sum = 1; sum < d_sums; ++sum) {
            if (balances[sum] > best_balance && balances[sum] < count) {
                best = sum;
                best_balance = balances[sum];
            }
        }
        return best == 0 ? first : std::stable_partition(first, last, [&](auto position) {
            return __builtin_parity(d_columns[position] & best) == 0;
        });
    }

    void let_rank_rise_late(place first, place last) const
    {
        while (last != first) {
            last = lower_rank_first(first, last);
        }
    }

    std::uint64_t count_states(const positions& order) const
    {
        const std::vector<std::size_t> before = ranks_along(order);
        const std::vector<std::size_t> after =
            ranks_along({ order.rbegin(), order.rend() });
        std::uint64_t states = 0;
        for (std::size_t cut = 0; cut <= order.size(); ++cut) {
            states += 1U << (before[cut] + after[order.size() - cut] - before.back());
        }
        return states;
    }

private:
    //! For each sum of checks, the positions that it leaves out less those it covers.
    std::vector<int> balances_of(place first, place last) const
    {
        std::vector<int> balances(d_sums);
        std::for_each(
            first, last, [&](auto position) { ++balances[d_columns[position]]; });
        // They are the Walsh-Hadamard transform of how often each column occurs.
        for (std::size_t half = 1; half < d_sums; half *= 2) {
            for (std::size_t at = 0; at < d_sums; at = (at + 1 + half) & ~half) {
                const int other = balances[at + half];
                balances[at + half] = balances[at] - other;
                balances[at] += other;
            }
        }
        return balances;
    }

    //! Of the first 0, 1, 2 ... columns in this \p order.
    std::vector<std::size_t> ranks_along(const positions& order) const
    {
        std::vector<std::size_t> ranks{ 0 };
        std::vector<std::uint32_t> basis;
        for (const std::uint32_t position : order) {
            std::uint32_t rest = d_columns[position];
            for (const std::uint32_t column : basis) {
                rest = std::min(rest, rest ^ column);
            }
            if (rest != 0) {
                basis.push_back(rest);
            }
            ranks.push_back(basis.size());
        }
        return ranks;
    }

    std::vector<std::uint32_t> d_columns;
    std::size_t d_sums;
};

} // namespace

trellis_order order_for_trellis(const gf2_matrix& checks)
{
    positions own(checks.columns());
    std::iota(own.begin(), own.end(), 0);
    const column_arranger arranger(checks);
    positions order = own;
    const auto middle = arranger.lower_rank_first(order.begin(), order.end());
    arranger.let_rank_rise_late(order.begin(), middle);
    arranger.let_rank_rise_late(middle, order.end());
    std::reverse(middle, order.end());
    const trellis_order arranged{ order, arranger.count_states(order) };
    const trellis_order kept{ own, arranger.count_states(own) };
    return arranged.states < kept.states ? arranged : kept;
}

} // namespace gr::gcd
