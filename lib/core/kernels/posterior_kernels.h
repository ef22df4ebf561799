// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

//! A frame that frame_kernels::split() has taken apart.
struct split_frame {
    const float* weights;
    const std::uint64_t* hard;
    std::size_t length;
    int positive_means;
};

//! Codewords that a search found. A cost is minus the logarithm of a probability.
struct weighed_words {
    const std::uint64_t* words; //!< packed, one after the other
    const float* costs;
    std::size_t count;
    float unlisted_cost; //!< of all other codewords together; finite
};

/*!
 * \brief A code's trellis of syndromes, with only the states that some codeword passes.
 *
 * A node is the vector of 16 states that differ in the last four checks. There is a
 * section of nodes before each bit, and one after the last. Node 0 of each holds zeros.
 */
struct code_trellis {
    //! For a bit of 0 and of 1, the neighbouring section's node that it joins this one
    //! to.
    struct node {
        std::uint16_t before[2];
        std::uint16_t after[2];
    };

    const std::uint32_t* order; //!< the position of each bit in the frame
    const node* nodes;
    const std::uint32_t* sections; //!< where each begins in the nodes, and the last ends
    const std::uint8_t* within;    //!< each bit's column in those four checks
    float* forward;                //!< a zeroed vector for each node
    float* backward;               //!< twice as many zeroed vectors as a section can have
    std::size_t widest;            //!< that many
    float* bitwise;                //!< four rows of the length, in whole vectors
};

//! What the sums on a trellis say of a frame.
struct trellis_sums {
    float log_mass; //!< of all codewords; NaN below a float's range
    //! Of the chances that each bit of the chosen word is wrong.
    float likeliest_bit_error;
    float expected_bit_errors;
    bool has_every_llr;
};

//! A-posteriori LLRs, in whole vectors. docs/soft-output.md derives them.
struct posterior_kernels {
    //! The bits of the codewords not \p listed are taken to follow the channel alone.
    void (*weigh_bits)(float* llrs,
                       const split_frame& frame,
                       const weighed_words& listed);
    //! Exactly. An LLR whose sums are below a float's range is NaN.
    trellis_sums (*sum_trellis)(float* llrs,
                                const split_frame& frame,
                                const code_trellis& trellis,
                                const std::uint64_t* chosen);
};

} // namespace gr::gcd
