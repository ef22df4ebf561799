// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/linear_code.h"
#include "core/decoding/soft_output.h"
#include "core/guessing/candidate_list.h"
#include "core/guessing/systematic_basis.h"
#include "core/guessing/truncation.h"

#include <gnuradio/gcd/decoder_options.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gcd {

//! Payload bits up to which exhaustive search keeps every codeword for soft output.
constexpr std::size_t exactly_weighed_dimension = 8;
//! In nats. Soft output looks for rivals down to 6e-6 of the winner's probability.
constexpr float rival_margin = 12;

//! From so many checks on, searches are long: they repay more lanes, and a query on the
//! way to the constrained search seldom ends them. Empirical, as in schedule.cc.
constexpr std::size_t checks_of_a_wide_code = 48;

//! Narrowing the budget takes about as long as so many queries.
constexpr std::uint64_t queries_before_narrowing = 8;

//! One frame, and what a search has found out about it.
struct search_state {
    search_state(std::shared_ptr<const linear_code> shared_code,
                 const decoder_options& resolved,
                 const stop_check& user_stop);

    //! Takes in a frame and forgets the last one.
    void load(const received_frame& next, const budget& allowed);
    //! Takes the budget's bound on the rank into heaviest, unless that is done.
    void narrow_budget();
    //! Lists a pattern below list.bound(). Returns its zeroed words, to be filled.
    std::uint64_t* admit(float weight)
    {
        if (options.soft_output) {
            unlisted_mass.add(list.bound());
        }
        return list.insert(weight);
    }
    //! Lists \p errors from outside the search, if they are light enough.
    void offer_unless_listed(const std::uint64_t* errors);
    //! Fills order, with the least reliable position first, unless that is done.
    void sort_positions();
    //! Of the frame's positions.
    std::size_t count_lighter_than(float weight) const;
    //! Lists the codeword that has the information positions as received.
    void fall_back();
    //! Whether no word of use was found, or can come of guesses from \p weight on.
    bool is_hopeless(float weight)
    {
        if (queries >= queries_before_narrowing) {
            narrow_budget();
        }
        return weight > heaviest && list.lightest() > heaviest;
    }
    //! Whether only the lightest codeword matters.
    bool wants_one() const { return options.list_size == 1U && !options.soft_output; }
    //! No guess of this weight or more can change the result.
    float stopping_bound() const
    {
        return options.soft_output && options.list_size == 1U
                   ? std::min(list.bound(), list.lightest() + rival_margin)
                   : list.bound();
    }
    //! For soft output: what unlisted_mass would be with no search, were the code random.
    double cost_of_all_codewords() const;
    //! For soft output: the probability of the guesses that \p rules did not see.
    void add_untried(const truncation& rules);

    const std::shared_ptr<const linear_code> code;
    const reduced_matrix parity_check;
    const guarantee promised;
    const decoder_options options;
    const kernel_set& kernels;
    const stop_check& stop;
    const std::size_t n;
    const std::size_t words; //!< of a packed codeword

    const received_frame* frame = nullptr;
    const float* weights = nullptr; //!< the frame's
    systematic_basis basis;         //!< the code's own, with this frame's syndrome
    std::vector<std::uint32_t> order;
    bool is_sorted = false;

    float heaviest = no_bound; //!< of the job's budget
    budget unapplied{};        //!< its bound on the rank, until narrow_budget()
    candidate_list list;
    std::uint64_t queries = 0;
    bool exact = false;
    //! For soft output: exp(-soft weight) over the codewords not listed, tried or not.
    probability_sum unlisted_mass;
};

//! The most queries that fit the memory limit, with a syndrome kept for each.
std::uint64_t queries_in_memory(const systematic_basis& basis);

} // namespace gr::gcd
