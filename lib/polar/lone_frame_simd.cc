// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/kernel_set.h"
#include "polar/lane_job.h"
#include "polar/lane_rows.h"

// Successive cancellation of one frame, with its positions side by side in the lanes. It
// decides exactly as lane_list does for a list of one. A decided bit is 0 or 0xffff.
namespace gr::gcd::GCD_ISA {
namespace {

using value = std::uint16_t;
constexpr std::size_t widest = 32;

//! Count values, in a row that has room for them.
template <std::size_t Count>
struct piece {
    using row = row_of<(Count < 8 ? 8 : Count)>;

    static GCD_INLINE row load(const value* values)
    {
        if constexpr (Count >= 8) {
            return row::load(values);
        } else {
            std::uint64_t few = 0;
            __builtin_memcpy(&few, values, Count * sizeof(value));
            return { { typename row::register_type(
                register_of<std::uint64_t, 2>::type{ few, 0 }) } };
        }
    }

    static GCD_INLINE void store(value* values, const row& from)
    {
        if constexpr (Count >= 8) {
            from.store(values);
        } else {
            const std::uint64_t few =
                register_of<std::uint64_t, 2>::type(from.part[0])[0];
            __builtin_memcpy(values, &few, Count * sizeof(value));
        }
    }
};

//! Combines the lanes of equal index modulo \p period, which is 1, 2 or 4.
template <typename Row, typename Combine, std::size_t Stride = Row::width* Row::parts / 2>
GCD_INLINE Row fold_to(const Row& values, std::size_t period, Combine combine)
{
    if constexpr (Stride == 0) {
        return values;
    } else {
        return fold_to<Row, Combine, Stride / 2>(
            Stride >= 4 || Stride >= period ? combine(values, swap_lanes<Stride>(values))
                                            : values,
            period,
            combine);
    }
}

class lone_walk
{
public:
    explicit lone_walk(const lane_job& job) : d_job(job) {}

    void run()
    {
        const std::size_t n = d_job.tree->length;
        visit_any<widest>(
            d_job.tree, reinterpret_cast<value*>(d_job.channel), d_job.scratch);
        std::uint32_t failed = 0;
        for (std::size_t first = 0; first < n; first += 64) {
            std::uint8_t bytes[64];
            for (std::size_t at = 0; at < 64; ++at) {
                bytes[at] = static_cast<std::uint8_t>(d_job.scratch[first + at]);
            }
            const std::uint64_t word = pack_word(bytes);
            __builtin_memcpy(d_job.codewords + first / 16, &word, sizeof word);
        }
        for (std::size_t check = 0; check < d_job.check_count; ++check) {
            const auto* const masks = reinterpret_cast<const packed*>(
                d_job.crc_checks + check * d_job.check_stride);
            const auto* const words = reinterpret_cast<const packed*>(d_job.codewords);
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

    //! A node of 2 * Half positions, or of any more if Half is the widest.
    template <std::size_t Half>
    void visit(const tree_node* node, value* llrs, value* bits)
    {
        using part = piece<Half>;
        const std::size_t half = Half == widest ? node->length / 2 : Half;
        value* const child = llrs + 2 * half;
        if (node[1].dimension == 0) {
            for (std::size_t at = 0; at < half; at += Half) {
                part::store(
                    child + at,
                    add_llrs(part::load(llrs + at), part::load(llrs + half + at)));
            }
            visit_any<Half>(node + node->right, child, bits + half);
            for (std::size_t at = 0; at < half; at += Half) {
                part::store(bits + at, part::load(bits + half + at));
            }
            return;
        }
        for (std::size_t at = 0; at < half; at += Half) {
            part::store(child + at,
                        f(part::load(llrs + at), part::load(llrs + half + at)));
        }
        visit_any<Half>(node + 1, child, bits);
        for (std::size_t at = 0; at < half; at += Half) {
            part::store(child + at,
                        g(part::load(llrs + at),
                          part::load(llrs + half + at),
                          part::load(bits + at)));
        }
        visit_any<Half>(node + node->right, child, bits + half);
        for (std::size_t at = 0; at < half; at += Half) {
            part::store(bits + at, part::load(bits + at) ^ part::load(bits + half + at));
        }
    }

    //! A node or leaf of Length positions, or of any more if that is the widest.
    template <std::size_t Length>
    GCD_INLINE void visit_any(const tree_node* node, value* llrs, value* bits)
    {
        if (node->right == 0) {
            visit_leaf<Length>(*node, llrs, bits);
        } else if (Length == widest && node->length > widest) {
            visit<widest>(node, llrs, bits);
        } else if constexpr (Length > 1) {
            visit<Length / 2>(node, llrs, bits);
        }
    }

    template <std::size_t Width>
    void visit_leaf(const tree_node& leaf, const value* llrs, value* bits)
    {
        using part = piece<Width>;
        using row = typename part::row;
        const std::size_t length = Width == widest ? leaf.length : Width;
        if (leaf.dimension == 0 || leaf.core_length < length) {
            const row word =
                leaf.dimension == 0 ? row::all(0) : decide_repeated<Width>(leaf, llrs);
            for (std::size_t at = 0; at < length; at += Width) {
                part::store(bits + at, word);
            }
            return;
        }
        ++d_leaves;
        row parity = row::all(0);
        row least = row::all(0xffff);
        for (std::size_t at = 0; at < length; at += Width) {
            const row values = part::load(llrs + at);
            part::store(bits + at, if_negative(values, row::all(0xffff), row::all(0)));
            parity = parity ^ values;
            least = min(least, magnitude(values));
        }
        // Most leaves are plain: their checks hold, and no value is near 0.
        bool is_plain = !any_below(
            least,
            if_less(
                row::iota(), row::all(Width), row::all(poorly_resolved), row::all(0)));
        if (leaf.parity_checks > 0) {
            parity = fold_to(parity, leaf.parity_checks, [](const row& a, const row& b) {
                return a ^ b;
            });
            is_plain =
                is_plain && ((parity.part[0][0] | parity.part[0][1]) & 0x8000) == 0;
        }
        if (!is_plain) {
            mend(leaf, llrs, bits);
        }
    }

    template <std::size_t Width, typename Row = typename piece<Width>::row>
    GCD_INLINE Row decide_repeated(const tree_node& leaf, const value* llrs)
    {
        ++d_leaves;
        Row zero = Row::all(0);
        Row one = zero;
        for (std::size_t at = 0; at < (Width == widest ? leaf.length : Width);
             at += Width) {
            const Row values = piece<Width>::load(llrs + at);
            zero = add_costs(zero, cost_of_zero(values));
            one = add_costs(one, cost_of_one(values));
        }
        const auto add = [](const Row& a, const Row& b) { return add_costs(a, b); };
        zero = fold_to(zero, leaf.core_length, add);
        one = fold_to(one, leaf.core_length, add);
        const Row either = min(zero, one);
        const Row core =
            min(one - either, Row::all(0x7fff)) - min(zero - either, Row::all(0x7fff));
        const Row decided = if_negative(core, Row::all(0xffff), Row::all(0));
        if (leaf.parity_checks == 0 &&
            !any_below(magnitude(core), Row::all(poorly_resolved))) {
            return decided;
        }
        value sums[widest];
        value bits[widest];
        core.store(sums);
        decided.store(bits);
        mend(leaf, sums, bits);
        return pick_from_eight(bits, Row::iota() & (leaf.core_length - 1));
    }

    //! Makes the core's checks hold, and notes how near the next best word is.
    void mend(const tree_node& leaf, const value* llrs, value* bits)
    {
        const unsigned position_bits =
            leaf.core_length <= 2 ? 1 : __builtin_ctz(leaf.core_length);
        const unsigned cap = 0xffffU >> position_bits;
        const std::size_t stride = leaf.parity_checks == 2 ? 2 : 1;
        for (std::size_t first = 0; first < stride; ++first) {
            unsigned least = 0xffff;
            unsigned second = 0xffff;
            unsigned odd = 0;
            for (std::size_t at = first; at < leaf.core_length; at += stride) {
                const auto size = static_cast<unsigned>(
                    __builtin_abs(static_cast<std::int16_t>(llrs[at])));
                const unsigned key = (size < cap ? size : cap) << position_bits | at;
                const unsigned larger = key > least ? key : least;
                second = larger < second ? larger : second;
                least = key < least ? key : least;
                odd ^= llrs[at] >> 15;
            }
            unsigned rival = least >> position_bits;
            if (leaf.parity_checks > 0) {
                bits[least & ((1U << position_bits) - 1)] ^= 0 - odd;
                rival = (second >> position_bits) + (odd != 0 ? 0 - rival : rival);
            }
            d_closest = rival < d_closest ? rival : d_closest;
        }
    }

    const lane_job& d_job;
    unsigned d_closest = no_path;
    unsigned d_leaves = 0;
};

} // namespace

void search_lone_frame(const lane_job& job) { lone_walk(job).run(); }

} // namespace gr::gcd::GCD_ISA
