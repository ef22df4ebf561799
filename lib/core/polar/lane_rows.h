// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/lanes.h"
#include "core/polar/lane_job.h"

// Arithmetic on rows: one 16-bit value per path. LLRs are signed, and positive for bit 0.
// Metrics are unsigned. Both saturate.
namespace gr::gcd::GCD_ISA {

template <std::size_t Lanes>
using row_of = lanes<std::uint16_t, Lanes>;

/*!
 * Adjacent lanes of a row, so few that a loop over rows can keep its values in registers.
 */
template <std::size_t Lanes>
struct strip {
    using values = row_of<(Lanes < batch_lanes ? Lanes : batch_lanes)>;

    std::size_t first = 0;

    GCD_INLINE values of(const row_of<Lanes>& row) const
    {
        return values::load(row.data() + first);
    }
    GCD_INLINE void set(row_of<Lanes>& row, const values& to) const
    {
        to.store(row.data() + first);
    }

    // A strip is its own iterator.
    strip operator*() const { return *this; }
    void operator++() { first += values::size; }
    bool operator!=(strip other) const { return first != other.first; }
};

//! All strips of a row.
template <std::size_t Lanes>
struct strips {
    static strip<Lanes> begin() { return {}; }
    static strip<Lanes> end() { return { Lanes }; }
};

template <typename Row>
GCD_INLINE Row add_llrs(const Row& a, const Row& b)
{
    return each([](auto x, auto y) { return add_signed(x, y); }, a, b);
}

template <typename Row>
GCD_INLINE Row subtract_llrs(const Row& a, const Row& b)
{
    return each([](auto x, auto y) { return subtract_signed(x, y); }, a, b);
}

template <typename Row>
GCD_INLINE Row add_costs(const Row& a, const Row& b)
{
    return each([](auto x, auto y) { return add_unsigned(x, y); }, a, b);
}

template <typename Row>
GCD_INLINE auto as_signed(const Row& a)
{
    return bits_as<std::int16_t>(a);
}

template <typename Row>
GCD_INLINE Row magnitude(const Row& llr)
{
    return each([](auto x) { return absolute(x); }, llr);
}

//! What deciding for bit 0 costs.
template <typename Row>
GCD_INLINE Row cost_of_zero(const Row& llr)
{
    return Row::all(0) -
           bits_as<std::uint16_t>(min(as_signed(llr), as_signed(Row::all(0))));
}

template <typename Row>
GCD_INLINE Row cost_of_one(const Row& llr)
{
    return bits_as<std::uint16_t>(max(as_signed(llr), as_signed(Row::all(0))));
}

//! sign(a) * sign(b) * min(|a|, |b|)
template <typename Row>
GCD_INLINE Row f(const Row& a, const Row& b)
{
    const auto smaller = min(as_signed(a), as_signed(b));
    const Row larger =
        bits_as<std::uint16_t>(larger_of(as_signed(a), as_signed(b), smaller));
    return bits_as<std::uint16_t>(
        max(smaller, as_signed(subtract_llrs(Row::all(0), larger))));
}

//! log(1 + exp(-|llr|)) at steps_per_nat, within a step: (143 - |llr|)^3 / 2^17, rounded.
template <typename Row>
GCD_INLINE Row correction(const Row& llr)
{
    const Row cutoff = Row::all(143);
    const Row rest = cutoff - min(magnitude(llr), cutoff);
    return ((rest * rest >> 6) * rest + 1024) >> 11;
}

template <bool Exact, typename Row>
GCD_INLINE Row f_for(const Row& a, const Row& b)
{
    if constexpr (Exact) {
        return add_llrs(f(a, b),
                        correction(add_llrs(a, b)) - correction(subtract_llrs(a, b)));
    } else {
        return f(a, b);
    }
}

//! b - a where \p bit is set, else b + a.
template <typename Row>
GCD_INLINE Row g(const Row& a, const Row& b, const Row& bit)
{
    return if_set(bit, subtract_llrs(b, a), add_llrs(b, a));
}

template <std::size_t Lanes>
GCD_INLINE bool any_below(const row_of<Lanes>& a, const row_of<Lanes>& b)
{
    bool any = false;
    for (std::size_t p = 0; p < row_of<Lanes>::parts; ++p) {
        any |= any_less(a.part[p], b.part[p]);
    }
    return any;
}

//! Bit i says whether a[i] < b[i].
template <std::size_t Lanes>
GCD_INLINE std::uint32_t lanes_below(const row_of<Lanes>& a, const row_of<Lanes>& b)
{
    std::uint32_t bits = 0;
    for (std::size_t p = 0; p < row_of<Lanes>::parts; ++p) {
        bits |= less_bits(a.part[p], b.part[p]) << (p * row_of<Lanes>::width);
    }
    return bits;
}

//! Lane i takes table[index[i]], which lies among the same MaxGroup lanes as i.
template <std::size_t MaxGroup, typename Row, typename Index>
GCD_INLINE Index permute(const Row& table, const Index& index)
{
    if constexpr (MaxGroup == 1) {
        return table;
    } else if constexpr (MaxGroup == 8) {
        return each([](auto values, auto at) { return permute_eights(values, at); },
                    table,
                    index);
    } else {
        return each([&](auto at) { return permute_across<Row::parts>(table.part, at); },
                    index);
    }
}

//! Lane i takes values[index[i]], of the first eight.
template <typename Row>
GCD_INLINE Row pick_from_eight(const std::uint16_t* values, const Row& index)
{
    const auto eight = repeat_eight<typename Row::register_type>(values);
    return each([=](auto at) { return permute_eights(eight, at); }, index);
}

//! Combines the lanes below \p length that have the same index modulo \p period.
template <std::size_t Longest, typename Row, typename Combine>
GCD_INLINE Row
reduce_lanes(const Row& values, std::size_t length, std::size_t period, Combine combine)
{
    if constexpr (Longest == 1) {
        return values;
    } else {
        constexpr std::size_t stride = Longest / 2;
        return reduce_lanes<stride>(stride < length && (stride >= 4 || stride >= period)
                                        ? combine(values, swap_lanes<stride>(values))
                                        : values,
                                    length,
                                    period,
                                    combine);
    }
}

template <typename Row>
GCD_INLINE Row signs_of(const Row& llrs)
{
    return bits_as<std::uint16_t>(as_signed(llrs) >> 15);
}

//! Enough for the positions in a word of this \p length, a power of two; at least one.
GCD_INLINE std::uint16_t bits_for_positions(std::size_t length)
{
    return length <= 2 ? 1 : __builtin_ctzll(length);
}

//! 1 << position, for positions below 64. It is 0 from 16 on.
template <typename Row>
GCD_INLINE Row bit_at(const Row& position)
{
    return each([](auto at) { return power_of_two(at); }, position);
}

} // namespace gr::gcd::GCD_ISA
