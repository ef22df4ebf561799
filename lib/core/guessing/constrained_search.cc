// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/constrained_search.h"

#include "core/guessing/guessing_engine.h"
#include "core/support/numbers.h"

#include <algorithm>

namespace gr::gcd {
namespace {

// The constants that trade time against frame errors are empirical, and
// "gr_gcd bench mid-rate" shows both.
constexpr int most_steps = 2 * guess_trellis::full_scale;
//! A state has 16 bits, and the trellis may take 8 MiB.
constexpr std::size_t most_constraints = 16;
constexpr std::size_t most_trellis_entries = std::size_t{ 1 } << 22;
//! 512 KiB. Entries beyond the second-level cache take twice as long to fill.
constexpr std::size_t cached_trellis_entries = std::size_t{ 1 } << 18;
//! Trellis entries that take as long to fill as one guess to try.
constexpr std::uint64_t entries_per_node = 400;
constexpr std::size_t constraints_at_a_time = 2;
//! Guesses on the lanes that take as long as one here.
constexpr std::uint64_t lanes_per_node = 32;
//! About a millisecond of guesses, after which the budget and the stop check are asked.
constexpr std::uint64_t nodes_between_pauses = 1 << 16;
//! Each band walks the earlier ones again, so it should be this many times larger.
constexpr float wanted_growth = 3;

//! As with most_checks_always_proved, for payload bits.
constexpr std::size_t most_bits_always_proved = 24;
//! For the others, a proof may cover exp(this) patterns, counted without constraints.
constexpr float log_cheap_proof = 15;
//! Standard deviations past the mean that cover nearly all of any lighter words.
constexpr float coverage = 2.2F;
//! The same where a wrong winner may be a close neighbour of the right word.
constexpr float coverage_of_neighbours = 1.8F;
//! The log of a number of lighter words so small that the mean is far enough.
constexpr float log_unlikely = -6;

// That goal alone leaves a floor near a frame error rate of 1e-7, from wrong winners that
// look unlikely to have a lighter rival. So the walk goes further where it can afford to.
// These four were tuned by importance sampling on ebch:128,64, and for time on
// bch:255,71.
constexpr float coverage_against_floor = 3;
//! The log of the patterns that it may cover, and of the lighter words expected there.
constexpr float log_affordable = 18;
constexpr float log_expected_at_floor = -8;
//! Where fewer are expected, a miss matters less, and the first log falls at this rate.
constexpr float fall_of_affordable = 0.4F;

//! Whether the promised distance is one within which a random code would have 1000 words.
bool keeps_words_apart(const search_state& state)
{
    const auto n = static_cast<double>(state.code->n());
    double log_words =
        -static_cast<double>(state.basis.check_positions.size()) * nats_per_bit;
    for (std::size_t chosen = 1; chosen <= state.promised.distance; ++chosen) {
        log_words += std::log((n + 1) / static_cast<double>(chosen) - 1);
    }
    return log_words > std::log(1000);
}

/*!
 * How many standard deviations z past the mean leave few lighter words beyond. It solves
 * expected * exp(-(z + 1)^2 / 2) = exp(log_unlikely), with at most one word expected.
 */
float deviations_for(float log_expected)
{
    const float log_excess = std::max(std::min(log_expected, 0.0F) - log_unlikely, 0.0F);
    return std::clamp(std::sqrt(2 * log_excess) - 1, 0.0F, coverage);
}

//! Guesses grow exponentially with the weight, so their growth tells how wide to go next.
int next_band_width(int width, std::uint64_t nodes, std::uint64_t nodes_before)
{
    // Small counts are mostly chance, so they are padded and their effect is capped.
    const float growth =
        static_cast<float>(nodes + 2) / static_cast<float>(nodes_before + 2);
    const float factor = std::clamp(
        std::log(wanted_growth) / std::log(std::max(growth, 1.1F)), 0.5F, 1.5F);
    return std::min(static_cast<int>(static_cast<float>(width) * factor) + 1, most_steps);
}

} // namespace

constrained_search::constrained_search(search_state& state)
    : d_state(state),
      d_options(state.options),
      d_trellis(state),
      d_most_constraints(
          std::min<std::size_t>(state.basis.check_positions.size(), most_constraints)),
      // stop_margin=auto trades frames for time, so a query buys half as much there.
      d_nodes_per_query(
          std::max((std::uint64_t{ 1 } << *state.options.parallel_bits) /
                       (lanes_per_node * (state.options.auto_stop_margin ? 2 : 1)),
                   std::uint64_t{ 1 })),
      d_keeps_words_apart(keeps_words_apart(state)),
      d_path(state.code->k()),
      d_syndromes((state.code->k() + 1) * state.basis.words),
      d_errors(state.words)
{
    while (state.code->k() << d_most_constraints > most_trellis_entries) {
        --d_most_constraints;
    }
}

bool constrained_search::run(const systematic_basis& basis)
{
    d_state.narrow_budget();
    d_basis = &basis;
    d_nodes = 0;
    d_gave_up = false;
    const std::uint64_t most_queries = *d_options.max_queries;
    d_most_nodes = most_queries == 0 ? UINT64_MAX
                                     : std::min(most_queries - d_state.queries,
                                                UINT64_MAX / d_nodes_per_query) *
                                           d_nodes_per_query;
    d_next_pause = std::min(nodes_between_pauses, d_most_nodes);
    std::copy(basis.syndrome.begin(), basis.syndrome.end(), d_syndromes.begin());
    d_listed.clear();
    for (std::size_t index = 0; !d_state.wants_one() && index < d_state.list.size();
         ++index) {
        d_listed.insert(hash_of(d_state.list.pattern(index)));
    }

    // Weights of hard input are multiples of one level, so a lighter word is lighter by
    // that much, and the many ties need not be walked. A hundredth is left for rounding.
    d_least_gain = d_options.soft_output ? 0 : 0.99F * d_state.frame->hard_level();

    // A first candidate that contradicts a certainty must not set the scale.
    const float ordinary = d_state.weights[d_state.order[basis.check_positions.size()]] *
                           static_cast<float>(basis.check_positions.size());
    begin(ordinary > 0 ? std::min(bound(), ordinary) : bound());
    const int done = walk_bands();

    d_state.queries +=
        (std::min(d_nodes, d_most_nodes) + d_nodes_per_query - 1) / d_nodes_per_query;
    const float settled = d_options.list_size == 1U ? d_state.list.lightest() : bound();
    d_state.exact = (settled - d_least_gain) * d_scale <=
                    static_cast<float>(std::min(done, d_most_flipped));
    if (d_options.soft_output) {
        d_state.unlisted_mass.add(d_state.cost_of_all_codewords() - d_log_untried);
    }
    return !d_gave_up;
}

int constrained_search::walk_bands()
{
    int done = 0;
    d_log_untried = 0;
    // The first band takes in about a sixteenth of the information positions.
    int band = std::max<int>(d_trellis.steps[d_trellis.steps.size() / 16], 1);
    for (std::uint64_t last_nodes = 0; done < std::min(d_goal, steps_of_use());) {
        d_band_end = done + band + band / 2 < d_goal ? done + band : d_goal;
        // Cutting a band short moves the later ones, and so would reorder a list's ties.
        if (d_state.wants_one()) {
            d_band_end = std::min(d_band_end, steps_of_use());
        }
        d_trellis.extend_to(d_band_end);
        const std::uint64_t before = d_nodes;
        walk(d_trellis.rows, d_trellis.first_state, 0, 0);
        if (d_gave_up) {
            break;
        }
        done = d_weighed = d_band_end;
        if (d_options.soft_output) {
            d_log_untried = std::min(
                d_log_untried,
                d_trellis.guessed_law.log_tail(static_cast<float>(done), d_scale));
        }
        if (tolerates_loss()) {
            break;
        }
        const std::uint64_t nodes = d_nodes - before;
        band = next_band_width(band, nodes, last_nodes);
        last_nodes = nodes;
        if (done >= most_steps && bound() * d_scale > most_steps) {
            begin(bound());
            done = 0;
        } else if (done < d_goal && should_constrain_more(nodes)) {
            constrain(std::min(d_trellis.constraints + constraints_at_a_time,
                               d_most_constraints));
            last_nodes >>= constraints_at_a_time;
        }
    }
    return done;
}

void constrained_search::begin(float weight_of_full_scale)
{
    d_scale = guess_trellis::full_scale / std::max(weight_of_full_scale, 1e-30F);
    d_most_flipped = d_options.max_soft_weight > 0
                         ? steps_of(static_cast<float>(d_options.max_soft_weight))
                         : most_steps;
    d_trellis.load(*d_basis, d_scale);
    constrain(fewest_constraints);
}

void constrained_search::constrain(std::size_t checks)
{
    d_trellis.constrain(checks);
    d_weighed = 0;
    d_state.unlisted_mass = {};
    d_worth_listing = steps_of(d_state.list.bound() - d_least_gain);
    d_goal = goal();
}

bool constrained_search::should_constrain_more(std::uint64_t nodes_in_band) const
{
    const std::size_t checks = d_trellis.constraints + constraints_at_a_time;
    const std::uint64_t entries = d_trellis.rows << checks;
    const bool fits_the_cache = entries < cached_trellis_entries;
    return d_trellis.constraints < d_most_constraints &&
           nodes_in_band * entries_per_node > (fits_the_cache ? entries : 2 * entries);
}

int constrained_search::steps_of(float weight) const
{
    return static_cast<int>(std::clamp<float>(weight * d_scale + 1, 0, most_steps));
}

float constrained_search::bound() const { return d_state.stopping_bound(); }

int constrained_search::steps_of_use() const
{
    return steps_of(d_state.list.lightest() > d_state.heaviest ? d_state.heaviest
                                                               : no_bound);
}

int constrained_search::goal() const
{
    const int proof = steps_of(bound() - d_least_gain);
    const bool may_leave_unproved =
        d_options.max_queries != 0U && d_options.list_size == 1U &&
        d_basis->check_positions.size() > most_checks_always_proved &&
        d_path.size() > most_bits_always_proved;
    const bool has_margin = d_options.auto_stop_margin || d_options.stop_margin > 0 ||
                            (may_leave_unproved && d_options.soft_output);
    // The default's rule also ends a search under stop_margin=auto, once that grows long.
    const bool is_long =
        d_trellis.constraints > fewest_constraints + constraints_at_a_time;
    const bool takes_default_rule =
        !has_margin || (d_options.auto_stop_margin && !d_options.soft_output && is_long);

    int steps = has_margin ? std::min(proof, goal_by_margin()) : proof;
    if (may_leave_unproved && takes_default_rule && proof < most_steps) {
        steps = std::min(steps, goal_at_any_scale());
    }
    return steps;
}

//! The bound, less what the checks that are no constraints are taken to add to a guess.
int constrained_search::goal_by_margin() const
{
    // A given margin stands for all check positions, but the constraints' are now
    // guessed.
    const auto share =
        static_cast<float>(1 - static_cast<double>(d_trellis.constraints) /
                                   static_cast<double>(d_basis->check_positions.size()));
    const float margin = d_options.stop_margin > 0
                             ? static_cast<float>(d_options.stop_margin) * d_scale * share
                             : d_trellis.rest_law.at_tilt(1 / d_scale).mean;
    return static_cast<int>(
        std::clamp<float>(bound() * d_scale - margin + 1, 0, most_steps));
}

/*!
 * A lighter codeword, were there one, would share its weight between the guessed
 * positions and the rest much as any pattern of that weight does.
 */
int constrained_search::goal_at_any_scale() const
{
    const float best = d_state.list.lightest() * d_scale;
    if (d_trellis.guessed_law.at_weight(best).log_count() < log_cheap_proof) {
        return most_steps;
    }
    const weight_law::point whole = d_trellis.whole_law.at_weight(best);
    const weight_law::point guessed = d_trellis.guessed_law.at_tilt(whole.tilt);
    const float log_expected =
        whole.log_count() -
        static_cast<float>(d_basis->check_positions.size()) * float{ nats_per_bit };
    const float spread = std::sqrt(
        std::max(guessed.variance * (1 - guessed.variance / (whole.variance + 1)), 0.0F));
    const float spreads =
        d_keeps_words_apart ? deviations_for(log_expected) : coverage_of_neighbours;
    const float log_patterns =
        log_affordable -
        fall_of_affordable * std::max(log_expected_at_floor - log_expected, 0.0F);
    // The log of the count is concave in the weight, and the tilt is its slope.
    const float affordable =
        (log_patterns - guessed.log_count()) / std::max(whole.tilt, 1e-30F);
    const float beyond_mean =
        std::clamp(affordable, spreads * spread, coverage_against_floor * spread);
    return static_cast<int>(std::min<float>(guessed.mean + beyond_mean + 1, most_steps));
}

bool constrained_search::tolerates_loss() const
{
    return d_options.tolerated_loss > 0 &&
           d_trellis.guessed_law.log_tail_bound(static_cast<float>(d_weighed), d_scale) <=
               std::log(d_options.tolerated_loss);
}

//! Tries the guess on the path, and each that adds one of the first \p ranks to it.
void constrained_search::walk(std::size_t ranks,
                              unsigned state,
                              int steps,
                              std::size_t depth)
{
    if (++d_nodes >= d_next_pause) {
        pause();
    }
    const std::uint16_t* row = d_trellis.least.data();
    const int guessed = steps + row[state];
    if (guessed < d_band_end && guessed >= d_weighed) {
        weigh(guessed, depth);
    }
    const std::uint16_t* const costs = d_trellis.steps.data();
    const std::uint16_t* const states = d_trellis.states.data();
    const std::size_t row_size = std::size_t{ 1 } << d_trellis.constraints;
    int steps_left = d_band_end - steps;
    for (std::size_t rank = 0; rank < ranks && costs[rank] < steps_left;
         ++rank, row += row_size) {
        const unsigned next = state ^ states[rank];
        if (costs[rank] + row[next] < steps_left &&
            steps + costs[rank] < d_most_flipped) {
            std::uint32_t* const syndrome = &d_syndromes[depth * d_basis->words];
            d_basis->add_column(
                syndrome + d_basis->words, syndrome, d_trellis.positions[rank]);
            d_path[depth] = rank;
            walk(rank, next, steps + costs[rank], depth + 1);
            steps_left = d_band_end - steps;
        }
    }
}

void constrained_search::pause()
{
    d_next_pause = std::min(d_nodes + nodes_between_pauses, d_most_nodes);
    if (d_nodes >= d_most_nodes || d_state.stop.due(0)) {
        d_gave_up = true;
        d_band_end = 0;
    }
}

void constrained_search::weigh(int steps, std::size_t depth)
{
    const std::uint32_t* const syndrome = &d_syndromes[depth * d_basis->words];
    const int total = steps + d_trellis.rest_of(syndrome);
    if (total >= d_worth_listing && d_worth_listing < most_steps) {
        if (d_options.soft_output) {
            d_state.unlisted_mass.add(static_cast<float>(total) / d_scale);
        }
        return;
    }
    std::fill(d_errors.begin(), d_errors.end(), 0);
    for (std::size_t level = 0; level < depth; ++level) {
        flip_bit(d_errors.data(), d_trellis.positions[d_path[level]]);
    }
    d_basis->flip_checks(d_errors.data(), syndrome);
    const float weight = d_state.frame->weight_of_errors(d_errors.data());
    if (weight < d_state.list.bound() &&
        (d_state.wants_one() || d_listed.insert(hash_of(d_errors.data())).second)) {
        std::copy(d_errors.begin(), d_errors.end(), d_state.admit(weight));
        d_worth_listing = steps_of(d_state.list.bound() - d_least_gain);
        d_goal = goal();
        d_band_end = std::min(d_band_end, d_goal);
    }
}

std::uint64_t constrained_search::hash_of(const std::uint64_t* errors) const
{
    std::uint64_t hash = 0;
    for (std::size_t word = 0; word < d_errors.size(); ++word) {
        hash = hashed(hash ^ errors[word]);
    }
    return hash;
}

} // namespace gr::gcd
