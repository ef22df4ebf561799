// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"
#include "core/guessing/weight_law.h"

#include <utility>

namespace gr::gcd {

/*!
 * \brief Guessing codeword decoding: the paper's Algorithms 1 and 3.
 *
 * The least reliable parallel_bits information positions are enumerated as lanes, and the
 * pattern tree (Algorithm 2) runs over the others. With no parallel bits there is one
 * lane, and this is Algorithm 1.
 */
class codeword_search
{
public:
    explicit codeword_search(search_state& state);

    //! The whole algorithm. A further rule for stopping needs a loop of its own.
    void run(const systematic_basis& basis)
    {
        start(basis);
        do {
            query();
        } while (next_guess());
    }

    //! Begins with the guess that no information position is wrong.
    void start(const systematic_basis& basis);
    //! Weighs the guess in every lane. Returns whether any lane was light enough to list.
    bool query();
    //! Re-encodes the next guess. Returns false on a proof or a truncation.
    bool next_guess();
    //! Ends the search before the guess that next_guess() has made.
    void truncate();

    //! Whether the query before that guess had these \p errors in one of its lanes.
    bool has_tried(const std::uint64_t* errors);
    std::uint64_t max_queries() const { return d_rules.max_queries(); }
    //! For soft output, once the search has ended: estimates the words that it left out.
    void weigh_untried();

private:
    void restart_rules();
    std::uint32_t position_of(std::size_t rank);
    std::uint32_t* syndrome_of(std::size_t pattern);
    void
    write_errors(std::uint64_t* errors, std::size_t lane, const std::uint32_t* syndrome);
    void weigh_neighbours(float tried_below, float bound);
    void add_scores_to_unlisted(std::size_t lightest_lane);

    search_state& d_state;
    const guess_kernels& d_kernels;
    const std::size_t d_dimension;
    const std::size_t d_lane_bits;
    truncation d_rules;
    weight_law d_check_law;
    bool d_was_truncated = false;

    const systematic_basis* d_basis = nullptr;
    std::vector<std::uint32_t> d_ranked; //!< information positions, least reliable first
    std::size_t d_ranked_count = 0;
    std::size_t d_next_in_order = 0;

    pattern_tree d_tree;
    std::vector<std::uint32_t> d_syndromes; //!< [visited pattern][word]
    std::vector<std::uint32_t> d_errors_on_checks;

    guess_lanes d_lanes;
    volk::vector<float> d_scores;
    volk::vector<float> d_lane_weights;
    volk::vector<std::uint32_t> d_lane_syndromes;
    volk::vector<float> d_check_tables;
};

//! The information position of this rank. Most frames need only the first few.
inline std::uint32_t codeword_search::position_of(std::size_t rank)
{
    while (d_ranked_count <= rank) { // in runs, whose end a CPU can predict
        const std::size_t end = std::min(d_next_in_order + vector_length, d_state.n);
        std::size_t count = d_ranked_count;
        for (std::size_t at = std::exchange(d_next_in_order, end); at < end; ++at) {
            d_ranked[count] = d_state.order[at];
            count += 1 - d_basis->is_check[d_state.order[at]];
        }
        d_ranked_count = count;
    }
    return d_ranked[rank];
}

} // namespace gr::gcd
