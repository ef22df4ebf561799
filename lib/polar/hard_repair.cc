// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/hard_repair.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! Noise may pass this often, or as often as it passes the list if that is more.
constexpr double tolerated_false_alarms = 1e-3;

//! The checks are numbered: CRC bits, parity bits, frozen bits.
std::vector<std::uint64_t> columns_of(const mother_code& code)
{
    std::vector<std::uint64_t> columns(code.n());
    syndrome_search::add_checks(columns, code.parity_checks(), code.crc_length());
    std::size_t next = code.crc_length() + code.parity_checks().rows();
    for (std::size_t position = 0; position < code.n(); ++position) {
        if (!get_bit(code.unfrozen().data(), position)) {
            columns[position] ^= syndrome_search::key_of_check(next++);
        }
    }
    // Those are checks on u, and x[j] enters each u[i] whose index has no bit that j
    // lacks.
    for (std::size_t bit = 1; bit < code.n(); bit *= 2) {
        for (std::size_t position = bit; position < code.n();
             position = (position + 1) | bit) {
            columns[position] ^= columns[position ^ bit];
        }
    }
    syndrome_search::add_checks(columns, code.crc_checks());
    return columns;
}

std::size_t distance(const std::uint64_t* a, const std::uint64_t* b, std::size_t words)
{
    std::size_t differences = 0;
    for (std::size_t word = 0; word < words; ++word) {
        differences += __builtin_popcountll(a[word] ^ b[word]);
    }
    return differences;
}

} // namespace

bool hard_repair::can_help(const mother_code& code)
{
    bool has_light_row = false;
    for_each_one(code.unfrozen().data(), code.unfrozen().size(), [&](std::size_t row) {
        has_light_row = has_light_row || __builtin_popcountll(row) <= 2;
    });
    return has_light_row && code.crc_length() > 0;
}

hard_repair::hard_repair(const mother_code& code, std::size_t list_size)
    : d_code(code),
      d_list_size(list_size),
      d_search(columns_of(code), 0),
      d_word(words_for(code.n()))
{
}

bool hard_repair::run(const received_frame& frame, std::uint64_t* codeword, bool passes)
{
    if (passes && distance(codeword, frame.hard(), frame.words()) <= 2) {
        return true;
    }
    std::copy_n(frame.hard(), frame.words(), d_word.begin());
    if (!d_search.correct(d_word.data(), 2)) {
        return passes;
    }
    xor_words(d_word.data(), frame.hard(), frame.words());
    if (!frame.is_lightest_of_its_size(d_word.data())) {
        return passes;
    }
    std::copy_n(frame.hard(), frame.words(), codeword);
    xor_words(codeword, d_word.data(), frame.words());
    return is_unlikely_by_chance(frame, count_ones(d_word.data(), frame.words()));
}

bool hard_repair::is_unlikely_by_chance(const received_frame& frame,
                                        std::size_t errors) const
{
    // Shortened bits arrive as certainties, and check nothing.
    const std::size_t known =
        std::count(frame.weights(), frame.weights() + frame.n(), certainty);
    const auto sent = static_cast<double>(known == frame.n() ? known : frame.n() - known);
    const double patterns = errors < 2 ? sent : sent * sent / 2;
    return patterns * std::exp2(static_cast<double>(d_code.k()) - sent) <=
           std::max(tolerated_false_alarms,
                    std::ldexp(d_list_size, -static_cast<int>(d_code.crc_length())));
}

} // namespace gr::gcd
