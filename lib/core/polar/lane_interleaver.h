// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_job.h"
#include "core/polar/lane_rows.h"

// Frames come as [frame][position], and the lanes need [position][frame].
namespace gr::gcd::GCD_ISA {

using tile_row = row_of<register_bytes / sizeof(std::uint16_t)>;
constexpr std::size_t tile_side = tile_row::width;

//! Within each Span of lanes, a half of \p a and of \p b in turn, Unit lanes at a time.
template <std::size_t Half, std::size_t Unit, std::size_t Span, std::size_t... Lane>
GCD_INLINE tile_row zip_units(const tile_row& a,
                              const tile_row& b,
                              std::index_sequence<Lane...> /*lanes*/)
{
    return { { pick_lanes<(Lane / Span * Span + Half * Span / 2 +
                           Lane % Span / (2 * Unit) * Unit + Lane % Unit +
                           Lane / Unit % 2 * tile_side)...>(a.part[0], b.part[0]) } };
}

/*!
 * Transposes the rows from(0) to from(Count - 1) by log2(Count) perfect shuffles, and
 * gives each result to to(index, row).
 */
template <std::size_t Count,
          std::size_t Unit,
          std::size_t Span,
          std::size_t Done = 1,
          typename From,
          typename To>
GCD_INLINE void shuffle_rows(From from, To to)
{
    constexpr std::make_index_sequence<tile_side> all;
    tile_row rows[Count];
#pragma GCC unroll 16
    for (std::size_t at = 0; at < Count; ++at) {
        if constexpr (Done == Count) {
            to(at, from(at));
        } else if (at % 2 == 0) {
            const tile_row first = from(at / 2);
            const tile_row second = from((Count + at) / 2);
            rows[at] = zip_units<0, Unit, Span>(first, second, all);
            rows[at + 1] = zip_units<1, Unit, Span>(first, second, all);
        }
    }
    if constexpr (Done < Count) {
        shuffle_rows<Count, Unit, Span, 2 * Done>(
            [&](std::size_t at) { return rows[at]; }, to);
    }
}

//! The same for a square. Shuffles within 128 bits are the cheapest, so they do most.
template <typename From, typename To>
GCD_INLINE void transpose_square(From from, To to)
{
    tile_row rows[tile_side];
    for (std::size_t first = 0; first < tile_side; first += 8) {
        shuffle_rows<8, 1, 8>(
            [&](std::size_t at) { return from(first + at); },
            [&](std::size_t at, const tile_row& row) { rows[first + at] = row; });
    }
#pragma GCC unroll 8
    for (std::size_t first = 0; first < 8; ++first) {
        shuffle_rows<tile_side / 8, 8, tile_side>(
            [&](std::size_t at) { return rows[first + 8 * at]; },
            [&](std::size_t at, const tile_row& row) { to(first + 8 * at, row); });
    }
}

//! Up to Frames frames of \p n values, where n is at least tile_side.
template <std::size_t Frames = batch_lanes>
void transpose(std::uint16_t* to,
               const std::uint16_t* from,
               std::size_t frames,
               std::size_t n)
{
    if constexpr (Frames > 2) {
        if (frames < Frames) {
            return transpose<Frames / 2>(to, from, frames, n);
        }
    }
    for (std::size_t first = 0; first < n; first += tile_side) {
        for (std::size_t frame = 0; frame < Frames; frame += tile_side) {
            const auto load = [=](std::size_t at) {
                return tile_row::load(from + (frame + at) * n + first);
            };
            const auto store = [=](std::size_t at, const tile_row& row) {
                row.store(to + first * Frames + frame +
                          at * (Frames < tile_side ? tile_side : Frames));
            };
            if constexpr (Frames < tile_side) {
                shuffle_rows<Frames, 1, tile_side>(load, store);
            } else {
                transpose_square(load, store);
            }
        }
    }
}

//! The same from the job's bytes. Two positions travel in each lane, and then part.
inline void interleave_bytes(std::uint16_t* to, const lane_job& job)
{
    const std::int8_t* const* const bytes = job.bytes;
    const std::size_t n = job.tree->length;
    // The next batch mostly lies right after this one. For each tile that is transposed,
    // as many bytes of it are prefetched.
    const std::int8_t* ahead = bytes[batch_lanes - 1] + n;
    for (std::size_t first = 0; first < n; first += 2 * tile_side) {
        const std::int16_t* const signs = job.byte_signs + first;
        for (std::size_t frame = 0; frame < batch_lanes; frame += tile_side) {
            for (std::size_t line = 0; line < tile_side * sizeof(tile_row) / 64; ++line) {
                __builtin_prefetch(ahead);
                ahead += 64;
            }
            std::uint16_t* const rows = to + first * batch_lanes + frame;
            const auto widen = [=](std::size_t at, const tile_row& high_bytes) {
                bits_as<std::uint16_t>((as_signed(high_bytes) >> 8) * signs[at])
                    .store(rows + at * batch_lanes);
            };
            transpose_square(
                [=](std::size_t at) {
                    tile_row pairs;
                    __builtin_memcpy(&pairs, bytes[frame + at] + first, sizeof pairs);
                    return pairs;
                },
                [=](std::size_t at, const tile_row& pairs) {
                    widen(2 * at, pairs << 8);
                    widen(2 * at + 1, pairs);
                });
        }
    }
}

//! Interleaves the job's frames, and returns where they then are.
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
    if (n >= tile_side) {
        transpose(to, from, frames, n);
        return to;
    }
    for (std::size_t at = 0; at < frames * n; ++at) {
        to[at] = from[at % frames * n + at / frames];
    }
    return to;
}

} // namespace gr::gcd::GCD_ISA
