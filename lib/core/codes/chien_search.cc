// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/chien_search.h"

#include "core/kernels/packed_bits.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::gcd {
namespace {

//! Bits whose values are summed at a time, which stay in registers.
constexpr std::size_t chunk = 128;

} // namespace

chien_search::term_table::term_table(const galois_field& field, std::size_t j)
    : cycles(std::gcd(j, field.order())), period(field.order() / cycles)
{
    for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
        for (std::size_t step = 0, exponent = cycle; step < period + chunk; ++step) {
            steps_per_unit = exponent == cycles ? step : steps_per_unit;
            low_bytes.push_back(static_cast<std::uint8_t>(field.power(exponent)));
            exponent = field.wrapped(exponent + j);
        }
    }
}

chien_search::chien_search(std::shared_ptr<const galois_field> field,
                           std::size_t length,
                           std::size_t highest_degree)
    : d_field(std::move(field)), d_length(length), d_highest_degree(highest_degree)
{
}

std::size_t chien_search::flip_at_roots(const element* locator,
                                        std::size_t degree,
                                        std::uint64_t* word) const
{
    const galois_field& field = *d_field;
    std::call_once(d_tables_made, [&] {
        for (std::size_t j = 1; j <= d_highest_degree; ++j) {
            d_tables.emplace_back(field, j);
        }
    });
    struct term {
        const std::uint8_t* cycle;
        std::uint32_t step;
        std::uint32_t period;
        std::uint32_t degree;
        std::uint32_t exponent; //!< at the first bit, which has the highest degree
    };
    const auto order = static_cast<std::uint32_t>(field.order());
    boost::container::small_vector<term, 64> terms;
    for (std::uint32_t j = 1; j <= degree; ++j) {
        if (locator[j] != 0) {
            const term_table& table = d_tables[j - 1];
            const std::uint32_t exponent =
                static_cast<std::uint32_t>(field.logarithm(locator[j]) +
                                           j * (order + 1 - d_length)) %
                order;
            terms.push_back(
                { &table.low_bytes[exponent % table.cycles * (table.period + chunk)],
                  static_cast<std::uint32_t>(exponent / table.cycles *
                                             table.steps_per_unit % table.period),
                  static_cast<std::uint32_t>(table.period),
                  j,
                  exponent });
        }
    }
    const auto is_root = [&](std::uint32_t position) {
        element value = locator[0];
        for (const term& each : terms) {
            value ^= field.power(field.reduced(each.exponent + each.degree * position));
        }
        return value == 0;
    };

    std::size_t roots = 0;
    for (std::size_t first = 0; first < d_length && roots < degree; first += chunk) {
        std::array<std::uint8_t, chunk> sums{};
        for (term& each : terms) {
            const std::uint8_t* const values = each.cycle + each.step;
            for (std::size_t at = 0; at < chunk; ++at) {
                sums[at] ^= values[at];
            }
            for (each.step += chunk; each.step >= each.period;) {
                each.step -= each.period;
            }
        }
        std::array<std::uint8_t, chunk> matches;
        std::transform(sums.begin(), sums.end(), matches.begin(), [=](std::uint8_t sum) {
            return sum == static_cast<std::uint8_t>(locator[0]);
        });
        std::array<std::uint64_t, chunk / 64> candidates{};
        pack_bits(candidates.data(), matches.data(), chunk);
        for_each_one(candidates.data(), candidates.size(), [&](std::size_t at) {
            if (first + at < d_length && (field.degree() <= 8 || is_root(first + at))) {
                flip_bit(word, first + at);
                ++roots;
            }
        });
    }
    return roots;
}

} // namespace gr::gcd
