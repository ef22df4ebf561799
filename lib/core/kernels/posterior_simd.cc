// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/float_vector.h"

namespace gr::gcd::GCD_ISA {
namespace {

using few_floats = lanes<float, floats::width>;
using few_words = lanes<std::uint32_t, few_floats::size>;

//! Not zero in the lanes whose bits are set in the \p word that holds position \p at.
GCD_INLINE few_words lanes_of(std::uint64_t word, std::size_t at)
{
    return few_words::all(1) << few_words::iota() &
           static_cast<std::uint32_t>(word >> (at % 64));
}

//! Turns LLRs for the hard decisions into LLRs with the signs of the input.
GCD_INLINE few_floats signed_like(const split_frame& frame,
                                  std::size_t at,
                                  const few_floats& agreement)
{
    const std::uint64_t hard = frame.hard[at / 64];
    return if_set(lanes_of(frame.positive_means == 1 ? hard : ~hard, at),
                  agreement,
                  few_floats::all(0) - agreement);
}

//! In each lane a probability of any size: factor * exp(-cost).
struct probabilities {
    few_floats cost;
    few_floats factor;

    GCD_INLINE probabilities operator+(const probabilities& other) const
    {
        const few_floats least = min(cost, other.cost);
        const few_floats ratio = exp_of_minus(max(cost, other.cost) - least);
        return { least,
                 if_less(cost,
                         other.cost,
                         factor + other.factor * ratio,
                         other.factor + factor * ratio) };
    }
};

void weigh_bits(float* llrs, const split_frame& frame, const weighed_words& listed)
{
    const few_floats zero = few_floats::all(0);
    const few_floats one = few_floats::all(1);
    const few_floats never = few_floats::all(__FLT_MAX__);
    const std::size_t stride = (frame.length + 63) / 64;
    for (std::size_t at = 0; at < frame.length; at += few_floats::size) {
        probabilities right{ never, zero };
        probabilities wrong = right;
        for (std::size_t index = 0; index < listed.count; ++index) {
            const few_words contradicts = lanes_of(
                listed.words[index * stride + at / 64] ^ frame.hard[at / 64], at);
            const auto pick = [&](const probabilities& yes, const probabilities& no) {
                return probabilities{ if_set(contradicts, yes.cost, no.cost),
                                      if_set(contradicts, yes.factor, no.factor) };
            };
            const probabilities word{ few_floats::all(listed.costs[index]), one };
            const probabilities sum = index == 0 ? word : pick(wrong, right) + word;
            right = pick(right, sum);
            wrong = pick(sum, wrong);
        }
        // The unlisted share 1 : odds. The listed are scaled up to spare them a division.
        const few_floats weight = few_floats::load(frame.weights + at);
        const few_floats scale = exp_of_minus(weight) + 1.0F;
        const few_floats unlisted = few_floats::all(listed.unlisted_cost);
        right = probabilities{ right.cost, right.factor * scale } +
                probabilities{ unlisted, one };
        wrong = probabilities{ wrong.cost, wrong.factor * scale } +
                probabilities{ unlisted + weight, one };
        const few_floats agreement =
            min(max((wrong.cost - right.cost) + logarithm(right.factor / wrong.factor),
                    few_floats::all(-certainty)),
                few_floats::all(certainty));
        signed_like(frame, at, agreement).store(llrs + at);
    }
}

//! A probability of 1 on the trellis. Its square is near the top of a float's range.
constexpr float unit = 0x1p60F;
//! Odds below exp(-80), or 2e-35, count as 0. Sums above this hide that.
constexpr float smallest_sum = unit * unit * 1e-31F;

//! Reads a node with each state s taken from s ^ \p within.
class moved_node
{
public:
    explicit moved_node(std::uint32_t within)
        : d_index(few_words::iota() ^ (within % few_words::size)),
          d_part(within - within % few_words::size)
    {
    }

    GCD_INLINE floats operator()(const float* node) const
    {
        return floats::build([&](std::size_t part) {
            const few_floats states =
                few_floats::load(node + (part * few_floats::size ^ d_part));
            return shuffled(states.part[0], d_index.part[0]);
        });
    }

private:
    few_words d_index;
    std::size_t d_part;
};

//! For each position, in whole vectors.
struct bit_rows {
    float* chance[2]; //!< of a 0 and of a 1, by the channel alone
    float* sum[2];    //!< over the codewords with that bit, without its own chance
};

void sum_forward(const code_trellis& trellis, const bit_rows& bits, std::size_t length)
{
    trellis.forward[vector_length] = unit;
    for (std::size_t bit = 0; bit < length; ++bit) {
        const std::size_t position = trellis.order[bit];
        const std::uint32_t* const section = trellis.sections + bit;
        const float* const last = trellis.forward + section[0] * vector_length;
        const moved_node moved(trellis.within[bit]);
        const float zero = bits.chance[0][position];
        const float one = bits.chance[1][position];
        const code_trellis::node* const nodes = trellis.nodes;
        float* const forward = trellis.forward;
        for (std::size_t at = section[1] + 1, end = section[2]; at < end; ++at) {
            (floats::load(last + nodes[at].before[0] * vector_length) * zero +
             moved(last + nodes[at].before[1] * vector_length) * one)
                .store(forward + at * vector_length);
        }
    }
}

void sum_backward(const code_trellis& trellis, const bit_rows& bits, std::size_t length)
{
    const auto row_of = [&](std::size_t section) {
        return trellis.backward + section % 2 * trellis.widest * vector_length;
    };
    floats::all(0).store(row_of(length) + vector_length);
    row_of(length)[vector_length] = unit;
    for (std::size_t bit = length; bit-- > 0;) {
        const std::size_t position = trellis.order[bit];
        const std::size_t first = trellis.sections[bit];
        const code_trellis::node* const nodes = trellis.nodes + first;
        const float* const forward = trellis.forward + first * vector_length;
        const float* const next = row_of(bit + 1);
        float* const backward = row_of(bit);
        const moved_node moved(trellis.within[bit]);
        const float zero = bits.chance[0][position];
        const float one = bits.chance[1][position];
        floats with_zero = floats::all(0);
        floats with_one = with_zero;
        for (std::size_t at = 1, end = trellis.sections[bit + 1] - first; at < end;
             ++at) {
            const floats after_zero =
                floats::load(next + nodes[at].after[0] * vector_length);
            const floats after_one = moved(next + nodes[at].after[1] * vector_length);
            const floats before = floats::load(forward + at * vector_length);
            with_zero = with_zero + before * after_zero;
            with_one = with_one + before * after_one;
            (after_zero * zero + after_one * one).store(backward + at * vector_length);
        }
        bits.sum[0][position] = total(with_zero);
        bits.sum[1][position] = total(with_one);
    }
}

trellis_sums sum_trellis(float* llrs,
                         const split_frame& frame,
                         const code_trellis& trellis,
                         const std::uint64_t* chosen)
{
    const std::size_t stride =
        (frame.length + vector_length - 1) / vector_length * vector_length;
    float* const rows = trellis.bitwise;
    const bit_rows bits{ { rows, rows + stride },
                         { rows + 2 * stride, rows + 3 * stride } };
    const few_floats zero = few_floats::all(0);
    for (std::size_t at = 0; at < stride; at += few_floats::size) {
        const few_floats weight = few_floats::load(frame.weights + at);
        const few_floats odds =
            if_less(weight, few_floats::all(80), exp_of_minus(weight), zero);
        const few_floats right = few_floats::all(1) / (odds + 1.0F);
        const few_words is_one = lanes_of(frame.hard[at / 64], at);
        if_set(is_one, odds * right, right).store(bits.chance[0] + at);
        if_set(is_one, right, odds * right).store(bits.chance[1] + at);
    }
    sum_forward(trellis, bits, frame.length);
    sum_backward(trellis, bits, frame.length);

    const float mass =
        bits.sum[0][0] * bits.chance[0][0] + bits.sum[1][0] * bits.chance[1][0];
    for (std::size_t at = 0; at < stride; at += few_floats::size) {
        const few_floats sums[] = { few_floats::load(bits.sum[0] + at),
                                    few_floats::load(bits.sum[1] + at) };
        const few_words is_one = lanes_of(frame.hard[at / 64], at);
        const few_floats agreement = few_floats::load(frame.weights + at) +
                                     logarithm(if_set(is_one, sums[1], sums[0]) /
                                               if_set(is_one, sums[0], sums[1]));
        if_less(few_floats::all(smallest_sum),
                min(sums[0], sums[1]),
                signed_like(frame, at, agreement),
                few_floats::all(__builtin_nanf("")))
            .store(llrs + at);
        const few_floats masses[] = { sums[0] * few_floats::load(bits.chance[0] + at),
                                      sums[1] * few_floats::load(bits.chance[1] + at) };
        // Each bit's chance of error takes the place of its chance of a 0. In the padding
        // it is NaN, which max() turns into 0.
        max(if_set(lanes_of(chosen[at / 64], at), masses[0], masses[1]) /
                (masses[0] + masses[1]),
            zero)
            .store(bits.chance[0] + at);
    }
    floats likeliest = floats::all(0);
    floats expected = likeliest;
    for (std::size_t at = 0; at < stride; at += vector_length) {
        likeliest = max(likeliest, floats::load(bits.chance[0] + at));
        expected = expected + floats::load(bits.chance[0] + at);
    }
    bool has_every_llr = true;
    for (std::size_t at = 0; at < frame.length; ++at) {
        has_every_llr &= !__builtin_isnan(llrs[at]);
    }
    return { mass > smallest_sum ? __builtin_logf(mass / (unit * unit))
                                 : __builtin_nanf(""),
             reduce(likeliest, max<floats>).first(),
             total(expected),
             has_every_llr };
}

} // namespace

extern const posterior_kernels posterior{ weigh_bits, sum_trellis };

} // namespace gr::gcd::GCD_ISA
