// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/guess_trellis.h"

#include <algorithm>
#include <array>

namespace gr::gcd {
namespace {

//! sums[i] becomes the sum of the \p terms under the ones of i.
template <typename Term>
void all_sums(std::uint16_t* sums, std::size_t terms, Term term)
{
    sums[0] = 0;
    for (std::size_t bit = 0; bit < terms; ++bit) {
        const std::size_t half = std::size_t{ 1 } << bit;
        const std::uint16_t added = term(bit);
        const std::uint16_t most = UINT16_MAX - added;
        for (std::size_t at = 0; at < half; ++at) {
            sums[half + at] = std::min(sums[at], most) + added;
        }
    }
}

} // namespace

guess_trellis::guess_trellis(search_state& state)
    : positions(state.code->k() + 1),
      steps(state.code->k()),
      states(state.code->k()),
      guessed_law(*state.kernels.guess, state.n),
      rest_law(*state.kernels.guess, state.n),
      whole_law(*state.kernels.guess, state.n),
      d_state(state),
      d_steps(state.n),
      d_row_of(state.n),
      d_checks(state.basis.check_positions.size() + 1),
      d_state_of(state.basis.stride),
      d_other_checks(state.basis.words),
      d_byte_tables(state.basis.words * 4 * 256)
{
}

void guess_trellis::load(const systematic_basis& basis, float scale)
{
    d_basis = &basis;
    const float* const weights = d_state.weights;
    const std::size_t n = d_steps.size();
    float* const all = whole_law.reset(n);
    for (std::size_t position = 0; position < n; ++position) {
        all[position] = std::min(weights[position] * scale, 2.0F * full_scale);
        d_steps[position] = static_cast<std::uint16_t>(all[position]);
    }
    std::size_t checks = 0;
    for (std::size_t at = 0; at < n; ++at) {
        const std::uint32_t position = d_state.order[at];
        d_checks[checks] = positions[at - checks] = position;
        checks += basis.is_check[position];
    }
    for (std::size_t rank = 0; rank < steps.size(); ++rank) {
        steps[rank] = steps_at(positions[rank]);
    }
    for (std::size_t row = 0; row < checks; ++row) {
        d_row_of[basis.check_positions[row]] = row;
    }
    fill_byte_tables();
}

void guess_trellis::fill_byte_tables()
{
    const std::vector<std::uint32_t>& checks = d_basis->check_positions;
    for (std::size_t row = 0; row < checks.size(); row += 8) {
        std::array<std::uint16_t, 16> low{};
        std::array<std::uint16_t, 16> high{};
        const auto term = [&](std::size_t bit) -> std::uint16_t {
            return row + bit < checks.size() ? steps_at(checks[row + bit]) : 0;
        };
        for (std::size_t bit = 0; bit < 4; ++bit) {
            const std::uint16_t low_term = term(bit);
            const std::uint16_t high_term = term(bit + 4);
            for (std::uint16_t at = 0; at < 16; ++at) {
                const auto is_set = static_cast<std::uint16_t>((at >> bit) & 1U);
                low[at] += is_set * low_term;
                high[at] += is_set * high_term;
            }
        }
        std::uint16_t* const table = &d_byte_tables[32 * row];
        for (std::size_t upper = 0; upper < 16; ++upper) {
            for (std::size_t lower = 0; lower < 16; ++lower) {
                table[16 * upper + lower] = high[upper] + low[lower];
            }
        }
    }
}

void guess_trellis::constrain(std::size_t checks)
{
    constraints = checks;
    rows = 0;
    first_state = 0;
    const std::size_t rest = d_basis->check_positions.size() - checks;
    std::fill(d_state_of.begin(), d_state_of.end(), 0);
    std::fill(d_other_checks.begin(), d_other_checks.end(), ~0U);
    for (std::size_t bit = 0; bit < checks; ++bit) {
        const std::uint32_t row = d_row_of[d_checks[rest + bit]];
        const std::uint32_t* const entries =
            &d_basis->columns[row / 32 * d_basis->stride];
        std::uint32_t* const state_of = d_state_of.data();
        const auto place = static_cast<std::uint32_t>(bit);
        for (std::size_t position = 0, end = d_state_of.size(); position < end;
             ++position) {
            state_of[position] |= (entries[position] >> (row % 32) & 1U) << place;
        }
        first_state |= (d_basis->syndrome[row / 32] >> (row % 32) & 1U) << bit;
        d_other_checks[row / 32] ^= 1U << (row % 32);
    }
    least.resize(std::max(least.size(), std::size_t{ 1 } << checks));
    all_sums(least.data(), checks, [&](std::size_t bit) {
        return steps_at(d_checks[rest + bit]);
    });

    const auto steps_of = [&](std::uint32_t position) {
        return static_cast<float>(steps_at(position));
    };
    std::transform(
        d_checks.data(), d_checks.data() + rest, rest_law.reset(rest), steps_of);
    float* const guessed =
        std::copy(steps.begin(), steps.end(), guessed_law.reset(steps.size() + checks));
    std::transform(
        d_checks.data() + rest, d_checks.data() + rest + checks, guessed, steps_of);
}

void guess_trellis::extend_to(int limit)
{
    const std::size_t first = rows;
    for (; rows < steps.size() && steps[rows] < limit; ++rows) {
        states[rows] = static_cast<std::uint16_t>(d_state_of[positions[rows]]);
    }
    least.resize(std::max(least.size(), (rows + 1) << constraints));
    d_state.kernels.guess->extend_trellis(least.data() + ((first + 1) << constraints),
                                          std::size_t{ 1 } << constraints,
                                          states.data() + first,
                                          steps.data() + first,
                                          rows - first);
}

} // namespace gr::gcd
