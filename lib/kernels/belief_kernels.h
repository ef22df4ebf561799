// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

//! Belief propagation on a block of frames, one in each lane.
struct belief_lanes {
    const std::uint32_t* members = nullptr; //!< the bits of each check in turn
    const std::uint32_t* ends = nullptr;    //!< of each check in members
    std::size_t checks = 0;
    float* beliefs = nullptr;  //!< [bit][lane]; positive for bit 0
    float* messages = nullptr; //!< [member][lane]; what that check last told that bit
};

struct belief_kernels {
    //! One round of layered min-sum, with each message times \p damping.
    void (*pass_messages)(const belief_lanes& lanes, float damping);
    //! Of the \p open lanes, a bit for each whose beliefs all have a sign, and satisfy
    //! every check.
    unsigned (*find_codewords)(const belief_lanes& lanes, unsigned open);
};

} // namespace gr::gcd
