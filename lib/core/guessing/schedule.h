// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"

namespace gr::gcd {

//! One way to search a frame. A proof or a truncation skips the steps after it.
struct search_step {
    enum class method {
        no_errors,
        lone_error,
        signs,
        own_basis,
        genie,
        best_basis,
        constrained
    };
    static constexpr std::uint64_t to_the_end = UINT64_MAX / 2;

    method how;
    std::string text;                   //!< for decoder::plan()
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

} // namespace gr::gcd
