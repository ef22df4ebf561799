// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/algebraic_decoder.h"

#include "kernels/packed_bits.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>
#include <vector>

namespace gr::gcd {
namespace {

using element = galois_field::element;
//! Lowest degree first.
using polynomial = std::vector<element>;

//! Entry i is the word at alpha^(i + 1). Its first bit has the highest degree.
polynomial
syndromes_of(const galois_field& field, const std::uint64_t* word, std::size_t count)
{
    polynomial syndromes(count);
    for_each_one(word, words_for(field.order()), [&](std::size_t position) {
        const std::size_t degree = field.order() - 1 - position;
        const std::size_t step = field.wrapped(2 * degree);
        for (std::size_t at = 0, exponent = degree; at < count; at += 2) {
            syndromes[at] ^= field.power(exponent);
            exponent = field.wrapped(exponent + step);
        }
    });
    for (std::size_t at = 1; at < count; at += 2) {
        syndromes[at] = field.times(syndromes[at / 2], syndromes[at / 2]);
    }
    return syndromes;
}

//! The shortest recurrence that the syndromes obey. Its roots are the errors' inverses.
polynomial error_locator(const galois_field& field, const polynomial& syndromes)
{
    polynomial locator{ 1 };
    polynomial earlier{ 1 };
    element earlier_mismatch = 1;
    // In a binary code every second step finds no mismatch.
    for (std::size_t at = 0, shift = 1; at < syndromes.size(); at += 2, shift += 2) {
        element mismatch = 0;
        for (std::size_t term = 0; term < locator.size(); ++term) {
            mismatch ^= field.times(locator[term], syndromes[at - term]);
        }
        if (mismatch == 0) {
            continue;
        }
        const element factor = field.times(mismatch, field.inverse(earlier_mismatch));
        polynomial mended = locator;
        mended.resize(std::max(locator.size(), earlier.size() + shift));
        for (std::size_t term = 0; term < earlier.size(); ++term) {
            mended[term + shift] ^= field.times(factor, earlier[term]);
        }
        if (mended.size() > locator.size()) {
            earlier = std::move(locator);
            earlier_mismatch = mismatch;
            shift = 0;
        }
        locator = std::move(mended);
    }
    return locator;
}

//! Chien's search. Returns how many bits it flipped.
std::size_t
flip_at_roots(const galois_field& field, const polynomial& locator, std::uint64_t* word)
{
    polynomial values(field.order() + 1, locator[0]);
    for (std::size_t term = 1; term < locator.size(); ++term) {
        if (locator[term] == 0) {
            continue;
        }
        std::size_t exponent = field.logarithm(locator[term]);
        // Each wrap waits for the one before, so it serves two positions.
        for (std::size_t at = 0; at < values.size(); at += 2) {
            values[at] ^= field.power(exponent + term);
            exponent = field.wrapped(exponent + 2 * term);
            values[at + 1] ^= field.power(exponent);
        }
    }
    std::size_t roots = 0;
    for (std::size_t position = 0; position < field.order(); ++position) {
        if (values[position] == 0) {
            flip_bit(word, position);
            ++roots;
        }
    }
    return roots;
}

/*!
 * Replaces \p length votes, positive for bit 0, by a codeword of +1 and -1. As many
 * values after them are scratch.
 */
void decode_halves(int* votes, std::size_t length, std::size_t order)
{
    const auto decide = [](int vote) { return vote < 0 ? -1 : 1; };
    if (order == 0) {
        std::fill_n(votes, length, decide(std::accumulate(votes, votes + length, 0)));
        return;
    }
    if (length == std::size_t{ 1 } << order) {
        std::transform(votes, votes + length, votes, decide);
        return;
    }
    const std::size_t half = length / 2;
    int* const right = votes + half;
    int* const child = votes + length;
    std::transform(votes, right, right, child, [&](int a, int b) {
        return decide(a) * decide(b) * std::min(std::abs(a), std::abs(b));
    });
    decode_halves(child, half, order - 1);
    for (std::size_t at = 0; at < half; ++at) {
        const int v = child[at];
        child[at] = votes[at] + v * right[at];
        right[at] = v;
    }
    decode_halves(child, half, order);
    for (std::size_t at = 0; at < half; ++at) {
        votes[at] = child[at];
        right[at] *= child[at];
    }
}

} // namespace

algebraic_decoder bch_decoder(galois_field field, std::size_t distance)
{
    return [field = std::move(field), distance](std::uint64_t* word) {
        const polynomial locator =
            error_locator(field, syndromes_of(field, word, distance - 1));
        const std::size_t errors = locator.size() - 1;
        return 2 * errors < distance && flip_at_roots(field, locator, word) == errors;
    };
}

algebraic_decoder reed_muller_decoder(std::size_t length, std::size_t order)
{
    return [=](std::uint64_t* word) {
        std::vector<int> votes(2 * length);
        for (std::size_t position = 0; position < length; ++position) {
            votes[position] = get_bit(word, position) ? -1 : 1;
        }
        decode_halves(votes.data(), length, order);
        for (std::size_t position = 0; position < length; ++position) {
            if (get_bit(word, position) != (votes[position] < 0)) {
                flip_bit(word, position);
            }
        }
        return true;
    };
}

algebraic_decoder with_parity_bit(algebraic_decoder inner, std::size_t length)
{
    return [inner = std::move(inner), length](std::uint64_t* word) {
        if (get_bit(word, length)) {
            flip_bit(word, length);
        }
        const bool found = inner(word);
        if (count_ones(word, words_for(length)) % 2 == 1) {
            flip_bit(word, length);
        }
        return found;
    };
}

algebraic_decoder restricted(algebraic_decoder inner,
                             std::size_t length,
                             std::vector<std::uint32_t> sent,
                             std::vector<std::uint32_t> punctured)
{
    return [inner = std::move(inner),
            length,
            sent = std::move(sent),
            punctured = std::move(punctured)](std::uint64_t* word) {
        std::vector<std::uint64_t> received(words_for(length));
        for_each_one(word, words_for(sent.size()), [&](std::size_t at) {
            flip_bit(received.data(), sent[at]);
        });

        // One of two opposite fillings gets at least half the punctured bits right.
        std::size_t fewest = length + 1;
        for (std::size_t filling = 0; filling < (punctured.empty() ? 1 : 2); ++filling) {
            std::vector<std::uint64_t> whole = received;
            for (std::size_t at = 0; at < filling * punctured.size(); ++at) {
                flip_bit(whole.data(), punctured[at]);
            }
            const bool found = inner(whole.data());
            const auto is_one = [&](std::uint32_t position) {
                return get_bit(whole.data(), position);
            };
            const std::size_t ones =
                std::count_if(sent.begin(), sent.end(), is_one) +
                std::count_if(punctured.begin(), punctured.end(), is_one);
            const std::size_t errors =
                std::count_if(sent.begin(), sent.end(), [&](std::uint32_t position) {
                    return is_one(position) != get_bit(received.data(), position);
                });
            if (found && ones == count_ones(whole.data(), whole.size()) &&
                errors < fewest) {
                fewest = errors;
                for (std::size_t at = 0; at < sent.size(); ++at) {
                    if (get_bit(word, at) != is_one(sent[at])) {
                        flip_bit(word, at);
                    }
                }
            }
        }
        return fewest <= length;
    };
}

} // namespace gr::gcd
