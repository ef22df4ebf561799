// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/syndrome_search.h"

#include "core/kernels/packed_bits.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

// Patterns in the table, and tried on a frame. They are enough for the guaranteed radius
// of any code with up to 24 checks, and of a CRC-32.
constexpr std::uint64_t most_entries = 1 << 20;
constexpr std::uint64_t most_look_ups = 1 << 16;

constexpr std::uint32_t vacant = ~0U;

} // namespace

syndrome_search::syndrome_search(std::vector<std::uint64_t> columns, std::uint64_t effort)
    : d_columns(std::move(columns)), d_entries{ { 0, 0 } }, d_starts{ 0, 1 }
{
    const std::size_t n = d_columns.size();
    std::uint64_t patterns = n;
    for (std::size_t half = 2; 2 * half <= n; ++half) {
        patterns = patterns * (n + 1 - half) / half;
        if (patterns > std::min(effort, most_entries)) {
            break;
        }
        d_most_errors = 2 * half - 1;
        if (patterns > most_look_ups) {
            break;
        }
        d_most_errors = 2 * half;
    }
}

std::uint64_t syndrome_search::key_of_check(std::size_t row)
{
    return row < 64 ? std::uint64_t{ 1 } << row : hashed(row);
}

void syndrome_search::add_checks(std::vector<std::uint64_t>& columns,
                                 const gf2_matrix& checks,
                                 std::size_t first)
{
    for (std::size_t row = 0; row < checks.rows(); ++row) {
        const std::uint64_t key = key_of_check(first + row);
        for_each_one(checks.row(row), checks.row_words(), [&](std::size_t position) {
            columns[position] ^= key;
        });
    }
}

std::uint64_t syndrome_search::syndrome_of(const std::uint64_t* word,
                                           const std::vector<std::uint64_t>& columns)
{
    std::uint64_t syndrome = 0;
    for_each_one(word, words_for(columns.size()), [&](std::size_t position) {
        syndrome ^= columns[position];
    });
    return syndrome;
}

bool syndrome_search::explain(std::uint64_t syndrome,
                              std::uint64_t* word,
                              std::size_t most)
{
    if (syndrome == 0) {
        return true;
    }
    for (std::size_t errors = 1; errors <= std::min(most, d_most_errors); ++errors) {
        const std::size_t smaller = errors / 2;
        const std::size_t larger = errors - smaller;
        if (d_starts.size() < larger + 2) {
            add_next_weight();
        }
        for (std::size_t at = d_starts[smaller]; at < d_starts[smaller + 1]; ++at) {
            const std::uint64_t part = d_entries[at].syndrome;
            if (d_slots[slot_of(syndrome ^ part)] < d_starts[larger + 1]) {
                flip_pattern(part, word);
                flip_pattern(syndrome ^ part, word);
                return true;
            }
        }
    }
    return false;
}

void syndrome_search::add_next_weight()
{
    const std::size_t first = d_starts[d_starts.size() - 2];
    const std::size_t end = d_starts.back();
    std::size_t most = end;
    for (std::size_t at = first; at < end; ++at) {
        most += d_columns.size() - d_entries[at].end;
    }
    d_slots.assign(std::max<std::size_t>(next_power_of_two(2 * most), 16), vacant);
    for (std::size_t at = 0; at < end; ++at) {
        d_slots[slot_of(d_entries[at].syndrome)] = at;
    }

    // By position, so that of equally light patterns the one that ends first is kept.
    for (std::uint32_t position = 0; position < d_columns.size(); ++position) {
        for (std::size_t at = first; at < end && d_entries[at].end <= position; ++at) {
            const std::uint64_t syndrome = d_entries[at].syndrome ^ d_columns[position];
            std::uint32_t& slot = d_slots[slot_of(syndrome)];
            if (slot == vacant) {
                slot = d_entries.size();
                d_entries.push_back({ syndrome, position + 1 });
            }
        }
    }
    d_starts.push_back(d_entries.size());
}

std::size_t syndrome_search::slot_of(std::uint64_t syndrome) const
{
    std::size_t slot = hashed(syndrome) & (d_slots.size() - 1);
    while (d_slots[slot] != vacant && d_entries[d_slots[slot]].syndrome != syndrome) {
        slot = (slot + 1) & (d_slots.size() - 1);
    }
    return slot;
}

void syndrome_search::flip_pattern(std::uint64_t syndrome, std::uint64_t* word) const
{
    while (syndrome != 0) {
        const std::size_t position = d_entries[d_slots[slot_of(syndrome)]].end - 1;
        flip_bit(word, position);
        syndrome ^= d_columns[position];
    }
}

} // namespace gr::gcd
