// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/lane_job.h"
#include "core/polar/lane_rows.h"

// Successive cancellation of one frame, with its positions side by side in the lanes. It
// decides exactly as lane_list does for a list of one. A decided bit is 0 or 0xffff.
// A node shorter than a register stays in one, repeated to fill it: each step waits for
// the last, and would otherwise wait for memory too.
namespace gr::gcd::GCD_ISA {
namespace {

constexpr std::size_t width = register_bytes / sizeof(std::uint16_t);
using row = row_of<width>;

class lone_walk
{
public:
    explicit lone_walk(const lane_job& job) : d_job(job) {}

    void run()
    {
        const std::size_t n = d_job.tree->length;
        visit(d_job.tree,
              reinterpret_cast<row*>(d_job.channel),
              reinterpret_cast<row*>(d_job.scratch));
        auto* const words = reinterpret_cast<packed*>(d_job.codewords);
        for (std::size_t word = 0; word < n / 64; ++word) {
            words[word] = pack_signs(d_job.scratch + 64 * word);
        }
        std::uint32_t failed = 0;
        for (std::size_t check = 0; check < d_job.check_count; ++check) {
            const auto* const masks = reinterpret_cast<const packed*>(
                d_job.crc_checks + check * d_job.check_stride);
            std::uint64_t sum = 0;
            for (std::size_t word = 0; word < n / 64; ++word) {
                sum ^= masks[word] & words[word];
            }
            failed |= __builtin_parityll(sum);
        }
        *d_job.crc_failed = failed;
        *d_job.metrics = 0;
        *d_job.closest = d_closest;
        *d_job.queries = d_leaves;
    }

private:
    using packed __attribute__((may_alias, aligned(2))) = std::uint64_t;

    //! A node of several registers. Its children's LLRs follow its own.
    void visit(const tree_node* node, row* llrs, row* bits)
    {
        const std::size_t half = node->length / width / 2;
        if (node->right == 0) {
            return decide<width>(*node, llrs, bits, 2 * half);
        }
        row* const child = llrs + 2 * half;
        if (node[1].dimension == 0) {
            descend(node + node->right, child, bits + half, half, [=](std::size_t at) {
                return add_llrs(llrs[at], llrs[half + at]);
            });
            for (std::size_t at = 0; at < half; ++at) {
                bits[at] = bits[half + at];
            }
            return;
        }
        descend(node + 1, child, bits, half, [=](std::size_t at) {
            return f(llrs[at], llrs[half + at]);
        });
        descend(node + node->right, child, bits + half, half, [=](std::size_t at) {
            return g(llrs[at], llrs[half + at], bits[at]);
        });
        for (std::size_t at = 0; at < half; ++at) {
            bits[at] = bits[at] ^ bits[half + at];
        }
    }

    //! Visits a child of \p count registers, whose LLRs \p make gives.
    template <typename Make>
    GCD_INLINE void
    descend(const tree_node* node, row* llrs, row* bits, std::size_t count, Make make)
    {
        if (count == 1) {
            *bits = visit_short<width>(node, make(0));
            return;
        }
        for (std::size_t at = 0; at < count; ++at) {
            llrs[at] = make(at);
        }
        visit(node, llrs, bits);
    }

    template <std::size_t Length>
    __attribute__((noinline)) row visit_short(const tree_node* node, row llrs)
    {
        if constexpr (Length > 1) {
            if (node->right != 0) {
                constexpr std::size_t half = Length / 2;
                const row other = swap_lanes<half>(llrs);
                if (node[1].dimension == 0) {
                    return visit_short<half>(node + node->right, add_llrs(llrs, other));
                }
                const row left = visit_short<half>(node + 1, f(llrs, other));
                const row right = visit_short<half>(
                    node + node->right,
                    g(blend<half>(other, llrs), blend<half>(llrs, other), left));
                return right ^ blend<half>(row::all(0), left);
            }
        }
        row bits;
        decide<Length>(*node, &llrs, &bits, 1);
        return bits;
    }

    //! A leaf of \p count times Length positions.
    template <std::size_t Length>
    GCD_INLINE void
    decide(const tree_node& leaf, const row* llrs, row* bits, std::size_t count)
    {
        if (leaf.core_length == count * Length) {
            return decide_core<Length>(leaf, llrs, bits, count, Length);
        }
        row word = row::all(0);
        if (leaf.dimension > 0) {
            const row core = sum_copies<Length>(llrs, count, leaf.core_length);
            decide_core<4>(leaf, &core, &word, 1, leaf.core_length);
        }
        for (std::size_t at = 0; at < count; ++at) {
            bits[at] = word;
        }
    }

    template <std::size_t Length>
    static GCD_INLINE row sum_copies(const row* llrs,
                                     std::size_t count,
                                     std::size_t period)
    {
        row zero = cost_of_zero(llrs[0]);
        row one = cost_of_one(llrs[0]);
        for (std::size_t at = 1; at < count; ++at) {
            zero = add_costs(zero, cost_of_zero(llrs[at]));
            one = add_costs(one, cost_of_one(llrs[at]));
        }
        zero = reduce_lanes<Length>(zero, Length, period, add_costs<row>);
        one = reduce_lanes<Length>(one, Length, period, add_costs<row>);
        const row either = min(zero, one);
        return min(one - either, row::all(0x7fff)) - min(zero - either, row::all(0x7fff));
    }

    //! Each of the \p count registers holds \p length positions.
    template <std::size_t Longest>
    GCD_INLINE void decide_core(const tree_node& leaf,
                                const row* llrs,
                                row* bits,
                                std::size_t count,
                                std::size_t length)
    {
        ++d_leaves;
        row odd = row::all(0);
        row least = row::all(0xffff);
        for (std::size_t at = 0; at < count; ++at) {
            bits[at] = signs_of(llrs[at]);
            odd = odd ^ bits[at];
            least = min(least, magnitude(llrs[at]));
        }
        odd = leaf.parity_checks == 0
                  ? row::all(0)
                  : reduce_lanes<Longest>(
                        odd, length, leaf.parity_checks, [](const row& a, const row& b) {
                            return a ^ b;
                        });
        // Most leaves are plain: their checks hold, and no value is near 0.
        if (any_below(least, odd | d_job.far_enough)) {
            mend<Longest>(leaf, llrs, bits, count, length, odd);
        }
    }

    //! Makes the \p odd checks hold, and notes how near the next best word is.
    template <std::size_t Longest>
    GCD_INLINE void mend(const tree_node& leaf,
                         const row* llrs,
                         row* bits,
                         std::size_t count,
                         std::size_t length,
                         const row& odd)
    {
        const std::uint16_t position_bits = bits_for_positions(leaf.core_length);
        const auto key = [&](std::size_t at) {
            return min(magnitude(llrs[at]), row::all(0xffffU >> position_bits))
                       << position_bits |
                   ((row::iota() & (length - 1)) + at * width);
        };
        // Keys below the floor wrap around to the top.
        const auto least_from = [&](const row& floor) {
            row least = key(0) - floor;
            for (std::size_t at = 1; at < count; ++at) {
                least = min(least, key(at) - floor);
            }
            return reduce_lanes<Longest>(least, length, leaf.parity_checks, min<row>) +
                   floor;
        };
        const row least = least_from(row::all(0));
        row rival = least >> position_bits;
        if (leaf.parity_checks > 0) {
            for (std::size_t at = 0; at < count; ++at) {
                bits[at] = if_less(least, key(at), bits[at], bits[at] ^ odd);
            }
            rival = (least_from(least + 1) >> position_bits) +
                    if_set(odd, row::all(0) - rival, rival);
        }
        const unsigned nearest = min(rival, swap_lanes<1>(rival)).first();
        d_closest = nearest < d_closest ? nearest : d_closest;
    }

    const lane_job& d_job;
    unsigned d_closest = no_path;
    unsigned d_leaves = 0;
};

} // namespace

void search_lone_frame(const lane_job& job) { lone_walk(job).run(); }

} // namespace gr::gcd::GCD_ISA
