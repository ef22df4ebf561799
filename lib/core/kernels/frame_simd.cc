// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"

namespace gr::gcd::GCD_ISA {
namespace {

//! Calls visit(offset, values, count) per vector; the last is padded with zeros.
template <typename Visit>
GCD_INLINE void for_each_vector(const float* soft, std::size_t count, Visit visit)
{
    std::size_t at = 0;
    for (; at + vector_length <= count; at += vector_length) {
        visit(at, floats::load(soft + at), vector_length);
    }
    if (at < count) {
        visit(at,
              floats::build([=](std::size_t p) {
                  const std::size_t first = at + p * floats::width;
                  return first < count ? load_at_most(soft + first, count - first)
                                       : floats::register_type{};
              }),
              count - at);
    }
}

//! Adds one to each count whose lane has a < b.
GCD_INLINE words count_less(const words& counts, const floats& a, const floats& b)
{
    // A true comparison is -1, which saves a blend where there are no mask registers.
    return register_bytes == 64 ? if_less(a, b, counts + 1, counts)
                                : counts - if_less(a, b, words::all(~0U), words::all(0));
}

//! |soft|, with NaN as zero.
GCD_INLINE floats magnitude(const floats& soft)
{
    return max(without_signs(soft), floats::all(0));
}

std::size_t split(float* weights,
                  std::uint64_t* hard,
                  std::uint64_t* erased,
                  const float* soft,
                  std::size_t count,
                  int positive_means)
{
    const std::uint32_t flip = positive_means == 1 ? sign_bit : 0;
    std::uint64_t word = 0;
    std::uint64_t gaps = 0;
    std::size_t erasures = 0;
    for_each_vector(
        soft, count, [&](std::size_t at, const floats& values, std::size_t filled) {
            const floats size = magnitude(values);
            min(size, floats::all(certainty)).store(weights + at);
            const std::uint64_t zeros =
                lanes_below(floats::all(0), size) ^ ((1U << filled) - 1);
            const floats llrs = bits_as<float>(bits_as<std::uint32_t>(values) ^ flip);
            const std::uint64_t ones = lanes_below(llrs, floats::all(0));
            word = (at % 64 == 0 ? 0 : word) | ones << (at % 64);
            gaps = (at % 64 == 0 ? 0 : gaps) | zeros << (at % 64);
            hard[at / 64] = word | (gaps & tie_pattern);
            erased[at / 64] = gaps;
            erasures += zeros == 0 ? 0 : __builtin_popcountll(zeros);
        });
    return erasures;
}

void widen(float* __restrict soft, const std::int8_t* bytes, std::size_t count)
{
    for (std::size_t at = 0; at < count; ++at) {
        soft[at] = bytes[at];
    }
}

float soft_weight(const float* weights, const std::uint64_t* pattern, std::size_t count)
{
    const words lane_bit = words::all(1) << words::iota();
    floats sum = floats::all(0);
    for (std::size_t at = 0; at < count; at += vector_length) {
        const auto bits = static_cast<std::uint32_t>(pattern[at / 64] >> (at % 64));
        sum = if_set(lane_bit & bits, sum + floats::load(weights + at), sum);
    }
    return total(sum);
}

double uncertainty(const float* soft, std::size_t count)
{
    // One logarithm of a product, in place of one for each value.
    constexpr std::size_t run = long_product::most_factors * vector_length;
    double sum = 0;
    for (std::size_t first = 0; first < count; first += run) {
        const std::size_t size = count - first < run ? count - first : run;
        long_product product;
        for_each_vector(soft + first,
                        size,
                        [&](std::size_t, const floats& values, std::size_t filled) {
                            const floats factors = exp_of_minus(magnitude(values)) + 1.0F;
                            product.multiply(filled == vector_length
                                                 ? factors
                                                 : if_less(words::iota(),
                                                           words::all(filled),
                                                           factors,
                                                           floats::all(1)));
                        });
        if (size > long_product::most_factors) {
            product.normalise();
            sum += product.exponent();
        }
        sum += __builtin_log2f(product.rest());
    }
    return sum;
}

//! Rounds to the nearest integer, and stores the first \p count.
GCD_INLINE void store_rounded(std::int16_t* out, const floats& values, std::size_t count)
{
    const words rounded = bits_as<std::uint32_t>(values + rounding_shift);
    // A whole vector goes straight from the registers to its place.
    std::int16_t rest[vector_length];
    std::int16_t* const to = count == vector_length ? out : rest;
    if constexpr (words::parts == 1) {
        using narrow = register_of<std::uint16_t, words::width>::type;
        const narrow all = __builtin_convertvector(rounded.part[0], narrow);
        __builtin_memcpy(to, &all, sizeof all);
    } else {
        const auto halves = bits_as<std::uint16_t>(rounded);
        for (std::size_t p = 0; p < words::parts; p += 2) {
            const auto pair = even_lanes(halves.part[p],
                                         halves.part[p + 1],
                                         std::make_index_sequence<2 * words::width>{});
            __builtin_memcpy(to + p * words::width, &pair, sizeof pair);
        }
    }
    __builtin_memcpy(out, rest, count % vector_length * sizeof(std::int16_t));
}

magnitude_tally tally(const float* soft, std::size_t count, float ceiling)
{
    const floats zero = floats::all(0);
    floats sum = zero;
    words below = words::all(0);
    for_each_vector(soft, count, [&](std::size_t, const floats& values, std::size_t) {
        const floats size = without_signs(values);
        const floats counted = if_less(size, floats::all(ceiling), size, zero);
        sum = sum + counted;
        below = count_less(below, zero, counted);
    });
    magnitude_tally result{ total(sum), static_cast<int>(total(below)), 0 };
    if (result.below < static_cast<int>(count)) {
        words present = words::all(0);
        for_each_vector(soft, count, [&](std::size_t, const floats& values, std::size_t) {
            present = count_less(present, zero, magnitude(values));
        });
        result.above = static_cast<int>(total(present)) - result.below;
    }
    return result;
}

magnitude_tally tally_bytes(const std::int8_t* soft, std::size_t count)
{
    // As distances between unsigned bytes, compilers make each sum one instruction.
    int sum = 0;
    int present = 0;
    for (std::size_t at = 0; at < count; ++at) {
        const std::uint8_t biased = soft[at] ^ 0x80;
        const std::uint8_t or_next = soft[at] != 0 ? biased ^ 1 : biased;
        sum += __builtin_abs(biased - 0x80);
        present += __builtin_abs(biased - or_next);
    }
    return { static_cast<float>(sum), present, 0 };
}

int quantize(std::int16_t* llrs,
             const float* soft,
             const float* signs,
             std::size_t count,
             float scale)
{
    const floats zero = floats::all(0);
    words resolved = words::all(0);
    for_each_vector(
        soft, count, [&](std::size_t at, const floats& values, std::size_t filled) {
            __builtin_prefetch(soft + count + at);      // the next frame, if there is one
            const floats given = without_signs(values); // max() turns NaN into least
            const floats least = if_less(zero, given, floats::all(1), zero);
            const floats size =
                min(max(given * scale, least), floats::all(quantized_certainty));
            const words flip = bits_as<std::uint32_t>(floats::load(signs + at));
            const words sign = (bits_as<std::uint32_t>(values) ^ flip) & sign_bit;
            store_rounded(
                llrs + at, bits_as<float>(bits_as<std::uint32_t>(size) | sign), filled);
            resolved = count_less(resolved, floats::all(poorly_resolved), size);
        });
    return static_cast<int>(total(resolved));
}

void accumulate(float* sums,
                const float* soft,
                const float* signs,
                const std::uint32_t* targets,
                std::size_t count)
{
    using stride = lanes<float, accumulate_stride>;
    const stride zero = stride::all(0);
    for (std::size_t at = 0; at < count; at += accumulate_stride) {
        // Either bound turns NaN into zero.
        const stride values = stride::load(soft + at) * stride::load(signs + at);
        float* const sum = sums + targets[at];
        (stride::load(sum) + (max(values, zero) + min(values, zero))).store(sum);
    }
}

} // namespace

extern const frame_kernels frame{
    split, widen, soft_weight, uncertainty, tally, tally_bytes, quantize, accumulate,
};

} // namespace gr::gcd::GCD_ISA
