// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/algebraic_decoder.h"

#include "core/kernels/packed_bits.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gcd {
namespace {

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
    // Where each position of the inner code is sent.
    constexpr std::uint32_t unsent = ~0U;
    constexpr std::uint32_t zero = unsent - 1;
    std::vector<std::uint32_t> places(length, zero);
    for (std::size_t at = 0; at < sent.size(); ++at) {
        places[sent[at]] = at;
    }
    for (const std::uint32_t position : punctured) {
        places[position] = unsent;
    }
    return [inner = std::move(inner),
            places = std::move(places),
            sent = std::move(sent),
            punctured = std::move(punctured)](std::uint64_t* word) {
        std::vector<std::uint64_t> received(words_for(places.size()));
        for_each_one(word, words_for(sent.size()), [&](std::size_t at) {
            flip_bit(received.data(), sent[at]);
        });

        // One of two opposite fillings gets at least half the punctured bits right.
        std::optional<std::vector<std::uint32_t>> fewest;
        for (std::size_t filling = 0; filling < (punctured.empty() ? 1 : 2); ++filling) {
            std::vector<std::uint64_t> changes = received;
            for (std::size_t at = 0; at < filling * punctured.size(); ++at) {
                flip_bit(changes.data(), punctured[at]);
            }
            bool is_valid = inner(changes.data());
            xor_words(changes.data(), received.data(), changes.size());
            std::vector<std::uint32_t> errors;
            for_each_one(changes.data(), changes.size(), [&](std::size_t position) {
                is_valid = is_valid && places[position] != zero;
                if (places[position] < zero) {
                    errors.push_back(places[position]);
                }
            });
            if (is_valid && (!fewest || errors.size() < fewest->size())) {
                fewest = std::move(errors);
            }
        }
        for (std::size_t at = 0; fewest && at < fewest->size(); ++at) {
            flip_bit(word, (*fewest)[at]);
        }
        return fewest.has_value();
    };
}

} // namespace gr::gcd
