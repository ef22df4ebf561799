// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"
#include "core/kernels/sorting_network.h"
#include "core/support/numbers.h"

namespace gr::gcd::GCD_ISA {
namespace {

constexpr float infinity = __builtin_inff();

//! Mends the order of positions whose weights differ only in the bits the keys dropped.
void finish_sorting(std::uint32_t* order, const float* weights, std::size_t count)
{
    for (std::size_t next = 1; next < count; ++next) {
        const std::uint32_t position = order[next];
        std::size_t at = next;
        for (; at > 0 && weights[order[at - 1]] > weights[position]; --at) {
            order[at] = order[at - 1];
        }
        order[at] = position;
    }
}

template <std::size_t Size>
void sort_up_to(std::uint32_t* order, const float* weights, std::size_t count)
{
    // A key is a weight whose lowest bits give way to its position.
    constexpr std::uint32_t position_bits = Size - 1;
    constexpr std::uint32_t past_any_weight = 0x80000000U;
    std::uint32_t keys[Size];
    for (std::uint32_t at = 0; at < Size; at += vector_length) {
        const words position = words::iota() + at;
        const words weight =
            at < count ? bits_as<std::uint32_t>(floats::load(weights + at)) : position;
        if_less(position,
                words::all(count),
                (weight & ~position_bits) | position,
                (position * Size) | past_any_weight)
            .store(keys + at);
    }

    using network = sorting_network<Size>;
    network sorted{ network::half::load(keys), network::half::load(keys + Size / 2) };
    sorted.sort(Size);
    sorted.store(order, position_bits);
    if (sorted.least_difference() <= position_bits) {
        finish_sorting(order, weights, count);
    }
}

void sort_positions(std::uint32_t* order, const float* weights, std::size_t count)
{
    if (count <= 32) {
        sort_up_to<32>(order, weights, count);
    } else if (count <= 64) {
        sort_up_to<64>(order, weights, count);
    } else if (count <= 128) {
        sort_up_to<128>(order, weights, count);
    } else {
        sort_up_to<sortable_positions>(order, weights, count);
    }
}

//! Lane i combines the values at positions[b] for each bit b of i, of up to four bits.
template <typename Lanes, typename Combine>
GCD_INLINE Lanes subsets_of_four(const typename Lanes::value_type* values,
                                 const std::uint32_t* positions,
                                 std::size_t bits,
                                 Combine combine)
{
    Lanes sums = Lanes::all(0);
#pragma GCC unroll 4
    for (std::uint32_t bit = 0; bit < 4; ++bit) {
        if (bit < bits) {
            sums = if_set(
                words::iota() & (1U << bit), combine(sums, values[positions[bit]]), sums);
        }
    }
    return sums;
}

template <typename Lanes, typename Combine>
GCD_INLINE void all_subsets(typename Lanes::value_type* out,
                            const typename Lanes::value_type* values,
                            const std::uint32_t* positions,
                            std::size_t bits,
                            Combine combine)
{
    subsets_of_four<Lanes>(values, positions, bits, combine).store(out);
    for (std::size_t bit = 4; bit < bits; ++bit) {
        const std::size_t half = std::size_t{ 1 } << bit;
        for (std::size_t at = 0; at < half; at += vector_length) {
            combine(Lanes::load(out + at), values[positions[bit]]).store(out + half + at);
        }
    }
}

void fill_lanes(const guess_lanes& lanes,
                const float* weights,
                const std::uint32_t* columns,
                std::size_t stride,
                const std::uint32_t* guessed,
                std::size_t bits,
                const std::uint32_t* checked)
{
    const auto add = [](const floats& sums, float weight) { return sums + weight; };
    const auto flip = [](const words& sums, std::uint32_t column) {
        return sums ^ column;
    };

    all_subsets<floats>(lanes.weights, weights, guessed, bits, add);
    for (std::size_t spare = std::size_t{ 1 } << bits; spare < vector_length; ++spare) {
        lanes.weights[spare] = infinity;
    }
    for (std::size_t word = 0; 32 * word < lanes.checks; ++word) {
        all_subsets<words>(lanes.syndromes + word * lanes.count,
                           columns + word * stride,
                           guessed,
                           bits,
                           flip);
    }
    for (std::size_t row = 0; row < lanes.checks; row += 4) {
        subsets_of_four<floats>(weights, checked + row, lanes.checks - row, add)
            .store(lanes.check_tables + row / 4 * vector_length);
    }
}

//! Adds what the first \p nibbles of each lane's syndrome weigh by their \p tables.
GCD_INLINE floats add_check_weights(floats sum,
                                    words syndromes,
                                    const float* tables,
                                    std::size_t nibbles)
{
    for (const float* table = tables; table != tables + nibbles * vector_length;
         table += vector_length) {
        sum = each([=](auto x, auto index) { return x + look_up(table, index); },
                   sum,
                   syndromes);
        syndromes = syndromes >> 4;
    }
    return sum;
}

GCD_INLINE bool score_nibbles(float* scores,
                              const guess_lanes lanes,
                              float weight,
                              const std::uint32_t* syndrome,
                              float bound,
                              std::size_t nibbles)
{
    const floats bounds = floats::all(bound);
    unsigned below = 0;
    for (std::size_t at = 0; at < lanes.count; at += vector_length) {
        floats sum = floats::load(lanes.weights + at) + weight;
        for (std::size_t word = 0; 8 * word < nibbles; ++word) {
            if (word > 0 && lanes_below(sum, bounds) == 0) {
                break;
            }
            sum = add_check_weights(
                sum,
                words::load(lanes.syndromes + word * lanes.count + at) ^ syndrome[word],
                lanes.check_tables + 8 * word * vector_length,
                nibbles - 8 * word < 8 ? nibbles - 8 * word : 8);
        }
        sum.store(scores + at);
        below |= lanes_below(sum, bounds);
    }
    return below != 0;
}

bool score(float* scores,
           const guess_lanes& lanes,
           float weight,
           const std::uint32_t* syndrome,
           float bound)
{
    // Codes of 5 to 16 checks get copies with no inner loops.
    const std::size_t nibbles = (lanes.checks + 3) / 4;
    switch (nibbles) {
    case 2:
        return score_nibbles(scores, lanes, weight, syndrome, bound, 2);
    case 3:
        return score_nibbles(scores, lanes, weight, syndrome, bound, 3);
    case 4:
        return score_nibbles(scores, lanes, weight, syndrome, bound, 4);
    default:
        return score_nibbles(scores, lanes, weight, syndrome, bound, nibbles);
    }
}

std::size_t lightest(const float* scores, std::size_t count)
{
    const auto smaller = [](const auto& a, const auto& b) { return min(a, b); };
    floats least = floats::load(scores);
    words index = words::iota();
    for (std::uint32_t at = vector_length; at < count; at += vector_length) {
        const floats next = floats::load(scores + at);
        index = if_less(next, least, words::iota() + at, index);
        least = min(next, least);
    }
    return reduce(if_less(reduce(least, smaller), least, words::all(~0U), index), smaller)
        .first();
}

float mass(const float* scores, std::size_t count, float least)
{
    floats sum = floats::all(0);
    for (std::size_t at = 0; at < count; at += vector_length) {
        // Far smaller terms would be subnormal on the way, which is slow.
        sum = sum + exp_of_minus(min(floats::load(scores + at) - least, floats::all(60)));
    }
    return total(sum);
}

std::size_t find(const std::uint32_t* values, std::size_t count, std::uint32_t value)
{
    words after = words::all(0);
    for (std::uint32_t at = 0; at < count; at += vector_length) {
        after = if_set(words::load(values + at) ^ value, after, words::iota() + (at + 1));
    }
    const std::size_t last =
        reduce(after, [](const words& a, const words& b) { return max(a, b); }).first();
    return last == 0 ? count : last - 1;
}

void sum_columns(std::uint32_t* syndrome,
                 const std::uint32_t* columns,
                 std::size_t word_count,
                 std::size_t stride,
                 const std::uint64_t* pattern)
{
    const words lane_bit = words::all(1) << words::iota();
    for (std::size_t word = 0; word < word_count; ++word, columns += stride) {
        words sum = words::all(0);
        for (std::size_t at = 0; at < stride; at += vector_length) {
            const auto bits = static_cast<std::uint32_t>(pattern[at / 64] >> (at % 64));
            sum = if_set(lane_bit & bits, sum ^ words::load(columns + at), sum);
        }
        syndrome[word] =
            reduce(sum, [](const words& a, const words& b) { return a ^ b; }).first();
    }
}

std::size_t count_below(const float* weights, std::size_t count, float bound)
{
    std::size_t below = 0;
    for (std::size_t at = 0; at < count; at += vector_length) {
        below += __builtin_popcount(
            lanes_below(floats::load(weights + at), floats::all(bound)));
    }
    return below;
}

void pivot(std::uint32_t* columns,
           std::size_t word_count,
           std::size_t stride,
           std::size_t position,
           std::size_t row)
{
    const std::uint32_t row_bit = 1U << (row % 32);
    const std::uint32_t* pivot_word = columns + row / 32 * stride;
    for (std::size_t word = 0; word < word_count; ++word) {
        std::uint32_t* entries = columns + word * stride;
        const std::uint32_t rows = entries[position] ^ (word == row / 32 ? row_bit : 0);
        for (std::size_t at = 0; at < stride; at += vector_length) {
            const words old = words::load(entries + at);
            if_set(words::load(pivot_word + at) & row_bit, old ^ rows, old)
                .store(entries + at);
        }
    }
}

weight_moments
moments(const float* weights, std::size_t count, float tilt, float scale, float ceiling)
{
    constexpr std::size_t run = long_product::most_factors * vector_length;
    const floats zero = floats::all(0);
    floats mean = zero;
    floats variance = zero;
    floats lightest = floats::all(ceiling);
    long_product partition;
    for (std::size_t first = 0; first < count; first += run) {
        for (std::size_t at = first; at < count && at < first + run;
             at += vector_length) {
            const floats scaled = floats::load(weights + at) * scale;
            const floats weight = min(scaled, floats::all(ceiling));
            const floats odds =
                if_less(scaled, floats::all(ceiling), exp_of_minus(weight * tilt), zero);
            const floats right = each([](auto x) { return 1 / (1 + x); }, odds);
            const floats expected = weight * odds * right;
            mean = mean + expected;
            variance = variance + weight * expected * right;
            lightest = if_less(zero, weight, min(lightest, weight), lightest);
            partition.multiply(odds + 1.0F);
        }
        partition.normalise();
    }
    const auto padding = static_cast<std::uint32_t>(
        (vector_length - count % vector_length) % vector_length);
    const auto doublings = static_cast<std::int32_t>(partition.exponent() - padding);
    return { total(mean),
             total(variance),
             static_cast<float>(doublings) * float{ nats_per_bit } +
                 __builtin_logf(partition.rest()),
             smallest(lightest) };
}

void extend_trellis(std::uint16_t* table,
                    std::size_t states,
                    const std::uint16_t* syndromes,
                    const std::uint16_t* weights,
                    std::size_t count)
{
    using costs = lanes<std::uint16_t, register_bytes / 2>;
    for (std::size_t row = 0; row < count; ++row, table += states) {
        const std::uint16_t* const last = table - states;
        const std::size_t within = syndromes[row] % costs::width;
        const std::size_t across = syndromes[row] - within;
        const costs index = costs::iota() ^ static_cast<std::uint16_t>(within);
        const costs weight = costs::all(weights[row]);
        for (std::size_t at = 0; at < states; at += costs::width) {
            costs other = costs::load(last + (at ^ across));
            other.part[0] = permute_across<1>(other.part, index.part[0]);
            other.part[0] = add_unsigned(other.part[0], weight.part[0]);
            min(costs::load(last + at), other).store(table + at);
        }
    }
}

} // namespace

extern const guess_kernels guess{ sort_positions, fill_lanes, score,         lightest,
                                  mass,           find,       sum_columns,   count_below,
                                  pivot,          moments,    extend_trellis };

} // namespace gr::gcd::GCD_ISA
