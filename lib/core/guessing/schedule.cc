// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/schedule.h"

#include "core/guessing/constrained_search.h"
#include "core/support/errors.h"

#include <map>

namespace gr::gcd {
namespace {

using method = search_step::method;

// Each step of auto costs more to begin than the one before, and less for each guess.
// These turning points are empirical, and "gr_gcd bench ml mid-rate" shows their effect.
constexpr std::uint64_t queries_on_own_basis = 4;
constexpr std::uint64_t queries_on_best_basis = 32;

search_step guessing_on(method basis, std::uint64_t queries = search_step::to_the_end)
{
    std::string text = basis == method::best_basis ? "guess on the most reliable basis"
                                                   : "guess on the code's own basis";
    text +=
        queries == search_step::to_the_end ? "" : fmt::format("; queries: {}", queries);
    return { basis, text, queries };
}

} // namespace

schedule schedule_for(const search_state& state, std::uint64_t max_queries)
{
    schedule planned;
    std::vector<search_step>& steps = planned.steps;
    if (state.wants_one()) {
        steps.push_back({ method::no_errors, "take the signs if they are a codeword" });
    }
    const std::map<algorithm, method> named{ { algorithm::gcd, method::own_basis },
                                             { algorithm::osd, method::best_basis },
                                             { algorithm::genie, method::genie } };
    if (state.options.algorithm != algorithm::automatic) {
        steps.push_back(guessing_on(named.at(state.options.algorithm)));
        return planned;
    }
    planned.proves_by_distance = state.wants_one() && state.promised.distance > 2;
    planned.falls_back_on_signs = true;
    if (planned.proves_by_distance) {
        steps.push_back({ method::lone_error, "correct a lone error that has no rival" });
    }
    // A list would take the word of an early step twice, so it skips those steps.
    if (state.wants_one()) {
        steps.push_back({ method::signs,
                          state.promised.algebraic
                              ? "on hard input: decode algebraically"
                              : "on hard input: look up the syndrome" });
    }
    const std::size_t checks = state.basis.check_positions.size();
    const bool is_wide = checks >= checks_of_a_wide_code;
    // A step is left out unless most of the budget remains for those after it.
    if (state.wants_one() && max_queries > 8 * queries_on_own_basis) {
        steps.push_back(
            guessing_on(method::own_basis, is_wide ? 1 : queries_on_own_basis));
    }
    if (checks >= constrained_search::fewest_constraints &&
        max_queries > 2 * queries_on_best_basis) {
        // Soft output searches far past the winner, so its searches are long too.
        const bool is_long = is_wide || state.options.soft_output;
        steps.push_back(
            guessing_on(method::best_basis, is_long ? 1 : queries_on_best_basis));
        steps.push_back({ method::constrained, "go on with some checks as constraints" });
    } else {
        steps.push_back(guessing_on(method::best_basis));
    }
    return planned;
}

} // namespace gr::gcd
