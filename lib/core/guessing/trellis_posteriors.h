// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"

namespace gr::gcd {

//! Whether the code has so few states that summing over all its words is quick.
bool has_small_trellis(const linear_code& code);

//! Exact soft output, by the forward-backward sums of Bahl, Cocke, Jelinek and Raviv.
class trellis_posteriors
{
public:
    explicit trellis_posteriors(const gf2_matrix& parity_check);

    //! For the \p job's frame and best word. Returns whether every sum is within a
    //! float's range.
    bool sum_over_all_words(const search_job& job);
    //! Sets the soft output of that job, but leaves it wherever a sum is out of range.
    void weigh(search_job& job) const;

private:
    std::vector<std::uint32_t> d_order;
    std::vector<code_trellis::node> d_nodes;
    std::vector<std::uint32_t> d_sections;
    std::vector<std::uint8_t> d_within;
    std::size_t d_widest;
    volk::vector<float> d_forward;
    volk::vector<float> d_backward;
    volk::vector<float> d_bitwise;
    std::vector<float> d_llrs;
    trellis_sums d_sums{};
};

} // namespace gr::gcd
