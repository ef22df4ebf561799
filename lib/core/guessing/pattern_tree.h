// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/numbers.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

/*!
 * \brief The flipping pattern tree (Algorithm 2): subsets of ranks, lightest first.
 *
 * Rank r is the r-th least reliable bit. Ties go to the smaller subset, then to the
 * lexicographically first. A pattern is its lowest rank plus an earlier pattern, so it
 * takes constant space, and re-encoding it is one XOR onto that earlier pattern's result.
 */
class pattern_tree
{
public:
    struct pattern {
        float weight;
        std::uint32_t rest; //!< index of the pattern without the lowest rank
        std::uint16_t rank; //!< the lowest rank; for the empty pattern, the end
        std::uint16_t size;
    };

    static constexpr std::size_t most_ranks = 0xffff;
    //! Memory per visited pattern, allowing for the slack of growing vectors.
    static constexpr std::size_t bytes_per_pattern = 4 * sizeof(pattern);

    //! Starts over with ranks \p first to \p end - 1, and visits the empty pattern.
    void reset(std::size_t first, std::size_t end)
    {
        d_first = first;
        d_waiting.clear();
        d_visited.clear();
        d_visited.emplace_back().rank = static_cast<std::uint16_t>(end);
    }

    /*!
     * Visits the next pattern, if one lighter than \p bound is left. The bound must never
     * rise. weight_of(rank) is asked for ranks only as they come into play.
     */
    template <typename WeightOf>
    bool advance(WeightOf&& weight_of, float bound = no_bound)
    {
        const auto latest = static_cast<std::uint32_t>(d_visited.size() - 1);
        const pattern parent = d_visited[latest];
        const auto offer = [&](std::uint32_t rest, std::size_t rank) {
            const pattern& base = d_visited[rest];
            if (rank >= base.rank) {
                return;
            }
            const float weight = base.weight + weight_of(rank);
            if (weight < bound) {
                d_waiting.push_back({ weight,
                                      rest,
                                      static_cast<std::uint16_t>(rank),
                                      static_cast<std::uint16_t>(base.size + 1) });
                std::push_heap(d_waiting.begin(), d_waiting.end(), later{ this });
            }
        };
        offer(latest, d_first); // leftmost child
        if (latest != 0) {
            offer(parent.rest, parent.rank + 1); // right sibling
        }
        if (d_waiting.empty() || d_waiting.front().weight >= bound) {
            return false;
        }
        std::pop_heap(d_waiting.begin(), d_waiting.end(), later{ this });
        d_visited.push_back(d_waiting.back());
        d_waiting.pop_back();
        return true;
    }

    std::size_t visited() const { return d_visited.size(); }
    const pattern& current() const { return d_visited.back(); }

    //! Calls visit(rank) for each rank of the \p index-th visited pattern, ascending.
    template <typename Visit>
    void for_each_rank(std::size_t index, Visit&& visit) const
    {
        for (; index != 0; index = d_visited[index].rest) {
            visit(d_visited[index].rank);
        }
    }

private:
    struct later {
        const pattern_tree* tree;

        bool operator()(const pattern& a, const pattern& b) const
        {
            return a.weight != b.weight ? a.weight > b.weight : tree->loses_tie(a, b);
        }
    };

    bool loses_tie(pattern a, pattern b) const
    {
        if (a.size != b.size) {
            return a.size > b.size;
        }
        while (a.rank == b.rank && a.rest != b.rest) {
            a = d_visited[a.rest];
            b = d_visited[b.rest];
        }
        return a.rank > b.rank;
    }

    std::size_t d_first = 0;
    std::vector<pattern> d_visited;
    std::vector<pattern> d_waiting; //!< a heap
};

} // namespace gr::gcd
