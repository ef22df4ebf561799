// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "polar/lane_job.h"
#include "polar/lane_rows.h"

namespace gr::gcd::GCD_ISA {

using tile_row = row_of<register_bytes / sizeof(std::uint16_t)>;

//! Perfect shuffles, of which log2(Frames) transpose a register of each frame.
template <std::size_t Frames, std::size_t Done = 1>
GCD_INLINE void shuffle_tile(tile_row* to, const tile_row* from, std::size_t stride)
{
    constexpr std::make_index_sequence<tile_row::width> all;
    tile_row own[Frames];
    tile_row* const next = 2 * Done == Frames ? to : own;
#pragma GCC unroll 16
    for (std::size_t at = 0; at < Frames / 2; ++at) {
        const auto first = from[at * stride].part[0];
        const auto second = from[(Frames / 2 + at) * stride].part[0];
        next[2 * at] = { { zip<0>(first, second, all) } };
        next[2 * at + 1] = { { zip<tile_row::width / 2>(first, second, all) } };
    }
    if constexpr (2 * Done < Frames) {
        shuffle_tile<Frames, 2 * Done>(to, own, 1);
    }
}

template <std::size_t Frames = batch_lanes>
void transpose(tile_row* to, const tile_row* from, std::size_t frames, std::size_t tiles)
{
    if constexpr (Frames > 2) {
        if (frames < Frames) {
            return transpose<Frames / 2>(to, from, frames, tiles);
        }
    }
    for (std::size_t tile = 0; tile < tiles; ++tile) {
        shuffle_tile<Frames>(to + tile * Frames, from + tile, tiles);
    }
}

//! Turns the job's [frame][position] into [position][frame], and returns where that is.
inline std::uint16_t* interleave_frames(const lane_job& job, std::size_t frames)
{
    const std::size_t n = job.tree->length;
    auto* const from = reinterpret_cast<std::uint16_t*>(job.channel);
    std::uint16_t* const to = from + frames * n;
    if (frames == 1) {
        return from;
    }
    if (n >= tile_row::width) {
        transpose(reinterpret_cast<tile_row*>(to),
                  reinterpret_cast<const tile_row*>(from),
                  frames,
                  n / tile_row::width);
        return to;
    }
    for (std::size_t at = 0; at < frames * n; ++at) {
        to[at] = from[at % frames * n + at / frames];
    }
    return to;
}

} // namespace gr::gcd::GCD_ISA
