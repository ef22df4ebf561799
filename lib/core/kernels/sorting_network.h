// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/lanes.h"

namespace gr::gcd::GCD_ISA {

/*!
 * Count 32-bit keys, sorted by a bitonic network without a branch on the data.
 *
 * Keys of even and odd index are kept apart, so the network's most frequent step needs
 * no shuffle, and 16-bit lanes become keys without crossing lanes. The keys form groups,
 * each a power of two of at most Reach long, that are sorted side by side.
 */
template <std::size_t Count, std::size_t Reach = Count>
struct sorting_network {
    using half = lanes<std::uint32_t, Count / 2>;

    half even;
    half odd;

    //! Sorts each group in ascending order.
    template <std::size_t Size = 2>
    GCD_INLINE void sort(std::size_t group)
    {
        exchange<Size - 1>();
        clean<Size / 4>();
        if constexpr (Size < Reach) {
            if (Size < group) {
                sort<2 * Size>(group);
            }
        }
    }

    //! Keeps each group's smallest keys from both sorted sets, in ascending order.
    template <std::size_t Size = Reach>
    GCD_INLINE void keep_smallest(const sorting_network& other, std::size_t group)
    {
        if constexpr (Size > 4) {
            if (group < Size) {
                return keep_smallest<Size / 2>(other, group);
            }
        }
        even = min(even, swap_lanes<Size / 2 - 1>(other.odd));
        odd = min(odd, swap_lanes<Size / 2 - 1>(other.even));
        clean<Size / 2>();
    }

    GCD_INLINE std::uint32_t key(std::size_t index) const
    {
        const half both[] = { even, odd };
        return both[0].data()[index % 2 * half::size + index / 2];
    }

    //! Puts a \p key into the one sorted group, whose largest key drops out.
    GCD_INLINE void insert(std::uint32_t key)
    {
        const half odd_before = half::build([&](std::size_t p) {
            return shift_in<half::width - 1>(
                p > 0 ? odd.part[p - 1] : half::all(0).part[0], odd.part[p], each_lane);
        });
        odd = max(even, min(odd, half::all(key)));
        even = max(odd_before, min(even, half::all(key)));
    }

    //! Writes the bits of each key that lie under \p mask.
    GCD_INLINE void store(std::uint32_t* keys, std::uint32_t mask) const
    {
        for (std::size_t p = 0; p < half::parts; ++p) {
            const typename half::register_type pairs[] = {
                zip<0>(even.part[p], odd.part[p], each_lane) & mask,
                zip<half::width / 2>(even.part[p], odd.part[p], each_lane) & mask
            };
            __builtin_memcpy(keys + 2 * p * half::width, &pairs[0], sizeof pairs[0]);
            __builtin_memcpy(
                keys + (2 * p + 1) * half::width, &pairs[1], sizeof pairs[1]);
        }
    }

    //! The least XOR of a key with the next, and of the last with all ones.
    GCD_INLINE std::uint32_t least_difference() const
    {
        const half next_even = half::build([&](std::size_t p) {
            return shift_in<1>(even.part[p],
                               p + 1 < half::parts ? even.part[p + 1]
                                                   : half::all(~0U).part[0],
                               each_lane);
        });
        return reduce(min(even ^ odd, odd ^ next_even),
                      [](const half& a, const half& b) { return min(a, b); })
            .first();
    }

private:
    static constexpr std::make_index_sequence<half::width> each_lane{};

    //! Sorts bitonic runs of 2 * Stride keys.
    template <std::size_t Stride>
    GCD_INLINE void clean()
    {
        if constexpr (Stride > 0) {
            exchange<Stride>();
            clean<Stride / 2>();
        }
    }

    //! Compares key i with key i ^ Mask; the lower index takes the smaller.
    template <std::size_t Mask>
    void exchange()
    {
        if constexpr (Mask == 1) {
            const half smaller = min(even, odd);
            odd = max(even, odd);
            even = smaller;
        } else {
            constexpr bool mirror = Mask % 2 == 1;
            constexpr std::size_t upper = mirror ? (Mask + 1) / 4 : Mask / 2;
            const half even_partner = swap_lanes<Mask / 2>(mirror ? odd : even);
            const half odd_partner = swap_lanes<Mask / 2>(mirror ? even : odd);
            even = order<upper>(even, even_partner);
            odd = order<upper>(odd, odd_partner);
        }
    }

    //! The larger key in lanes whose index has the bit Upper, the smaller elsewhere.
    template <std::size_t Upper>
    static GCD_INLINE half order(const half& own, const half& partner)
    {
        return blend<Upper>(max(own, partner), min(own, partner));
    }
};

} // namespace gr::gcd::GCD_ISA
