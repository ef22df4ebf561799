// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/lane_interleaver.h"
#include "core/polar/lane_leaves.h"
#include "core/polar/lane_registers.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! Up to this length, the right path's metric cannot reach no_path.
constexpr std::size_t longest_unnormalized = 1024;

/*!
 * The walk over the pruned tree. LLRs are rows, so f and g fill the registers at every
 * depth. No path is ever copied: a node returns the lane that each survivor came from,
 * and its parent applies that permutation while it computes g. For Soft output, f and the
 * metrics are those of probabilities.
 */
template <std::size_t Lanes, std::size_t MaxGroup, bool Soft = false>
class lane_walk
{
public:
    using row = row_of<Lanes>;
    using values = typename strip<Lanes>::values;

    explicit lane_walk(const lane_job& job)
        : d_list(job),
          d_registers(job),
          d_frame_of_lane(values::iota() >> __builtin_ctzll(job.group)),
          d_job(job),
          d_frames(Lanes / job.group),
          d_normalizes(MaxGroup > 1 && job.tree->length > longest_unnormalized)
    {
    }

    void run()
    {
        row* const bits = reinterpret_cast<row*>(d_job.codewords);
        std::uint16_t* const llrs = interleave_frames(d_job, d_frames);
        if constexpr (MaxGroup == 1) { // a value for each frame is a row already
            visit(d_job.tree, reinterpret_cast<row*>(llrs), bits);
        } else {
            visit_shared(d_job.tree, llrs, bits);
        }
        d_list.metrics().store(d_job.metrics);
        d_list.closest().store(d_job.closest);
        d_list.queries().store(d_job.queries);
        check_crc(bits).store(d_job.crc_failed);
        if constexpr (Soft) {
            d_list.pruned().store(d_job);
        }
    }

private:
    //! The rows of a lone short list share a register, where a node has enough of them.
    static constexpr std::size_t side_by_side = Lanes == narrowest_lanes && MaxGroup > 1
                                                    ? register_bytes / sizeof(row)
                                                    : 1;
    using rows = row_of<values::size * side_by_side>;

    static GCD_INLINE rows rows_at(const row* first) { return rows::load(first->data()); }

    static GCD_INLINE rows repeated(const values& one)
    {
        if constexpr (side_by_side == 1) {
            return one;
        } else {
            return { { repeat_eight<typename rows::register_type>(one.data()) } };
        }
    }

    static GCD_INLINE bool fills_registers(std::size_t half)
    {
        return side_by_side > 1 && half >= 2 * side_by_side;
    }

    //! Gives a position of [position][frame] \p llrs, in each frame's lanes of a strip.
    GCD_INLINE auto spread(const std::uint16_t* llrs) const
    {
        return
            [llrs, frames = d_frames, frame_of_lane = d_frame_of_lane](std::size_t at) {
                return MaxGroup > 8 && frames == 1
                           ? values::all(llrs[at])
                           : pick_from_eight(llrs + at * frames, frame_of_lane);
            };
    }

    /*!
     * A node that no unfrozen bit precedes. Each frame still has a single path, so its
     * LLRs are [position][frame], and its children's follow them in memory.
     */
    void visit_shared(const tree_node* node, std::uint16_t* llrs, row* bits)
    {
        row* const own = reinterpret_cast<row*>(d_job.scratch);
        if (node->right == 0) {
            const auto position = spread(llrs);
            for (std::size_t at = 0; at < node->length; ++at) {
                for (const strip<Lanes> paths : strips<Lanes>()) {
                    paths.set(own[at], position(at));
                }
            }
            visit(node, own, bits);
            return;
        }
        const std::size_t half = node->length / 2;
        const std::size_t count = half * d_frames;
        std::uint16_t* const child = llrs + 2 * count;
        row* const right_bits = bits + half / 16;
        row left_word = row::all(0);
        row* const left_bits = half < 16 ? &left_word : bits;

        if (node[1].dimension == 0) {
            // Its cost would be the same for every path to come.
            for (std::size_t at = 0; at < count; at += rows::size) {
                add_llrs(rows::load(llrs + at), rows::load(llrs + count + at))
                    .store(child + at);
            }
            visit_shared(node + node->right, child, right_bits);
            return repeat(bits, half);
        }
        for (std::size_t at = 0; at < count; at += rows::size) {
            f_for<Soft>(rows::load(llrs + at), rows::load(llrs + count + at))
                .store(child + at);
        }
        visit_shared(node + 1, child, left_bits);
        if (fills_registers(half)) {
            const rows index = rows::iota() >> __builtin_ctzll(d_job.group);
            compute_g<rows>(
                {}, own, left_bits, half, [=, frames = d_frames](std::size_t at) {
                    return pick_from_eight(llrs + at * frames, index);
                });
        } else {
            for (const strip<Lanes> paths : strips<Lanes>()) {
                compute_g<values>(paths, own, left_bits, half, spread(llrs));
            }
        }
        combine(bits, left_bits, half, visit(node + node->right, own, right_bits));
    }

    /*!
     * Any later node. Its left child's LLRs follow its own in memory. Its right child's
     * overwrite them, which keeps a long code's rows in the nearest cache.
     */
    row visit(const tree_node* node, row* llrs, row* bits)
    {
        if (node->right == 0) {
            return d_registers.serve(*node) ? visit_coset(*node, llrs, bits)
                                            : visit_leaf(*node, llrs, bits);
        }
        const std::size_t half = node->length / 2;
        row* const child = llrs + 2 * half;
        row* const right_bits = bits + half / 16;

        if (node[1].dimension == 0 && !node[1].shifted &&
            (node[1].right == 0 || MaxGroup == 1)) {
            charge(half, [=](strip<Lanes> paths, std::size_t at) {
                const values a = paths.of(llrs[at]);
                const values b = paths.of(llrs[half + at]);
                paths.set(llrs[at], add_llrs(a, b));
                return MaxGroup == 1 ? values::all(0)
                                     : cost_of_freezing(f_for<Soft>(a, b));
            });
            const row origin = visit(node + node->right, llrs, right_bits);
            repeat(bits, half);
            return origin;
        }

        const bool wide = fills_registers(half);
        if (wide) {
            compute_f<rows>(child, llrs, half);
        } else {
            compute_f<values>(child, llrs, half);
        }
        row left_word;
        row* const left_bits = half < 16 ? &left_word : bits;
        const row left_origin = visit(node + 1, child, left_bits);
        // With several strips, a later one may still need any lane of a row.
        row* const right = Lanes > batch_lanes ? child : llrs;
        for (const strip<Lanes> paths : strips<Lanes>()) {
            const values origins = paths.of(left_origin);
            if constexpr (side_by_side > 1) {
                if (wide) {
                    compute_g<rows>(paths,
                                    right,
                                    left_bits,
                                    half,
                                    [=, all = repeated(origins)](std::size_t at) {
                                        return permute<MaxGroup>(rows_at(llrs + at), all);
                                    });
                    continue;
                }
            }
            compute_g<values>(paths, right, left_bits, half, [=](std::size_t at) {
                return permute<MaxGroup>(llrs[at], origins);
            });
        }
        const row right_origin = visit(node + node->right, right, right_bits);
        combine(bits, left_bits, half, right_origin);
        return permute<MaxGroup>(left_origin, right_origin);
    }

    __attribute__((noinline)) row visit_coset(const tree_node& leaf, row* llrs, row* bits)
    {
        d_registers.enter(leaf, llrs);
        const row origin = visit_leaf(leaf, llrs, bits);
        d_registers.leave(leaf, bits, origin);
        return origin;
    }

    GCD_INLINE row visit_leaf(const tree_node& leaf, row* llrs, row* bits)
    {
        if (leaf.dimension == 0) {
            charge(leaf.length, [=](strip<Lanes> paths, std::size_t at) {
                paths.set(bits[at / 16], values::all(0));
                return cost_of_freezing(paths.of(llrs[at]));
            });
            return row::iota();
        }
        if constexpr (Soft) {
            charge(leaf.length, [=](strip<Lanes> paths, std::size_t at) {
                return correction(paths.of(llrs[at]));
            });
        } else if (d_normalizes) {
            d_list.normalize_metrics();
        }
        return d_list.extend(leaf, llrs, bits);
    }

    static GCD_INLINE values cost_of_freezing(const values& llr)
    {
        if constexpr (Soft) {
            return cost_of_zero(llr) + correction(llr);
        } else {
            return cost_of_zero(llr);
        }
    }

    //! Charges each path the sum of cost(strip, position) over \p length positions.
    template <typename Cost>
    GCD_INLINE void charge(std::size_t length, Cost cost)
    {
        if (d_normalizes) {
            d_list.normalize_metrics();
        }
        for (const strip<Lanes> paths : strips<Lanes>()) {
            values sum = values::all(0);
            for (std::size_t at = 0; at < length; ++at) {
                sum = add_costs(sum, cost(paths, at));
            }
            d_list.charge(paths, sum);
        }
    }

    template <typename Rows>
    static GCD_INLINE void compute_f(row* child, const row* llrs, std::size_t half)
    {
        const std::uint16_t* const a = llrs[0].data();
        const std::uint16_t* const b = llrs[half].data();
#pragma GCC unroll 4
        for (std::size_t at = 0; at < half * Lanes; at += Rows::size) {
            f_for<Soft>(Rows::load(a + at), Rows::load(b + at)).store(child->data() + at);
        }
    }

    //! Each call of \p parent gives one strip of a row, or several rows side by side.
    template <typename Rows, typename Parent>
    static GCD_INLINE void compute_g(strip<Lanes> paths,
                                     row* child,
                                     const row* left_bits,
                                     std::size_t half,
                                     Parent parent)
    {
        constexpr std::size_t step = Rows::size / values::size;
        for (std::size_t first = 0; first < half; first += 16) {
            Rows word;
            Rows bit = Rows::all(1);
            if constexpr (step == 1) {
                word = paths.of(left_bits[first / 16]);
            } else {
                word = repeated(left_bits[first / 16]);
                bit = bit_at(Rows::iota() >> 3);
            }
            const std::size_t end = half < 16 ? half : first + 16;
#pragma GCC unroll 4
            for (std::size_t at = first; at < end; at += step) {
                g(parent(at), parent(half + at), word & bit)
                    .store(child[at].data() + paths.first);
                bit = step == 1 ? bit + bit : bit << step;
            }
        }
    }

    //! (left + right, right), where the right child has already written its bits.
    static GCD_INLINE void
    combine(row* bits, const row* left_bits, std::size_t half, const row& origin)
    {
        if (half < 16) {
            bits[0] = (permute<MaxGroup>(left_bits[0], origin) ^ bits[0]) | bits[0]
                                                                                << half;
        }
        for (std::size_t word = 0; word < half / 16; ++word) {
            bits[word] = permute<MaxGroup>(bits[word], origin) ^ bits[half / 16 + word];
        }
    }

    //! The same after a left child of zeros.
    static GCD_INLINE void repeat(row* bits, std::size_t half)
    {
        if (half < 16) {
            bits[0] = bits[0] | bits[0] << half;
        }
        for (std::size_t word = 0; word < half / 16; ++word) {
            bits[word] = bits[half / 16 + word];
        }
    }

    row check_crc(const row* bits) const
    {
        const std::size_t words = (d_job.tree->length + 15) / 16;
        row failed = row::all(0);
        for (std::size_t check = 0; check < d_job.check_count; ++check) {
            const std::uint16_t* const masks =
                d_job.crc_checks + check * d_job.check_stride;
            row sum = row::all(0);
            std::size_t word = 0;
            if constexpr (side_by_side > 1) {
                rows sums = rows::all(0);
                for (; word + 8 <= words; word += side_by_side) {
                    sums = sums ^ (rows_at(bits + word) &
                                   pick_from_eight(masks + word, rows::iota() >> 3));
                }
                row parts[side_by_side];
                sums.store(parts[0].data());
                for (const row& part : parts) {
                    sum = sum ^ part;
                }
            }
#pragma GCC unroll 4
            for (; word < words; ++word) {
                sum = sum ^ (bits[word] & masks[word]);
            }
            sum = sum ^ sum >> 8;
            sum = sum ^ sum >> 4;
            sum = sum ^ sum >> 2;
            failed = failed | (sum ^ sum >> 1);
        }
        return failed & 1;
    }

    lane_list<Lanes, MaxGroup, Soft> d_list;
    lane_registers<Lanes, MaxGroup> d_registers;
    values d_frame_of_lane;
    const lane_job& d_job;
    std::size_t d_frames;
    bool d_normalizes;
};

//! Picks the instance whose lanes are all one group's, or one of two groups of 16.
template <std::size_t Lanes, bool Soft>
void search_wide(const lane_job& job)
{
    if constexpr (Lanes < 256) {
        if (job.lanes > Lanes) {
            return search_wide<2 * Lanes, Soft>(job);
        }
    }
    lane_walk<Lanes, Lanes, Soft>(job).run();
}

template <std::size_t MaxGroup>
void search_short(const lane_job& job)
{
    if (job.lanes == narrowest_lanes) {
        lane_walk<narrowest_lanes, MaxGroup>(job).run();
    } else {
        lane_walk<batch_lanes, MaxGroup>(job).run();
    }
}

} // namespace

void search_lanes(const lane_job& job)
{
    if (job.constraints_met != nullptr && job.group <= 8) {
        lane_walk<batch_lanes, 8, true>(job).run();
    } else if (job.constraints_met != nullptr) {
        search_wide<batch_lanes, true>(job);
    } else if (job.group == 1) {
        search_short<1>(job);
    } else if (job.group <= 8) {
        search_short<8>(job);
    } else {
        search_wide<16, false>(job);
    }
}

} // namespace gr::gcd::GCD_ISA
