// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/sign_search.h"

namespace gr::gcd {

sign_search::sign_search(search_state& state) : d_state(state), d_word(state.words) {}

bool sign_search::run()
{
    const received_frame& frame = *d_state.frame;
    std::copy_n(frame.hard(), frame.words(), d_word.begin());
    const bool is_proven = try_word();
    if (is_proven || frame.erasures() == 0) {
        return is_proven;
    }
    // One of two opposite fillings gets at least half the erasures right.
    std::copy_n(frame.hard(), frame.words(), d_word.begin());
    for (std::size_t position = 0; position < frame.n(); ++position) {
        if (d_state.weights[position] == 0) {
            flip_bit(d_word.data(), position);
        }
    }
    return try_word();
}

bool sign_search::rules_out(std::size_t errors)
{
    const guarantee& promised = d_state.promised;
    if (d_state.frame->erasures() > 0 ||
        (promised.algebraic ? 2 * errors >= promised.distance
                            : errors > syndromes().radius())) {
        return false;
    }
    std::copy_n(d_state.frame->hard(), d_word.size(), d_word.begin());
    return !correct(errors) || count_ones(d_word.data(), d_word.size()) > errors;
}

bool sign_search::try_word()
{
    const received_frame& frame = *d_state.frame;
    if (!correct(frame.most_errors_within(d_state.heaviest))) {
        return false;
    }
    const std::uint64_t* const errors = d_word.data();
    d_state.offer_unless_listed(errors);
    // Another codeword differs from this in d positions, of which the erasures are free.
    const std::size_t erasures = frame.erasures();
    const bool are_fewest =
        (!d_state.promised.algebraic && erasures == 0) ||
        2 * frame.count_corrected(errors) + erasures <= d_state.promised.distance;
    // The fewest errors are also the lightest if each is on a position of least weight.
    float heaviest = 0;
    for_each_one(errors, d_word.size(), [&](std::size_t position) {
        heaviest = std::max(heaviest, d_state.weights[position]);
    });
    return heaviest == 0 ||
           (are_fewest && d_state.count_lighter_than(heaviest) == erasures);
}

bool sign_search::correct(std::size_t most)
{
    const algebraic_decoder& algebraic = d_state.promised.algebraic;
    if (d_state.promised.bch) {
        // A BCH decoder's time grows with the ones in its word. The syndrome, put on the
        // check positions, differs from the hard decisions by a codeword and has fewer.
        const systematic_basis& basis = d_state.basis;
        xor_words(d_word.data(), d_state.frame->hard(), d_word.size());
        basis.flip_checks(d_word.data(), basis.syndrome.data());
        const bool found = algebraic(d_word.data());
        basis.flip_checks(d_word.data(), basis.syndrome.data());
        return found;
    }
    const bool found =
        algebraic ? algebraic(d_word.data()) : syndromes().correct(d_word.data(), most);
    xor_words(d_word.data(), d_state.frame->hard(), d_word.size());
    return found;
}

syndrome_search& sign_search::syndromes()
{
    if (!d_syndromes) {
        const gf2_matrix& h = d_state.parity_check.rows;
        std::vector<std::uint64_t> columns(h.columns());
        syndrome_search::add_checks(columns, h);
        // More patterns than guessing may try, or than there are codewords, gain nothing.
        const decoder_options& options = d_state.options;
        const double guesses = options.max_queries == 0U
                                   ? HUGE_VAL
                                   : std::ldexp(*options.max_queries,
                                                static_cast<int>(*options.parallel_bits));
        const double codewords = std::exp2(std::min<std::size_t>(d_state.code->k(), 62));
        d_syndromes.emplace(std::move(columns),
                            static_cast<std::uint64_t>(std::min(guesses, codewords)));
    }
    return *d_syndromes;
}

} // namespace gr::gcd
