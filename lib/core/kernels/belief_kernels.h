// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

//! The steps of an LLR of 1, which sum-product takes as given.
constexpr float belief_steps_per_nat = 50;

//! Successive checks with the same number of bits.
struct check_run {
    std::size_t degree;
    std::size_t checks;
};

//! Belief propagation in 16 bits on a batch of frames, one in each lane.
struct belief_lanes {
    const std::uint32_t* members = nullptr; //!< the bits of each check in turn
    const check_run* runs = nullptr;        //!< of those checks
    std::size_t run_count = 0;
    std::size_t positions = 0;        //!< the bits of a codeword, which come first
    std::size_t bits = 0;             //!< all of them, rounded up to a multiple of 64
    std::int16_t* beliefs = nullptr;  //!< [bit][lane]; positive for bit 0
    std::int16_t* messages = nullptr; //!< [member][lane]; what the check last told it
    std::uint16_t* signs = nullptr;   //!< [bit]; a one for each lane that believes in 1
};

//! Sets of lanes have a bit for each.
struct belief_kernels {
    //! One round of layered min-sum. The \p fresh lanes start from no messages.
    void (*min_sum)(const belief_lanes& lanes, unsigned fresh);
    //! The same for sum-product, which needs the beliefs at their true scale.
    void (*sum_product)(const belief_lanes& lanes, unsigned fresh);
    //! Writes the signs. Returns those of the \p open lanes whose signs satisfy every
    //! check, with no position undecided.
    unsigned (*find_codewords)(const belief_lanes& lanes, unsigned open);
    //! Packs the signs of one lane's positions.
    void (*read_word)(std::uint64_t* word, const belief_lanes& lanes, std::size_t lane);
};

} // namespace gr::gcd
