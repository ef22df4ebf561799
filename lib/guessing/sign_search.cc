// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/sign_search.h"

namespace gr::gcd {

sign_search::sign_search(search_state& state, std::uint64_t effort)
    : d_state(state), d_effort(effort), d_word(state.frame.words())
{
}

bool sign_search::run()
{
    const received_frame& frame = d_state.frame;
    std::copy_n(frame.hard(), frame.words(), d_word.begin());
    const bool proven = try_word();
    if (frame.erasures() > 0) {
        // One of two opposite fillings gets at least half the erasures right.
        std::copy_n(frame.hard(), frame.words(), d_word.begin());
        for (std::size_t position = 0; position < frame.n(); ++position) {
            if (frame.weights()[position] == 0) {
                flip_bit(d_word.data(), position);
            }
        }
        try_word();
    }
    return proven;
}

bool sign_search::try_word()
{
    const std::size_t words = d_word.size();
    const linear_code& code = *d_state.code;
    xor_words(d_word.data(), code.offset().data(), words);
    if (!(code.algebraic() ? code.algebraic()(d_word.data()) : correct_by_syndrome())) {
        return false;
    }
    xor_words(d_word.data(), code.offset().data(), words);
    xor_words(d_word.data(), d_state.frame.hard(), words);

    const std::uint64_t* const errors = d_word.data();
    d_state.offer_unless_listed(errors);
    const bool are_fewest =
        !code.algebraic() || 2 * count_ones(errors, words) <= code.distance_bound();
    return are_fewest && d_state.frame.is_lightest_of_its_size(errors);
}

bool sign_search::correct_by_syndrome()
{
    if (!d_syndromes) {
        const gf2_matrix& h = d_state.code->parity_check().rows;
        std::vector<std::uint64_t> columns(h.columns());
        for (std::size_t row = 0; row < h.rows(); ++row) {
            const std::uint64_t key = syndrome_search::key_of_check(row);
            for_each_one(h.row(row), h.row_words(), [&](std::size_t position) {
                columns[position] ^= key;
            });
        }
        d_syndromes.emplace(std::move(columns), d_effort);
    }
    return d_syndromes->correct(d_word.data(), 0);
}

} // namespace gr::gcd
