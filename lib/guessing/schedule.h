// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "guessing/search_state.h"

namespace gr::gcd {

//! One way to search a frame. The first that ends with a proof or a truncation is the
//! last.
struct search_step {
    enum class method {
        no_errors,   //!< the hard decisions are a codeword
        lone_error,  //!< one error explains them, and the distance rules out any rival
        signs,       //!< on hard input, sign_search
        own_basis,   //!< GCD on the code's own information set
        genie,       //!< the same, but only until it meets the word that was sent
        best_basis,  //!< GCD on the frame's most reliable information set
        constrained, //!< constrained_search, on that set
    };
    static constexpr std::uint64_t to_the_end = UINT64_MAX / 2;

    method how;
    std::uint64_t queries = to_the_end; //!< after these, the next step takes over
};

struct schedule {
    std::vector<search_step> steps;
    //! A word is proven once the minimum distance leaves no room for a lighter one.
    bool proves_by_distance = false;
    //! A search that ends without a proof also lists what sign_search finds.
    bool falls_back_on_signs = false;
};

//! For algorithm gcd, osd, genie and auto, with \p max_queries in all.
schedule schedule_for(const search_state& state, std::uint64_t max_queries);
std::vector<std::string> describe(const schedule& planned, const search_state& state);

} // namespace gr::gcd
