// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/guess_trellis.h"

#include <unordered_set>

namespace gr::gcd {

/*!
 * \brief Takes over a long search, with some checks as constraints on the guesses.
 *
 * Each constraint halves the guesses (Liang, Wang, Cai and Ma's locally constrained OSD)
 * and doubles the trellis, so more are taken on as a frame proves hard. The guesses are
 * walked depth first in bands of rising weight, which needs no queue. The trellis gives
 * the least weight still to come, rounded down, so a proof holds for the real weights.
 *
 * Without a proof, the walk ends by where a lighter codeword would lie. Patterns of the
 * winner's weight put a share of it on the guessed positions, whose mean and spread
 * weight_law.h gives at any scale. The walk covers 1.8 spreads past the mean. For a code
 * that promises a large distance it covers from 0 to 2.2, by how many lighter words a
 * random code would have. Where that is cheap, it goes on to 3.
 */
class constrained_search
{
public:
    //! With fewer checks than the smallest trellis, plain guessing is never long.
    static constexpr std::size_t fewest_constraints = 8;

    explicit constrained_search(search_state& state);

    //! Improves the state's list, which must already bound the search. Returns whether
    //! the budget lasted.
    bool run(const systematic_basis& basis);

private:
    //! Returns the steps below which every guess has been tried.
    int walk_bands();
    void begin(float weight_of_full_scale);
    void constrain(std::size_t checks);
    bool should_constrain_more(std::uint64_t nodes_in_band) const;

    int steps_of(float weight) const;
    //! No guess of this weight or more can change the result.
    float bound() const;
    //! While no word within the budget is known, guesses beyond these are of no use.
    int steps_of_use() const;
    //! The steps up to which guesses are to be tried.
    int goal() const;
    int goal_by_margin() const;
    int goal_at_any_scale() const;
    bool tolerates_loss() const;

    void walk(std::size_t ranks, unsigned state, int steps, std::size_t depth);
    void pause();
    void weigh(int steps, std::size_t depth);
    std::uint64_t hash_of(const std::uint64_t* errors) const;

    search_state& d_state;
    const decoder_options& d_options;
    guess_trellis d_trellis;
    const systematic_basis* d_basis = nullptr;
    std::size_t d_most_constraints;
    std::uint64_t d_nodes_per_query;
    bool d_keeps_words_apart;

    float d_scale = 1;      //!< steps to a unit of weight
    float d_least_gain = 0; //!< by which a lighter word is lighter
    float d_log_untried = 0;
    //! Guesses of fewer steps have been weighed under these constraints.
    int d_weighed = 0;
    int d_band_end = 0;
    int d_goal = 0;
    int d_worth_listing = 0;
    int d_most_flipped = 0; //!< max_soft_weight, in steps
    std::uint64_t d_nodes = 0;
    std::uint64_t d_next_pause = 0;
    std::uint64_t d_most_nodes = 0;
    bool d_gave_up = false;

    std::vector<std::uint32_t> d_path;      //!< the rank flipped at each depth
    std::vector<std::uint32_t> d_syndromes; //!< [depth][word]
    std::vector<std::uint64_t> d_errors;
    std::unordered_set<std::uint64_t> d_listed; //!< hashes, unless one word is wanted
};

} // namespace gr::gcd
