// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/pattern_tree.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! The lightest error patterns found so far.
class candidate_list
{
public:
    candidate_list(std::size_t capacity, std::size_t words)
        : d_words(words), d_entries(capacity), d_patterns(capacity * words)
    {
    }

    void clear()
    {
        d_size = 0;
        d_bound = no_bound;
        d_lightest = no_bound;
    }

    std::size_t size() const { return d_size; }
    //! What a pattern must be lighter than, to enter.
    float bound() const { return d_bound; }
    float lightest() const { return d_lightest; }

    //! Admits a pattern below bound(). Returns its zeroed words, for the caller to fill.
    std::uint64_t* insert(float weight)
    {
        entry* const heap = d_entries.data();
        auto slot = static_cast<std::uint32_t>(d_size);
        if (d_size == d_entries.size()) {
            std::pop_heap(heap, heap + d_size--);
            slot = heap[d_size].slot;
        }
        heap[d_size++] = { weight, slot };
        std::push_heap(heap, heap + d_size);
        d_bound = d_size == d_entries.size() ? heap->weight : no_bound;
        d_lightest = std::min(d_lightest, weight);

        std::uint64_t* const pattern = &d_patterns[slot * d_words];
        pattern[0] = 0;
        std::fill_n(pattern + 1, d_words - 1, 0);
        return pattern;
    }

    //! Puts the lightest first. No insert() may follow.
    void sort()
    {
        if (d_size > 1) {
            std::sort_heap(d_entries.data(), d_entries.data() + d_size);
        }
    }

    float weight(std::size_t index) const { return d_entries[index].weight; }
    const std::uint64_t* pattern(std::size_t index) const
    {
        return &d_patterns[d_entries[index].slot * d_words];
    }
    const std::uint64_t* lightest_pattern() const
    {
        return pattern(std::min_element(d_entries.data(), d_entries.data() + d_size) -
                       d_entries.data());
    }

private:
    struct entry {
        float weight;
        std::uint32_t slot;

        bool operator<(const entry& other) const { return weight < other.weight; }
    };

    std::size_t d_words;
    std::size_t d_size = 0;
    float d_bound = no_bound;
    float d_lightest = no_bound;
    std::vector<entry> d_entries; //!< a heap, the heaviest on top
    std::vector<std::uint64_t> d_patterns;
};

} // namespace gr::gcd
