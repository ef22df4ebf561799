// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/engines.h"

#include "core/guessing/syndrome_search.h"
#include "core/polar/mother_code.h"

#include <algorithm>

namespace gr::gcd {
namespace {

constexpr std::size_t most_errors = 2;
//! Each erasure uses up one of a syndrome's 64 bits. With 40 left, two errors among
//! 4096 positions match by chance less than once in 100000.
constexpr std::size_t most_erasures = 24;

//! The checks are numbered: the code's own CRC bits, parity bits, frozen bits.
std::vector<std::uint64_t> columns_of(const mother_code& code, std::size_t first)
{
    std::vector<std::uint64_t> columns(code.n());
    syndrome_search::add_checks(columns, code.parity_checks(), first + code.crc_length());
    std::size_t next = first + code.crc_length() + code.parity_checks().rows();
    for (std::size_t position = 0; position < code.n(); ++position) {
        if (!get_bit(code.unfrozen().data(), position)) {
            columns[position] ^= syndrome_search::key_of_check(next++);
        }
    }
    // Those are checks on u, and x[j] enters each u[i] for which i & j is i.
    for (std::size_t bit = 1; bit < code.n(); bit *= 2) {
        for (std::size_t position = bit; position < code.n();
             position = (position + 1) | bit) {
            columns[position] ^= columns[position ^ bit];
        }
    }
    syndrome_search::add_checks(columns, code.crc_checks(), first);
    return columns;
}

class hard_repair : public engine
{
public:
    hard_repair(const flat_code& whole, const mother_code& code, std::size_t outer_bits)
        : d_columns(columns_of(code, outer_bits))
    {
        if (outer_bits > 0) {
            syndrome_search::add_checks(d_columns, code.on_codeword(whole.outer_checks));
        }
        for (std::size_t row = 0; row < outer_bits; ++row) {
            d_constant ^= whole.outer_values[row] * syndrome_search::key_of_check(row);
        }
    }

    void search(const jobs& batch, wanted /*parts*/) override
    {
        for (search_job* const job : batch) {
            const received_frame& frame = job->frame;
            finding& best = job->best;
            const bool is_near =
                best.passes &&
                frame.count_corrected(frame.errors_of(best.word.data())) <= most_errors;
            if (!is_near && frame.erasures() <= most_erasures && correct(frame)) {
                best.word = d_word;
                best.weight = frame.weight_of_codeword(d_word.data());
                best.passes = best.is_sure = true;
            }
            best.is_sure = best.is_sure || is_near;
        }
    }

    std::vector<std::string> steps() const override
    {
        return { "look up the syndrome of all checks, for up to two errors" };
    }

private:
    //! An erased position's column, less those of earlier ones, and the erasures it sums.
    struct pivot {
        std::uint64_t column;
        std::uint32_t erasures;
    };

    //! Leaves in d_word the codeword that lies within two errors, if there is one.
    bool correct(const received_frame& frame)
    {
        prepare(frame);
        d_word.assign(frame.hard(), frame.hard() + frame.words());
        const auto syndrome = [&] {
            return without_erasures(
                { syndrome_search::syndrome_of(d_word.data(), d_columns) ^ d_constant,
                  0 });
        };
        if (!d_search->explain(syndrome().column, d_word.data(), most_errors)) {
            return false;
        }
        for (std::uint32_t wrong = syndrome().erasures; wrong != 0; wrong &= wrong - 1) {
            flip_bit(d_word.data(), d_erased[__builtin_ctz(wrong)]);
        }
        return true;
    }

    //! Makes the table anew, unless the last frame had the same erasures and certainties.
    void prepare(const received_frame& frame)
    {
        std::vector<std::uint32_t> erased;
        std::vector<std::uint32_t> certain;
        const float* const weights = frame.weights();
        const float level = frame.hard_level();
        for (std::uint32_t position = 0; position < frame.n(); ++position) {
            if (weights[position] != level) {
                (weights[position] == 0 ? erased : certain).push_back(position);
            }
        }
        if (d_search && erased == d_erased && certain == d_certain) {
            return;
        }
        d_erased = std::move(erased);
        d_certain = std::move(certain);
        d_pivots.clear();
        for (std::size_t index = 0; index < d_erased.size(); ++index) {
            d_pivots.push_back(
                without_erasures({ d_columns[d_erased[index]], 1U << index }));
        }
        std::vector<std::uint64_t> columns;
        for (const std::uint64_t column : d_columns) {
            columns.push_back(without_erasures({ column, 0 }).column);
        }
        // A column of zeros explains nothing, so no error is put there.
        for (const std::uint32_t position : d_certain) {
            columns[position] = 0;
        }
        d_search.emplace(std::move(columns), 0);
    }

    //! Gaussian elimination: takes off what the erased positions can explain.
    pivot without_erasures(pivot rest) const
    {
        for (const pivot& each : d_pivots) {
            const std::uint64_t lowest_one = each.column & (0 - each.column);
            if ((rest.column & lowest_one) != 0) {
                rest = { rest.column ^ each.column, rest.erasures ^ each.erasures };
            }
        }
        return rest;
    }

    std::vector<std::uint64_t> d_columns;
    std::uint64_t d_constant = 0; //!< the syndrome of an outer CRC's init and xorout

    std::vector<std::uint32_t> d_erased;
    std::vector<std::uint32_t> d_certain;
    std::vector<pivot> d_pivots;
    std::optional<syndrome_search> d_search;
    std::vector<std::uint64_t> d_word;
};

} // namespace

engine::sptr make_hard_repair(const flat_code& whole, std::size_t index)
{
    const auto& code = dynamic_cast<const mother_code&>(*whole.cores[index]);
    // An outer CRC that spans two blocks is of no use to either alone.
    const std::size_t outer_bits =
        whole.cores.size() == 1 ? whole.outer_values.size() : 0;
    // Row i of the transform has 2^popcount(i) ones, and two errors tie at a weight of 4.
    bool has_light_row = false;
    for_each_one(code.unfrozen().data(), code.unfrozen().size(), [&](std::size_t row) {
        has_light_row = has_light_row || __builtin_popcountll(row) <= 2;
    });
    if (!has_light_row || code.crc_length() + outer_bits == 0) {
        return nullptr;
    }
    return std::make_shared<hard_repair>(whole, code, outer_bits);
}

} // namespace gr::gcd
