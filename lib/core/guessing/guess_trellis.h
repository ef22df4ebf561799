// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"
#include "core/guessing/weight_law.h"

namespace gr::gcd {

/*!
 * \brief One frame on its most reliable basis, with some checks as constraints.
 *
 * The most reliable check positions join the guessed ones. A trellis over their syndrome
 * gives the least weight still to come from each state, so that no guess is a dead end.
 * Weights are in steps, rounded down: what they rule out is ruled out for the real ones.
 */
class guess_trellis
{
public:
    //! The steps of the weight that sets the scale. No position has over twice as many,
    //! so that the sum of eight fits 16 bits.
    static constexpr int full_scale = 4000;

    explicit guess_trellis(search_state& state);

    //! Takes in a frame, at \p scale steps to a unit of weight.
    void load(const systematic_basis& basis, float scale);
    void constrain(std::size_t checks);
    //! Prepares the rows of all positions of fewer steps than \p limit.
    void extend_to(int limit);

    //! The steps of the checks that are no constraints, to cancel a \p syndrome.
    int rest_of(const std::uint32_t* syndrome) const
    {
        int sum = 0;
        const std::uint16_t* table = d_byte_tables.data();
        for (std::size_t word = 0; word < d_basis->words;
             ++word, table += std::size_t{ 4 } * 256) {
            const std::uint32_t ones = syndrome[word] & d_other_checks[word];
            sum += table[ones & 255U] + table[256 + (ones >> 8 & 255U)] +
                   table[512 + (ones >> 16 & 255U)] + table[768 + (ones >> 24)];
        }
        return sum;
    }

    std::size_t constraints = 0;
    std::size_t rows = 0; //!< information positions prepared so far
    unsigned first_state = 0;
    // By rank among the information positions, lightest first.
    std::vector<std::uint32_t> positions;
    std::vector<std::uint16_t> steps;
    std::vector<std::uint16_t> states;
    //! [r][state]: the fewest steps that cancel it, by constraints and ranks below r.
    volk::vector<std::uint16_t> least;

    weight_law guessed_law; //!< the information positions and those of the constraints
    weight_law rest_law;
    weight_law whole_law;

private:
    std::uint16_t steps_at(std::size_t position) const { return d_steps[position]; }
    void fill_byte_tables();

    search_state& d_state;
    const systematic_basis* d_basis = nullptr;
    std::vector<std::uint16_t> d_steps;    //!< by position
    std::vector<std::uint32_t> d_row_of;   //!< by position, for checks
    std::vector<std::uint32_t> d_checks;   //!< their positions, lightest first
    std::vector<std::uint32_t> d_state_of; //!< by position
    std::vector<std::uint32_t> d_other_checks;
    std::vector<std::uint16_t> d_byte_tables;
};

} // namespace gr::gcd
