// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/lane_job.h"
#include "core/polar/lane_rows.h"

namespace gr::gcd::GCD_ISA {

/*!
 * \brief Frozen bits that depend on the path, by lane_job's register_plan.
 *
 * In a leaf of the lanes they precede the unfrozen bits, so they only select a coset. Its
 * LLRs change sign there, and the leaf is then decoded as any other.
 */
template <std::size_t Lanes, std::size_t MaxGroup>
class lane_registers
{
public:
    using row = row_of<Lanes>;

    explicit lane_registers(const lane_job& job)
        : d_plan(job.register_plan),
          d_rows(reinterpret_cast<row*>(job.registers)),
          d_count(job.register_rows)
    {
        __builtin_memset(job.registers, 0, d_count * sizeof(row));
    }

    bool serve(const tree_node& leaf) const
    {
        return d_count > 0 && (leaf.shifted || leaf.dimension > 0);
    }

    void enter(const tree_node& leaf, row* llrs)
    {
        const std::size_t words = (leaf.length + 15) / 16;
        const std::size_t shifts = *d_plan++;
        for (std::size_t word = 0; shifts > 0 && word < words; ++word) {
            row coset = row::all(0);
            for (const std::uint16_t* shift = d_plan;
                 shift != d_plan + shifts * (2 + words);
                 shift += 2 + words) {
                coset =
                    if_set(d_rows[shift[0]] & shift[1], coset ^ shift[2 + word], coset);
            }
            d_coset[word] = coset;
            row bit = row::all(1);
            for (std::size_t at = 16 * word; at < leaf.length && at < 16 * word + 16;
                 ++at, bit = bit + bit) {
                llrs[at] =
                    if_set(coset & bit, subtract_llrs(row::all(0), llrs[at]), llrs[at]);
            }
        }
        d_plan += shifts * (2 + words);
    }

    //! Takes the leaf's \p bits back out of the coset, for paths from \p origin.
    void leave(const tree_node& leaf, row* bits, const row& origin)
    {
        const std::size_t first = *d_plan++;
        for (std::size_t index = first; leaf.dimension > 0 && index < d_count; ++index) {
            row sums = permute<MaxGroup>(d_rows[index], origin);
            for (std::size_t at = 0; at < leaf.core_length; ++at) {
                sums = if_set(bits[at / 16] & (1U << (at % 16)), sums ^ *d_plan, sums);
                ++d_plan;
            }
            d_rows[index] = sums;
        }
        for (std::size_t word = 0; leaf.shifted && 16 * word < leaf.length; ++word) {
            bits[word] = bits[word] ^ permute<MaxGroup>(d_coset[word], origin);
        }
    }

private:
    row d_coset[longest_lane_leaf / 16];
    const std::uint16_t* d_plan;
    row* d_rows;
    std::size_t d_count;
};

} // namespace gr::gcd::GCD_ISA
