// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/constrained_search.h"
#include "guessing/search.h"
#include "guessing/sign_search.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! Queries that auto spends on the code's own basis before it looks for a better one.
constexpr std::uint64_t queries_before_rebasing = 4;
//! And on that one, before it starts to obey checks.
constexpr std::uint64_t queries_before_constraining = 32;
//! With so many checks, one query on each basis is all that pays.
constexpr std::size_t checks_of_a_wide_code = 48;

/*!
 * Guessing codeword decoding. The least reliable parallel_bits information positions are
 * enumerated as lanes, and the pattern tree runs over the others (Algorithm 3). With no
 * parallel bits there is one lane, and this is Algorithm 1.
 */
class codeword_search : public search
{
public:
    codeword_search(search_state& state, sign_search& signs)
        : d_state(state),
          d_kernels(*state.kernels.guess),
          d_weights(state.frame.weights()),
          d_dimension(state.code->k()),
          d_distance(state.promised.distance),
          d_lane_bits(*state.options.parallel_bits),
          d_rules(state.options, queries_in_memory(state.basis)),
          d_check_law(d_kernels, state.frame.n()),
          d_rebased(state.basis),
          d_ranked(state.frame.n() + 1),
          d_syndromes(64 * state.basis.words),
          d_errors_on_checks(state.basis.words)
    {
        d_lanes.count = std::max(block, std::size_t{ 1 } << d_lane_bits);
        d_lanes.checks = state.basis.check_positions.size();
        d_scores.resize(d_lanes.count);
        d_lane_weights.resize(d_lanes.count);
        d_lane_syndromes.resize(d_lanes.count * state.basis.words);
        d_check_tables.resize(block * ((d_lanes.checks + 3) / 4));
        d_lanes.weights = d_lane_weights.data();
        d_lanes.syndromes = d_lane_syndromes.data();
        d_lanes.check_tables = d_check_tables.data();

        const bool automatic = state.options.algorithm == algorithm::automatic;
        d_wants_one = state.options.list_size == 1U && !state.options.soft_output;
        d_uses_distance = automatic && d_wants_one && d_distance > 2;
        // A list would find its members again after re-basing, so it starts there.
        d_is_wide = d_lanes.checks >= checks_of_a_wide_code;
        d_probes = automatic && d_wants_one &&
                   d_rules.max_queries() > 8 * queries_before_rebasing;
        d_rebases = automatic || state.options.algorithm == algorithm::osd;
        d_signs = automatic ? &signs : nullptr;
        if (automatic && d_lanes.checks >= constrained_search::fewest_checks &&
            d_rules.max_queries() > 2 * queries_before_constraining) {
            d_constrained.emplace(state);
        }
    }

    void run() override
    {
        systematic_basis& fixed = d_state.basis;
        if (d_wants_one && (settle_without_guessing() || (is_hard() && d_signs->run()))) {
            d_state.queries = 1;
            d_state.exact = true;
            return;
        }
        d_state.sort_positions();
        if (!d_rebases) {
            guess(fixed, never);
        } else if (!d_probes || !guess(fixed, d_is_wide ? 1 : queries_before_rebasing)) {
            std::copy(
                fixed.columns.begin(), fixed.columns.end(), d_rebased.columns.begin());
            d_rebased.syndrome = fixed.syndrome;
            d_rebased.move_checks_to(d_state.order.data(), d_kernels);
            const bool constrains = d_constrained && !is_hard();
            if (!guess(d_rebased,
                       constrains ? d_state.queries +
                                        (d_is_wide ? 1 : queries_before_constraining)
                                  : never)) {
                return finish_constrained();
            }
        }
        // A list would find that codeword twice if it started with it.
        if (d_signs != nullptr && !d_state.exact &&
            (is_hard() ? !d_wants_one : d_state.queries >= d_rules.max_queries())) {
            d_signs->run();
        }
        if (d_state.options.soft_output) {
            d_state.add_untried(d_rules);
            weigh_neighbours();
        }
    }

private:
    static constexpr std::uint64_t never = ~std::uint64_t{ 0 };

    void finish_constrained()
    {
        const bool lasted = d_constrained->run(d_rebased);
        // A few strong errors are far down any order of guesses, but near for an
        // algebraic decoder.
        if (!d_state.exact && (d_state.promised.algebraic
                                   ? !lasted || !has_soft_truncation(d_state.options)
                                   : !lasted && !has_soft_truncation(d_state.options))) {
            d_signs->run();
        }
    }

    bool is_hard() const { return d_signs != nullptr && d_state.frame.is_flat(); }

    //! Lists no error at all, or a lone one that is plainly the best explanation.
    bool settle_without_guessing()
    {
        const systematic_basis& basis = d_state.basis;
        if (is_zero(basis.syndrome.data(), basis.words)) {
            d_state.list.insert(0);
            return true;
        }
        if (!d_uses_distance || basis.words > 1) {
            return false;
        }
        const std::size_t position =
            d_kernels.find(basis.columns.data(), basis.stride, basis.syndrome[0]);
        if (position == basis.stride) {
            return false;
        }
        // A rival contradicts d - 1 other positions. Two of half this weight are enough.
        const float weight = d_weights[position];
        const std::size_t padding = basis.stride - d_state.frame.n();
        const std::size_t light_positions =
            d_kernels.count_below(d_weights, basis.stride, weight / 2) -
            (weight > 0 ? padding : 0);
        const std::size_t contradicted_by_a_rival = d_distance - 1;
        if (light_positions + 2 > contradicted_by_a_rival) {
            return false;
        }
        flip_bit(d_state.list.insert(weight), position);
        return true;
    }

    //! Searches one basis. Returns false if it paused, after \p pause_after queries.
    bool guess(const systematic_basis& basis, std::uint64_t pause_after)
    {
        start(basis);
        const auto weight_of = [&](std::size_t rank) {
            return d_weights[position_of(rank)];
        };
        for (;;) {
            query();
            if (d_uses_distance && d_improved && beats_every_other_codeword()) {
                d_state.exact = true;
                return true;
            }
            const float bound = d_state.stopping_bound();
            if (!d_tree.advance(weight_of, bound)) {
                d_state.exact = true;
                return true;
            }
            const float weight = d_tree.current().weight;
            if (d_rules.stops_before(weight, d_state.queries, bound) ||
                d_state.is_hopeless(weight) || reached_truth() ||
                d_state.stop.due(d_state.queries)) {
                d_stopped_early = true;
                d_state.exact =
                    d_state.options.list_size == 1U && weight >= d_state.list.lightest();
                return true;
            }
            if (d_state.queries >= pause_after && bound != no_bound) {
                return false;
            }
            re_encode();
        }
    }

    /*!
     * The untried codewords count as random ones, but a wrong winner is most often a
     * neighbour of the right word. So after an early stop, the guesses near the winner's
     * are weighed too. They change the confidence and not the result.
     */
    void weigh_neighbours()
    {
        const float tried_below = d_tree.current().weight;
        const float bound = d_state.list.lightest() + rival_margin;
        if (!d_stopped_early || tried_below >= bound ||
            d_state.is_hopeless(tried_below)) {
            return;
        }
        const std::uint64_t* const winner = d_state.list.lightest_pattern();
        std::vector<std::uint32_t> flipped;
        for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
            if (get_bit(winner, position_of(rank))) {
                flipped.push_back(d_ranked[rank]);
            }
        }
        // One flip more than the winner's guess, or than that guess without one of its
        // own.
        for (std::size_t left_out = 0; left_out <= flipped.size(); ++left_out) {
            std::vector<std::uint32_t> centre = d_basis->syndrome;
            float weight = 0;
            for (std::size_t at = 0; at < flipped.size(); ++at) {
                if (at != left_out) {
                    d_basis->add_column(centre.data(), centre.data(), flipped[at]);
                    weight += d_weights[flipped[at]];
                }
            }
            for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
                const float total = weight + d_weights[d_ranked[rank]];
                if (total >= tried_below && total < bound &&
                    !get_bit(winner, d_ranked[rank])) {
                    d_basis->add_column(
                        d_errors_on_checks.data(), centre.data(), d_ranked[rank]);
                    d_kernels.score(d_scores.data(),
                                    d_lanes,
                                    total,
                                    d_errors_on_checks.data(),
                                    no_bound);
                    add_scores_to_unlisted();
                }
            }
        }
    }

    void add_scores_to_unlisted()
    {
        const float least =
            d_scores[d_kernels.lightest(d_scores.data(), d_scores.size())];
        if (least != no_bound) {
            d_state.unlisted_mass.add(
                least, d_kernels.mass(d_scores.data(), d_scores.size(), least));
        }
    }

    void start(const systematic_basis& basis)
    {
        d_basis = &basis;
        d_stopped_early = false;
        d_ranked_count = 0;
        d_next_in_order = 0;
        position_of(std::min(d_lane_bits, d_dimension - 1));
        d_kernels.fill_lanes(d_lanes,
                             d_weights,
                             basis.columns.data(),
                             basis.stride,
                             d_ranked.data(),
                             d_lane_bits,
                             basis.check_positions.data());
        d_tree.reset(d_lane_bits, d_dimension);
        for (std::size_t word = 0; word < basis.words; ++word) {
            d_syndromes[word] = basis.syndrome[word];
        }

        d_rules.restart();
        for (std::size_t rank = d_lane_bits; d_rules.tracks_mass() && rank < d_dimension;
             ++rank) {
            d_rules.add_guessed_position(d_weights[position_of(rank)]);
        }
        if (d_rules.has_auto_margin()) {
            const std::vector<std::uint32_t>& checks = basis.check_positions;
            std::transform(checks.begin(),
                           checks.end(),
                           d_check_law.reset(checks.size()),
                           [&](std::uint32_t position) {
                               return std::min(d_weights[position], 80.0F);
                           });
            d_rules.add_margin(d_check_law.at_tilt(1).mean);
        }
    }

    //! The information position of this rank. Most frames need only the first few.
    std::uint32_t position_of(std::size_t rank)
    {
        while (d_ranked_count <= rank) {
            const std::uint32_t position = d_state.order[d_next_in_order++];
            d_ranked[d_ranked_count] = position;
            d_ranked_count += 1 - d_basis->is_check[position];
        }
        return d_ranked[rank];
    }

    std::uint32_t* syndrome_of(std::size_t pattern)
    {
        return &d_syndromes[pattern * d_basis->words];
    }

    void re_encode()
    {
        if (d_tree.visited() * d_basis->words > d_syndromes.size()) {
            d_syndromes.resize(2 * d_syndromes.size());
        }
        d_basis->add_column(syndrome_of(d_tree.visited() - 1),
                            syndrome_of(d_tree.current().rest),
                            d_ranked[d_tree.current().rank]);
    }

    //! Weighs the current pattern in every lane, and lists those that are light enough.
    void query()
    {
        ++d_state.queries;
        const float weight = d_tree.current().weight;
        const std::uint32_t* const syndrome = syndrome_of(d_tree.visited() - 1);
        candidate_list& list = d_state.list;
        d_rules.count_guess(weight);

        const bool weighs_all = d_state.options.soft_output;
        d_improved = d_kernels.score(d_scores.data(),
                                     d_lanes,
                                     weight,
                                     syndrome,
                                     weighs_all ? no_bound : list.bound());
        for (bool more = d_improved; more; more = !d_wants_one) {
            const std::size_t lane = d_kernels.lightest(d_scores.data(), d_scores.size());
            if (d_scores[lane] >= list.bound()) {
                break;
            }
            write_errors(d_state.admit(d_scores[lane]), lane, syndrome);
            d_scores[lane] = no_bound;
        }
        if (weighs_all) {
            add_scores_to_unlisted();
        }
    }

    void
    write_errors(std::uint64_t* errors, std::size_t lane, const std::uint32_t* syndrome)
    {
        for (std::size_t bit = 0; bit < d_lane_bits; ++bit) {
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

    /*!
     * Another codeword differs from a candidate with t errors in at least d positions, so
     * it contradicts d - t hard decisions that the candidate keeps.
     */
    bool beats_every_other_codeword() const
    {
        const std::uint64_t* const errors = d_state.list.pattern(0);
        const std::size_t distance = d_distance;
        std::size_t differences = count_ones(errors, d_state.frame.words());
        float least_weight = 0;
        for (std::size_t at = 0; at < distance; ++at) {
            const std::uint32_t position = d_state.order[at];
            const bool counts = !get_bit(errors, position) & (differences < distance);
            least_weight += d_weights[position] * static_cast<float>(counts);
            differences += static_cast<std::size_t>(counts);
        }
        return d_state.list.lightest() <= least_weight;
    }

    //! Whether the genie saw the true pattern in the query just made.
    bool reached_truth()
    {
        if (d_state.options.algorithm != algorithm::genie) {
            return false;
        }
        const std::uint64_t* const truth = d_state.true_errors.data();
        std::size_t unmatched = 0;
        for (std::size_t rank = d_lane_bits; rank < d_dimension; ++rank) {
            unmatched += static_cast<std::size_t>(get_bit(truth, position_of(rank)));
        }
        d_tree.for_each_rank(d_tree.visited() - 2, [&](std::size_t rank) {
            unmatched += get_bit(truth, d_ranked[rank]) ? -1 : 1;
        });
        return unmatched == 0;
    }

    search_state& d_state;
    const guess_kernels& d_kernels;
    const float* d_weights;
    std::size_t d_dimension;
    std::size_t d_distance;
    std::size_t d_lane_bits;
    bool d_wants_one;
    bool d_uses_distance;
    bool d_probes;
    bool d_rebases;
    bool d_is_wide;
    bool d_stopped_early = false;
    bool d_improved = false; //!< by the latest query

    truncation d_rules;
    sign_search* d_signs; //!< null for the paper's algorithms
    weight_law d_check_law;
    systematic_basis d_rebased;
    std::optional<constrained_search> d_constrained;
    const systematic_basis* d_basis = nullptr;
    std::vector<std::uint32_t> d_ranked; //!< information positions, by rank
    std::size_t d_ranked_count = 0;
    std::size_t d_next_in_order = 0;

    pattern_tree d_tree;
    std::vector<std::uint32_t> d_syndromes; //!< [visited pattern][word]
    std::vector<std::uint32_t> d_errors_on_checks;

    guess_lanes d_lanes;
    volk::vector<float> d_scores;
    volk::vector<float> d_lane_weights;
    volk::vector<std::uint32_t> d_lane_syndromes;
    volk::vector<float> d_check_tables;
};

} // namespace

std::unique_ptr<search> make_codeword_search(search_state& state, sign_search& signs)
{
    return std::make_unique<codeword_search>(state, signs);
}

} // namespace gr::gcd
