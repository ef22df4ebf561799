// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/sparse_checks.h"
#include "core/decoding/engine.h"

namespace gr::gcd {

/*!
 * \brief Passes messages along sparse checks, for soft values of any scale.
 *
 * Min-sum is cheap and needs no scale, so it goes first. Each lane holds a frame, and
 * takes the next as soon as that ends. Sum-product loses fewer frames but needs true
 * LLRs, so a frame that min-sum leaves gets all the lanes, each with another scale.
 */
class belief_propagation
{
public:
    /*!
     * Is told of a frame that has ended. Either the job's best word satisfies the checks
     * and \p beliefs is null, or they are at the frame's scale and positive for bit 0.
     */
    using listener = std::function<void(search_job& job, const float* beliefs)>;

    belief_propagation(const sparse_checks& checks,
                       std::size_t dimension,
                       const decoder_options& options);

    //! Frames end in any order.
    void run(const engine::jobs& batch, const listener& on_end);

    std::vector<std::string> steps() const;

private:
    belief_lanes lanes();
    void run_across_frames(const engine::jobs& batch, const listener& on_end);
    //! Returns whether it solved the frame. If not, it fills d_mean_beliefs.
    bool run_across_scales(search_job& job);
    void take_lightest(search_job& job, unsigned solved);
    void quantize_at_one_scale(const received_frame& frame);
    //! In steps for a soft value of 1. Sum-product is slow there, but seldom misled.
    float lowest_scale_for(const received_frame& frame) const;
    //! Fills d_quantized, and returns how many values are well resolved there.
    int quantize(const received_frame& frame, float scale);
    void fill_lane(std::size_t lane);

    const kernel_set& d_kernels;
    const std::size_t d_positions;
    const std::size_t d_bits;
    const std::size_t d_dimension;
    const bool d_suits_min_sum; //!< if not, sum-product takes its place
    std::vector<std::uint32_t> d_members;
    std::vector<check_run> d_runs;
    const std::vector<float> d_signs_of_input;

    engine::jobs d_unsolved;
    volk::vector<std::int16_t> d_quantized;
    volk::vector<std::int16_t> d_beliefs;
    volk::vector<std::int16_t> d_messages;
    volk::vector<std::uint16_t> d_signs;
    std::vector<std::uint64_t> d_word;
    std::vector<float> d_mean_beliefs;
};

} // namespace gr::gcd
