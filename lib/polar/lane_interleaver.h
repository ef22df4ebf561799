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

//! The same from the job's bytes, which are transposed before they are widened.
inline void interleave_bytes(std::uint16_t* to, const lane_job& job)
{
    constexpr std::size_t side = 16;
    using bytes = register_of<std::int8_t, side>::type;
    using half = register_of<std::int16_t, side / 2>::type;
    constexpr std::make_index_sequence<side> all;
    for (std::size_t first = 0; first < job.tree->length; first += side) {
        for (std::size_t frame = 0; frame < batch_lanes; frame += side) {
            bytes tile[side];
            // Of the frames that follow, if there are any: as many lines as a tile has.
            for (std::size_t line = 0; line < 4; ++line) {
                __builtin_prefetch(job.bytes[batch_lanes - 1] + job.tree->length +
                                   first * batch_lanes + frame * side + 64 * line);
            }
            for (std::size_t at = 0; at < side; ++at) {
                __builtin_memcpy(&tile[at], job.bytes[frame + at] + first, side);
            }
#pragma GCC unroll 4
            for (std::size_t done = 1; done < side; done *= 2) {
                bytes shuffled[side];
                for (std::size_t at = 0; at < side / 2; ++at) {
                    shuffled[2 * at] = zip<0>(tile[at], tile[side / 2 + at], all);
                    shuffled[2 * at + 1] =
                        zip<side / 2>(tile[at], tile[side / 2 + at], all);
                }
                for (std::size_t at = 0; at < side; ++at) {
                    tile[at] = shuffled[at];
                }
            }
            for (std::size_t at = 0; at < side; ++at) {
                const std::int16_t sign = job.byte_signs[first + at];
                const half widened[] = {
                    (half(zip<0>(tile[at], tile[at], all)) >> 8) * sign,
                    (half(zip<side / 2>(tile[at], tile[at], all)) >> 8) * sign
                };
                std::uint16_t* const row = to + (first + at) * batch_lanes + frame;
                __builtin_memcpy(row, &widened[0], sizeof(half));
                __builtin_memcpy(row + side / 2, &widened[1], sizeof(half));
            }
        }
    }
}

//! Turns the job's [frame][position] into [position][frame], and returns where that is.
inline std::uint16_t* interleave_frames(const lane_job& job, std::size_t frames)
{
    const std::size_t n = job.tree->length;
    auto* const from = reinterpret_cast<std::uint16_t*>(job.channel);
    std::uint16_t* const to = from + frames * n;
    if (job.bytes != nullptr) {
        interleave_bytes(from, job);
        return from;
    }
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
