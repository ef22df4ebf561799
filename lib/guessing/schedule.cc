// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/schedule.h"

#include "guessing/constrained_search.h"
#include "support/errors.h"

namespace gr::gcd {
namespace {

using method = search_step::method;

// Each step of auto costs more to begin than the one before, and less for each guess.
// These turning points were tuned for time on the codes of "gr_gcd bench ml mid-rate".
constexpr std::uint64_t queries_on_own_basis = 4;
constexpr std::uint64_t queries_on_best_basis = 32;

void add_guessing_of_auto(schedule& planned,
                          const search_state& state,
                          std::uint64_t max_queries)
{
    const std::size_t checks = state.basis.check_positions.size();
    const bool is_wide = checks >= checks_of_a_wide_code;
    // The best basis begins its guesses anew, and would put a word in a list twice. A
    // small budget is better spent there in any case.
    if (state.wants_one() && max_queries > 8 * queries_on_own_basis) {
        planned.steps.push_back(
            { method::own_basis, is_wide ? 1 : queries_on_own_basis });
    }
    if (checks >= constrained_search::fewest_constraints &&
        max_queries > 2 * queries_on_best_basis) {
        planned.steps.push_back(
            { method::best_basis, is_wide ? 1 : queries_on_best_basis });
        planned.steps.push_back({ method::constrained });
    } else {
        planned.steps.push_back({ method::best_basis });
    }
}

std::string describe(const search_step& step, const std::string& hard_decoder)
{
    const std::string length = step.queries == search_step::to_the_end ? ""
                               : step.queries == 1
                                   ? ", for one query"
                                   : format(", for {} queries", step.queries);
    switch (step.how) {
    case method::no_errors:
        return "take the hard decisions if they are a codeword";
    case method::lone_error:
        return "correct a lone error if no other codeword can be likelier";
    case method::signs:
        return "on hard input: " + hard_decoder;
    case method::own_basis:
        return "guess on the code's own basis" + length;
    case method::genie:
        return "guess on the code's own basis, until the word that was sent is met";
    case method::best_basis:
        return "guess on the frame's most reliable basis" + length;
    default:
        return "guess on that basis, with some checks as constraints";
    }
}

} // namespace

schedule schedule_for(const search_state& state, std::uint64_t max_queries)
{
    schedule planned;
    if (state.wants_one()) {
        planned.steps.push_back({ method::no_errors });
    }
    const algorithm chosen = state.options.algorithm;
    if (chosen != algorithm::automatic) {
        planned.steps.push_back({ chosen == algorithm::gcd   ? method::own_basis
                                  : chosen == algorithm::osd ? method::best_basis
                                                             : method::genie });
        return planned;
    }
    planned.proves_by_distance = state.wants_one() && state.promised.distance > 2;
    planned.falls_back_on_signs = true;
    if (planned.proves_by_distance && state.basis.words == 1) {
        planned.steps.push_back({ method::lone_error });
    }
    // Guessing would meet that word again, so a list takes it only at the end.
    if (state.wants_one()) {
        planned.steps.push_back({ method::signs });
    }
    add_guessing_of_auto(planned, state, max_queries);
    return planned;
}

std::vector<std::string> describe(const schedule& planned, const search_state& state)
{
    const std::string hard_decoder = state.promised.algebraic
                                         ? "decode the signs algebraically"
                                         : "look up the syndrome of the signs";
    std::vector<std::string> lines;
    for (const search_step& step : planned.steps) {
        lines.push_back(describe(step, hard_decoder));
    }
    if (planned.falls_back_on_signs) {
        lines.push_back("if there is still no proof: " + hard_decoder);
    }
    return lines;
}

} // namespace gr::gcd
