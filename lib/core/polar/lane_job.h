// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/tree_node.h"

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

constexpr std::size_t narrowest_lanes = 8;
//! Short lists share this many lanes among several frames.
constexpr std::size_t batch_lanes = 32;
//! For soft output, the steps in one unit of a true LLR, which leaves a range of 255.
constexpr float steps_per_nat = 32;
//! The metric of a lane that holds no path.
constexpr std::uint16_t no_path = 0xffff;

/*!
 * \brief One run of the list decoder on 16-bit lanes.
 *
 * Each lane is one path, and a group of adjacent lanes is one frame's list. A row is one
 * value per lane. All arrays are aligned to 64 bytes.
 */
struct lane_job {
    const tree_node* tree = nullptr;
    std::size_t lanes = 0; //!< narrowest_lanes, batch_lanes, or one group

    std::size_t group = 0;     //!< 1, or a power of two from 4 up
    std::size_t list_size = 0; //!< at most group

    const std::uint16_t* crc_checks = nullptr; //!< [check][check_stride] bits of x
    std::size_t check_stride = 0;
    std::size_t check_count = 0;

    /*!
     * For frozen bits that depend on the path, each path has a register with a bit for
     * each, 16 to a row. Each leaf that is shifted or has unfrozen bits lists, in turn:
     * - how many such bits it holds; for each its row, its mask there, and the word, 16
     * bits to a value, by which it shifts the leaf's code;
     * - the first row still needed; for that and each later one, what each core bit adds.
     */
    const std::uint16_t* register_plan = nullptr;
    std::size_t register_rows = 0;
    std::uint16_t* registers = nullptr;

    /*!
     * Not null for soft output, which takes batch_lanes or more and a group from 4 up:
     * for each leaf with unfrozen bits, the constraints that have been met since the last
     * such.
     */
    const float* constraints_met = nullptr;
    //! out, for each two of batch_lanes: the mass of the paths pruned, where a metric of
    //! 0 at the last such leaf has a mass of 1.
    float* pruned = nullptr;
    //! out, for each of batch_lanes: by how much the metrics have been lowered since.
    std::uint16_t* fall_since_pruning = nullptr;

    //! In: [frame][position]. Three times that long, and two rows more; all overwritten.
    std::int16_t* channel = nullptr;
    /*!
     * In its place for batch_lanes frames under SC, of an N from 64 on: each frame's
     * bytes, and for each position a factor of 1 or -1.
     */
    const std::int8_t* const* bytes = nullptr;
    const std::int16_t* byte_signs = nullptr;
    std::uint16_t* scratch = nullptr; //!< N rows

    std::uint16_t* codewords = nullptr;  //!< out: a row for every 16 bits
    std::uint16_t* metrics = nullptr;    //!< out: a row
    std::uint16_t* crc_failed = nullptr; //!< out: a row of 0 and 1
    //! out, in each frame's first lane: how near the last path of the list came to the
    //! best, at any leaf. A lone path gives the distance of its nearest rival.
    std::uint16_t* closest = nullptr;
    //! SC need not report a rival that is this far away, or further.
    std::uint16_t far_enough = no_path;
    std::uint16_t* queries = nullptr; //!< out: a row, to be summed over the group
};

//! The searches of one instruction set.
struct lane_kernels {
    void (*search)(const lane_job& job);
    //! Takes one lane, no registers, and an N of at least 64.
    void (*search_lone_frame)(const lane_job& job);
};

} // namespace gr::gcd
