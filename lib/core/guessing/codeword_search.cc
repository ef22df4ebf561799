// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/codeword_search.h"

#include <algorithm>

namespace gr::gcd {

codeword_search::codeword_search(search_state& state)
    : d_state(state),
      d_kernels(*state.kernels.guess),
      d_dimension(state.code->k()),
      d_lane_bits(*state.options.parallel_bits),
      d_rules(state.options, queries_in_memory(state.basis)),
      d_check_law(d_kernels, state.n),
      d_ranked(state.n + 1),
      d_syndromes(state.basis.words),
      d_errors_on_checks(state.basis.words)
{
    d_lanes.count = std::max(vector_length, std::size_t{ 1 } << d_lane_bits);
    d_lanes.checks = state.basis.check_positions.size();
    d_scores.resize(d_lanes.count);
    d_lane_weights.resize(d_lanes.count);
    d_lane_syndromes.resize(d_lanes.count * state.basis.words);
    d_check_tables.resize(vector_length * ((d_lanes.checks + 3) / 4));
    d_lanes.weights = d_lane_weights.data();
    d_lanes.syndromes = d_lane_syndromes.data();
    d_lanes.check_tables = d_check_tables.data();
}

void codeword_search::start(const systematic_basis& basis)
{
    d_state.sort_positions();
    d_basis = &basis;
    d_was_truncated = false;
    d_ranked_count = 0;
    d_next_in_order = 0;
    position_of(std::min(d_lane_bits, d_dimension - 1));
    d_kernels.fill_lanes(d_lanes,
                         d_state.weights,
                         basis.columns.data(),
                         basis.stride,
                         d_ranked.data(),
                         d_lane_bits,
                         basis.check_positions.data());
    d_tree.reset(d_lane_bits, d_dimension);
    for (std::size_t word = 0; word < basis.words; ++word) {
        d_syndromes[word] = basis.syndrome[word];
    }
    restart_rules();
}

bool codeword_search::query()
{
    ++d_state.queries;
    const float weight = d_tree.current().weight;
    const std::uint32_t* const syndrome = syndrome_of(d_tree.visited() - 1);
    const candidate_list& list = d_state.list;
    d_rules.count_guess(weight);

    const bool weighs_all = d_state.options.soft_output;
    const bool any_is_light = d_kernels.score(
        d_scores.data(), d_lanes, weight, syndrome, weighs_all ? no_bound : list.bound());
    std::size_t lane = 0;
    for (bool more = any_is_light; more; more = !d_state.wants_one()) {
        lane = d_kernels.lightest(d_scores.data(), d_scores.size());
        if (d_scores[lane] >= list.bound()) {
            break;
        }
        write_errors(d_state.admit(d_scores[lane]), lane, syndrome);
        d_scores[lane] = no_bound;
    }
    if (weighs_all) {
        add_scores_to_unlisted(lane);
    }
    return any_is_light;
}

bool codeword_search::next_guess()
{
    // A codeword weighs at least its guess, so none from the bound on can enter the list.
    const float bound = d_state.stopping_bound();
    const auto weight_of = [&](std::size_t rank) {
        return d_state.weights[position_of(rank)];
    };
    if (!d_tree.advance(weight_of, bound)) {
        d_state.exact = true;
        return false;
    }
    const pattern_tree::pattern& guess = d_tree.current();
    if (d_rules.stops_before(guess.weight, d_state.queries, bound) ||
        d_state.is_hopeless(guess.weight) || d_state.stop.due(d_state.queries)) {
        truncate();
        return false;
    }
    if (d_tree.visited() * d_basis->words > d_syndromes.size()) {
        d_syndromes.resize(2 * d_syndromes.size());
    }
    d_basis->add_column(
        syndrome_of(d_tree.visited() - 1), syndrome_of(guess.rest), d_ranked[guess.rank]);
    return true;
}

void codeword_search::truncate()
{
    d_was_truncated = true;
    d_state.exact = d_state.options.list_size == 1U &&
                    d_tree.current().weight >= d_state.list.lightest();
}

bool codeword_search::has_tried(const std::uint64_t* errors)
{
    std::size_t unmatched = 0;
    for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
        unmatched += static_cast<std::size_t>(get_bit(errors, position_of(rank)));
    }
    d_tree.for_each_rank(d_tree.visited() - 2, [&](std::size_t rank) {
        unmatched += get_bit(errors, d_ranked[rank]) ? -1 : 1;
    });
    return unmatched == 0;
}

inline void codeword_search::restart_rules()
{
    d_rules.restart();
    for (std::size_t rank = d_lane_bits; d_rules.tracks_mass() && rank < d_dimension;
         ++rank) {
        d_rules.add_guessed_position(d_state.weights[position_of(rank)]);
    }
    if (d_rules.has_auto_margin()) {
        const std::vector<std::uint32_t>& checks = d_basis->check_positions;
        std::transform(checks.begin(),
                       checks.end(),
                       d_check_law.reset(checks.size()),
                       [&](std::uint32_t position) {
                           return std::min(d_state.weights[position], largest_weight);
                       });
        d_rules.add_margin(d_check_law.at_tilt(1).mean);
    }
}

inline std::uint32_t* codeword_search::syndrome_of(std::size_t pattern)
{
    return &d_syndromes[pattern * d_basis->words];
}

inline void codeword_search::write_errors(std::uint64_t* errors,
                                          std::size_t lane,
                                          const std::uint32_t* syndrome)
{
    for (std::size_t bit = 0, bits = d_lane_bits; bit < bits; ++bit) {
        errors[d_ranked[bit] / 64] |= std::uint64_t{ (lane >> bit) & 1U }
                                      << (d_ranked[bit] % 64);
    }
    d_tree.for_each_rank(d_tree.visited() - 1,
                         [&](std::size_t rank) { flip_bit(errors, d_ranked[rank]); });
    for (std::size_t word = 0; word < d_basis->words; ++word) {
        d_errors_on_checks[word] =
            syndrome[word] ^ d_lane_syndromes[word * d_lanes.count + lane];
    }
    d_basis->flip_checks(errors, d_errors_on_checks.data());
}

} // namespace gr::gcd
