// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/bch.h"

#include "core/codes/chien_search.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

using element = galois_field::element;
//! Lowest degree first.
using polynomial = boost::container::small_vector<element, 128>;

//! Entry i is the word at alpha^(i + 1). Its first bit has the highest degree.
polynomial syndromes_of(const galois_field& field,
                        const std::uint64_t* word,
                        std::size_t length,
                        std::size_t count)
{
    polynomial syndromes(count);
    for_each_one(word, words_for(length), [&](std::size_t position) {
        const std::size_t degree = length - 1 - position;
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
    polynomial locator(syndromes.size() + 2);
    polynomial earlier(locator.size());
    polynomial before(locator.size());
    locator[0] = earlier[0] = 1;
    std::size_t terms = 1;
    std::size_t earlier_terms = 1;
    element earlier_mismatch = 1;
    // In a binary code every second step finds no mismatch.
    for (std::size_t at = 0, shift = 1; at < syndromes.size(); at += 2, shift += 2) {
        element mismatch = 0;
        for (std::size_t term = 0; term < terms; ++term) {
            mismatch ^= field.times(locator[term], syndromes[at - term]);
        }
        if (mismatch == 0) {
            continue;
        }
        const element factor = field.times(mismatch, field.inverse(earlier_mismatch));
        std::copy_n(locator.begin(), terms, before.begin());
        for (std::size_t term = 0; term < earlier_terms; ++term) {
            locator[term + shift] ^= field.times(factor, earlier[term]);
        }
        if (earlier_terms + shift > terms) {
            std::copy_n(before.begin(), terms, earlier.begin());
            earlier_terms = std::exchange(terms, earlier_terms + shift);
            earlier_mismatch = mismatch;
            shift = 0;
        }
    }
    locator.resize(terms);
    return locator;
}

//! For each power of alpha, whether it is a root of the polynomial of these \p degrees.
std::vector<bool> roots_of(const std::vector<std::size_t>& degrees,
                           const galois_field& field)
{
    std::vector<bool> tried(field.order());
    std::vector<bool> roots(field.order());
    for (std::size_t exponent = 1; exponent < field.order(); ++exponent) {
        if (field.add_conjugates(tried, exponent) == 0) {
            continue;
        }
        element value = 0;
        for (const std::size_t degree : degrees) {
            value ^= field.power(exponent * degree % field.order());
        }
        if (value == 0) {
            field.add_conjugates(roots, exponent);
        }
    }
    return roots;
}

} // namespace

bch_design design_bch(std::uint32_t field, std::size_t checks, std::size_t extra)
{
    if (checks > limits::linear_length) {
        refuse("N - K is {} but must be at most {}", checks, limits::linear_length);
    }
    const auto made = std::make_shared<const galois_field>(field);
    const std::size_t m = made->degree();
    const std::size_t n = made->order();
    std::vector<bool> roots(n);
    std::size_t degree = 0;
    std::string dimensions;
    // Each step makes the first power that is no root one, with its conjugates.
    for (std::size_t next = 1; next < n;) {
        degree += made->add_conjugates(roots, next);
        while (next < n && roots[next]) {
            ++next;
        }
        if (degree + extra == checks) {
            return { made, next, made->polynomial_with(roots) };
        }
        if (m <= 8 || (degree + 4 * m > checks && degree < checks + 4 * m)) {
            dimensions += (dimensions.empty() ? "" : ", ") + std::to_string(n - degree);
        }
    }
    refuse("N - K is {} but BCH codes of length {} have K = {}{}, and shortening keeps N "
           "- K",
           checks,
           n + extra,
           dimensions,
           m <= 8 ? "" : " and others");
}

std::optional<bch_design> recognise_bch(const crc& check, std::size_t length)
{
    std::vector<std::uint8_t> generator;
    std::vector<std::size_t> degrees;
    for (std::size_t degree = check.length() + 1; degree-- > 0;) {
        generator.push_back(check.has_term(degree) ? 1 : 0);
        degrees.resize(degrees.size() + generator.back(), degree);
    }
    // Fields of one size differ only in which primitive element they call alpha.
    for (std::size_t m = 2; m <= galois_field::highest_degree; ++m) {
        if (length >> m != 0) {
            continue;
        }
        const galois_field usual(galois_field::usual_polynomial(m));
        const std::vector<bool> roots = roots_of(degrees, usual);
        std::size_t distance = 0;
        std::size_t alpha = 0;
        for (std::size_t exponent = 1; exponent < usual.order(); ++exponent) {
            std::size_t first_miss = 1;
            while (roots[exponent * first_miss % usual.order()]) {
                ++first_miss;
            }
            if (first_miss > std::max<std::size_t>(distance, 4) &&
                std::gcd(exponent, usual.order()) == 1) {
                distance = first_miss;
                alpha = exponent;
            }
        }
        if (distance > 0) {
            std::vector<bool> conjugates(usual.order());
            usual.add_conjugates(conjugates, alpha);
            std::uint32_t field = 0;
            for (const std::uint8_t digit : usual.polynomial_with(conjugates)) {
                field = field << 1 | digit;
            }
            return bch_design{ std::make_shared<const galois_field>(field),
                               distance,
                               generator };
        }
    }
    return std::nullopt;
}

algebraic_decoder bch_decoder(const bch_design& design, std::size_t length)
{
    return [field = design.field,
            distance = design.distance,
            length,
            roots = std::make_shared<chien_search>(
                design.field, length, (design.distance - 1) / 2)](std::uint64_t* word) {
        const polynomial locator =
            error_locator(*field, syndromes_of(*field, word, length, distance - 1));
        const std::size_t errors = locator.size() - 1;
        return 2 * errors < distance &&
               roots->flip_at_roots(locator.data(), errors, word) == errors;
    };
}

} // namespace gr::gcd
