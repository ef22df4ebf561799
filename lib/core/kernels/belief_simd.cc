// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/kernel_set.h"
#include "core/kernels/lanes.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! Beliefs and messages are in two's complement, and their sizes have no sign.
using row = lanes<std::uint16_t, vector_length>;

//! Seven messages this large add up within 16 bits. A belief of more saturates.
constexpr std::uint16_t largest_message = 4095;

GCD_INLINE row size_of(const row& value)
{
    return each([](auto x) { return absolute(x); }, value);
}

struct min_sum_rule {
    static GCD_INLINE row combine(const row& a, const row& b) { return min(a, b); }
    //! Min-sum overrates its messages. 3/4 is the usual factor, and needs no scale.
    static GCD_INLINE row damp(const row& size) { return size - (size >> 2); }
};

struct sum_product_rule {
    //! log(1 + exp(-x)) in 1024ths of a step: the cubic (209 - x)^3 / 256, which has its
    //! value and slope at 0 for belief_steps_per_nat.
    static GCD_INLINE row correction(const row& x)
    {
        const row cutoff = row::all(209);
        const row rest = cutoff - min(x, cutoff);
        return (rest * rest >> 8) * rest;
    }
    //! 2 atanh(tanh(a / 2) tanh(b / 2))
    static GCD_INLINE row combine(const row& a, const row& b)
    {
        const row smaller = min(a, b);
        const row loss = correction(max(a, b) - smaller) - correction(a + b);
        return smaller - ((loss + 512) >> 10);
    }
    static GCD_INLINE row damp(const row& size) { return size; }
};

//! Tells each bit of a check what the bits before it and after it say together.
template <typename Rule>
GCD_INLINE void update_check(std::uint16_t* beliefs,
                             std::uint16_t* messages,
                             const std::uint32_t* members,
                             std::size_t degree,
                             const row& kept)
{
    row before = row::all(largest_message);
    row parity = row::all(0);
#pragma GCC unroll 8
    for (std::size_t at = 0; at < degree; ++at) {
        std::uint16_t* const belief = beliefs + members[at] * vector_length;
        const row asked = each([](auto x, auto y) { return subtract_signed(x, y); },
                               row::load(belief),
                               row::load(messages + at * vector_length) & kept);
        // The backward pass overwrites belief and message, so they serve as its scratch.
        asked.store(belief);
        before.store(messages + at * vector_length);
        before = Rule::combine(before, size_of(asked));
        parity = parity ^ asked;
    }
    row after = row::all(largest_message);
#pragma GCC unroll 8
    for (std::size_t left = degree; left > 0; --left) {
        const std::size_t at = left - 1;
        std::uint16_t* const belief = beliefs + members[at] * vector_length;
        const row asked = row::load(belief);
        const row size =
            Rule::damp(Rule::combine(row::load(messages + at * vector_length), after));
        const row sign =
            bits_as<std::uint16_t>(bits_as<std::int16_t>(parity ^ asked) >> 15);
        const row message = (size ^ sign) - sign;
        message.store(messages + at * vector_length);
        each([](auto x, auto y) { return add_signed(x, y); }, asked, message)
            .store(belief);
        after = Rule::combine(after, size_of(asked));
    }
}

template <typename Rule>
void pass_messages(const belief_lanes& state, unsigned fresh)
{
    const row kept =
        if_set((row::all(1) << row::iota()) & fresh, row::all(0), row::all(0xffff));
    auto* const beliefs = reinterpret_cast<std::uint16_t*>(state.beliefs);
    auto* messages = reinterpret_cast<std::uint16_t*>(state.messages);
    const std::uint32_t* members = state.members;
    for (std::size_t run = 0; run < state.run_count; ++run) {
        const std::size_t degree = state.runs[run].degree;
        for (std::size_t left = state.runs[run].checks; left > 0; --left) {
            update_check<Rule>(beliefs, messages, members, degree, kept);
            members += degree;
            messages += degree * vector_length;
        }
    }
}

unsigned find_codewords(const belief_lanes& state, unsigned open)
{
    const auto* const beliefs = reinterpret_cast<const std::uint16_t*>(state.beliefs);
    std::uint16_t* const signs = state.signs;
    for (std::size_t bit = 0, bits = state.bits; bit < bits; bit += 64 / vector_length) {
        const std::uint64_t packed = pack_signs(beliefs + bit * vector_length);
        __builtin_memcpy(signs + bit, &packed, sizeof packed);
    }
    const std::uint32_t* members = state.members;
    for (std::size_t run = 0; run < state.run_count; ++run) {
        const std::size_t degree = state.runs[run].degree;
        for (std::size_t left = state.runs[run].checks; open != 0 && left > 0; --left) {
            unsigned parity = 0;
#pragma GCC unroll 8
            for (std::size_t at = 0; at < degree; ++at) {
                parity ^= signs[*members++];
            }
            open &= ~parity;
        }
    }
    if (open == 0) {
        return 0;
    }
    row least = row::all(1);
#pragma GCC unroll 4
    for (std::size_t bit = 0; bit < state.positions; ++bit) {
        least = min(least, row::load(beliefs + bit * vector_length));
    }
    return open & total(least << row::iota());
}

void read_word(std::uint64_t* word, const belief_lanes& state, std::size_t lane)
{
    for (std::size_t first = 0; first < state.positions; first += 64) {
        std::uint16_t tops[64];
        for (std::size_t at = 0; at < 64; at += vector_length) {
            (row::load(state.signs + first + at) << (15 - lane)).store(tops + at);
        }
        const std::size_t left = state.positions - first;
        word[first / 64] = pack_signs(tops) & (left < 64 ? ~(~0ULL << left) : ~0ULL);
    }
}

} // namespace

extern const belief_kernels belief{ pass_messages<min_sum_rule>,
                                    pass_messages<sum_product_rule>,
                                    find_codewords,
                                    read_word };

} // namespace gr::gcd::GCD_ISA
