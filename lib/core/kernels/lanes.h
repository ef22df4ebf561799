// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The lane type that every *_simd.cc file is written over. Those files are compiled once
// per instruction set, with GCD_ISA naming both the set and their namespace. They use no
// standard-library code, since the linker could hand its AVX copy to any other caller.

#include GCD_ISA_HEADER

#include <cstddef>
#include <cstdint>
#include <utility>

#define GCD_INLINE inline __attribute__((always_inline))

namespace gr::gcd::GCD_ISA {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

template <typename T, std::size_t Count>
struct register_of {
    // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias
    typedef T type __attribute__((vector_size(Count * sizeof(T))));
};

//! Count values of T, in as many registers as they need.
template <typename T, std::size_t Count>
struct lanes {
    using value_type = T;
    static constexpr std::size_t size = Count;
    static constexpr std::size_t width =
        Count * sizeof(T) < register_bytes ? Count : register_bytes / sizeof(T);
    static constexpr std::size_t parts = Count / width;
    using register_type = typename register_of<T, width>::type;

    register_type part[parts];

    //! Register p is make(p).
    template <typename Make>
    static GCD_INLINE lanes build(Make make)
    {
        if constexpr (parts > (register_bytes == 64 ? 8 : 4)) {
            return build_in_loop(make);
        } else {
            return build_unrolled(make, std::make_index_sequence<parts>{});
        }
    }

    static GCD_INLINE lanes all(T value)
    {
        return build([=](std::size_t) { return value - register_type{}; });
    }

    //! 0, 1, 2, ...
    static GCD_INLINE lanes iota()
    {
        return build([](std::size_t p) {
            return count_up(std::make_index_sequence<width>{}) +
                   static_cast<T>(p * width);
        });
    }

    static GCD_INLINE lanes load(const T* values)
    {
        return build([=](std::size_t p) {
            register_type loaded;
            __builtin_memcpy(&loaded, values + p * width, sizeof loaded);
            return loaded;
        });
    }

    GCD_INLINE void store(T* values) const
    {
        for (std::size_t p = 0; p < parts; ++p) {
            __builtin_memcpy(values + p * width, &part[p], sizeof(register_type));
        }
    }

    GCD_INLINE T first() const { return part[0][0]; }
    GCD_INLINE T* data() { return reinterpret_cast<T*>(part); }
    GCD_INLINE const T* data() const { return reinterpret_cast<const T*>(part); }
    GCD_INLINE T& operator[](std::size_t lane) { return data()[lane]; }

private:
    template <typename Make, std::size_t... Part>
    static GCD_INLINE lanes build_unrolled(Make make,
                                           std::index_sequence<Part...> /*parts*/)
    {
        return { { make(Part)... } };
    }

    //! Wide lanes live in memory anyway, and inlining them takes minutes to compile.
    template <typename Make>
    __attribute__((noinline)) static lanes build_in_loop(Make make)
    {
        lanes result;
#pragma GCC unroll 2
        for (std::size_t p = 0; p < parts; ++p) {
            result.part[p] = make(p);
        }
        return result;
    }

    template <std::size_t... Lane>
    static GCD_INLINE register_type count_up(std::index_sequence<Lane...> /*lanes*/)
    {
        return register_type{ static_cast<T>(Lane)... };
    }
};

//! Applies \p operation register by register.
template <typename Operation, typename First, typename... Rest>
GCD_INLINE First each(Operation operation, const First& first, const Rest&... rest)
{
    return First::build(
        [&](std::size_t p) { return operation(first.part[p], rest.part[p]...); });
}

#define GCD_LANE_OPERATOR(op)                                                      \
    template <typename T, std::size_t N>                                           \
    GCD_INLINE lanes<T, N> operator op(const lanes<T, N>& a, const lanes<T, N>& b) \
    {                                                                              \
        return each([](auto x, auto y) { return x op y; }, a, b);                  \
    }                                                                              \
    template <typename T, std::size_t N>                                           \
    GCD_INLINE lanes<T, N> operator op(const lanes<T, N>& a,                       \
                                       typename lanes<T, N>::value_type b)         \
    {                                                                              \
        return each([=](auto x) { return x op b; }, a);                            \
    }
GCD_LANE_OPERATOR(+)
GCD_LANE_OPERATOR(-)
GCD_LANE_OPERATOR(*)
GCD_LANE_OPERATOR(/)
GCD_LANE_OPERATOR(&)
GCD_LANE_OPERATOR(|)
GCD_LANE_OPERATOR(^)
GCD_LANE_OPERATOR(<<)
GCD_LANE_OPERATOR(>>)
#undef GCD_LANE_OPERATOR

//! The same bits, read as lanes of To.
template <typename To, typename T, std::size_t N>
GCD_INLINE auto bits_as(const lanes<T, N>& a)
{
    using result = lanes<To, N * sizeof(T) / sizeof(To)>;
    return result::build(
        [&](std::size_t p) { return typename result::register_type(a.part[p]); });
}

//! Each lane in 32 bits.
template <std::size_t N>
GCD_INLINE lanes<std::uint32_t, N> widened(const lanes<std::uint16_t, N>& a)
{
    using result = lanes<std::uint32_t, N>;
    return result::build(
        [&](std::size_t p) { return load_widened(a.data() + p * result::width); });
}

//! NaN gives \p b. An instruction set may have an overload that does the same.
template <typename Register>
GCD_INLINE Register lesser(Register a, Register b)
{
    return a < b ? a : b;
}

template <typename Register>
GCD_INLINE Register greater(Register a, Register b)
{
    return a > b ? a : b;
}

template <typename Lanes>
GCD_INLINE Lanes min(const Lanes& a, const Lanes& b)
{
    return each([](auto x, auto y) { return lesser(x, y); }, a, b);
}

template <typename Lanes>
GCD_INLINE Lanes max(const Lanes& a, const Lanes& b)
{
    return each([](auto x, auto y) { return greater(x, y); }, a, b);
}

//! max(a, b), for a caller that has their minimum and need not wait for the result.
template <typename Lanes>
GCD_INLINE Lanes larger_of(const Lanes& a, const Lanes& b, const Lanes& smaller)
{
    // With AVX-512 this is one instruction, on a port that min and max cannot use.
    return register_bytes == 64 && sizeof(Lanes) >= 64 ? a ^ b ^ smaller : max(a, b);
}

//! a < b ? yes : no
template <typename Key, typename Lanes>
GCD_INLINE Lanes if_less(const Key& a, const Key& b, const Lanes& yes, const Lanes& no)
{
    return each(
        [](auto y, auto n, auto x, auto z) { return x < z ? y : n; }, yes, no, a, b);
}

//! a != 0 ? yes : no
template <typename Key, typename Lanes>
GCD_INLINE Lanes if_set(const Key& a, const Lanes& yes, const Lanes& no)
{
    return each([](auto y, auto n, auto x) { return x != 0 ? y : n; }, yes, no, a);
}

//! These lanes of \p a followed by \p b.
template <std::size_t... Lane, typename Register>
GCD_INLINE Register pick_lanes(Register a, Register b)
{
#ifdef __clang__
    return __builtin_shufflevector(a, b, Lane...);
#else
    return __builtin_shuffle(a, b, decltype(a < a){ Lane... });
#endif
}

//! Lane i takes a[index[i]].
template <typename Register, typename Index>
GCD_INLINE Register shuffled(Register a, Index index)
{
#ifdef __clang__
    Register result{};
    for (std::size_t lane = 0; lane < sizeof a / sizeof a[0]; ++lane) {
        result[lane] = a[index[lane]];
    }
    return result;
#else
    return __builtin_shuffle(a, index);
#endif
}

template <std::size_t Mask, typename Register, std::size_t... Lane>
GCD_INLINE Register swap_in_register(Register a, std::index_sequence<Lane...> /*lanes*/)
{
    return pick_lanes<(Lane ^ Mask)...>(a, a);
}

//! The lanes of \p a and \p b in turn, from lane First of each.
template <std::size_t First, typename Register, std::size_t... Lane>
GCD_INLINE Register zip(Register a, Register b, std::index_sequence<Lane...> /*lanes*/)
{
    return pick_lanes<(First + Lane / 2 + Lane % 2 * sizeof...(Lane))...>(a, b);
}

//! Every second lane of \p a, and then of \p b.
template <typename Register, std::size_t... Lane>
GCD_INLINE Register even_lanes(Register a,
                               Register b,
                               std::index_sequence<Lane...> /*lanes*/)
{
    return pick_lanes<(2 * Lane)...>(a, b);
}

//! The lanes of \p a from First on, and then the first of \p b.
template <std::size_t First, typename Register, std::size_t... Lane>
GCD_INLINE Register shift_in(Register a,
                             Register b,
                             std::index_sequence<Lane...> /*lanes*/)
{
    return pick_lanes<(Lane + First)...>(a, b);
}

template <std::size_t Bit, typename Register, std::size_t... Lane>
GCD_INLINE Register blend_in_register(Register yes,
                                      Register no,
                                      std::index_sequence<Lane...> /*lanes*/)
{
    return pick_lanes<((Lane & Bit) != 0 ? Lane : Lane + sizeof...(Lane))...>(yes, no);
}

//! \p yes in the lanes whose index has this Bit, \p no in the others.
template <std::size_t Bit, typename Lanes>
GCD_INLINE Lanes blend(const Lanes& yes, const Lanes& no)
{
    if constexpr (register_bytes == 64) { // a mask costs nothing there
        return if_set(Lanes::iota() & Bit, yes, no);
    } else {
        return Lanes::build([&](std::size_t p) {
            return (p * Lanes::width & Bit) != 0
                       ? yes.part[p]
                       : blend_in_register<Bit>(yes.part[p],
                                                no.part[p],
                                                std::make_index_sequence<Lanes::width>{});
        });
    }
}

//! Lane i takes the value of lane i ^ Mask.
template <std::size_t Mask, typename Lanes>
GCD_INLINE Lanes swap_lanes(const Lanes& a)
{
    return Lanes::build([&](std::size_t p) {
        return swap_in_register<Mask % Lanes::width>(
            a.part[p ^ (Mask / Lanes::width)], std::make_index_sequence<Lanes::width>{});
    });
}

//! Combines all lanes, into every lane. The order is the same on every instruction set.
template <typename T, std::size_t N, typename Combine, std::size_t Stride = N / 2>
GCD_INLINE lanes<T, N> reduce(const lanes<T, N>& a, Combine combine)
{
    if constexpr (Stride == 0) {
        return a;
    } else {
        return reduce<T, N, Combine, Stride / 2>(combine(a, swap_lanes<Stride>(a)),
                                                 combine);
    }
}

template <typename T, std::size_t N>
GCD_INLINE T smallest(const lanes<T, N>& a)
{
    using one = lanes<T, lanes<T, N>::width>;
    if constexpr (lanes<T, N>::parts == 1) {
        return reduce(a, min<one>).first();
    } else {
        one even{ { a.part[0] } };
        one odd{ { a.part[1] } };
        for (std::size_t p = 2; p < a.parts; p += 2) {
            even = min(even, { { a.part[p] } });
            odd = min(odd, { { a.part[p + 1] } });
        }
        return smallest(min(even, odd));
    }
}

template <typename T, std::size_t N>
GCD_INLINE T total(const lanes<T, N>& a)
{
    return reduce(a, [](const auto& x, const auto& y) { return x + y; }).first();
}

} // namespace gr::gcd::GCD_ISA
