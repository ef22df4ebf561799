// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "guessing/search_state.h"

namespace gr::gcd {

//! Whether the code has so few checks that summing over all its words is quick.
bool has_small_trellis(const code& code);

//! Exact soft output, by the forward-backward sums of Bahl, Cocke, Jelinek and Raviv.
class trellis_posteriors
{
public:
    explicit trellis_posteriors(const search_state& state);

    //! For the state's frame. Returns whether every sum is within a float's range.
    bool sum_over_all_words();
    //! Sets the soft output of \p best, but leaves it wherever a sum is out of range.
    void weigh(finding& best) const;

private:
    const search_state& d_state;
    std::size_t d_states;
    std::vector<float> d_odds;
    std::vector<float> d_sums;
    volk::vector<float> d_scratch;
};

} // namespace gr::gcd
