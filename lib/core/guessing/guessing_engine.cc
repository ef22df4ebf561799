// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/guessing_engine.h"

#include "core/guessing/search.h"
#include "core/guessing/sign_search.h"
#include "core/guessing/trellis_posteriors.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <utility>

namespace gr::gcd {
namespace {

//! Four million guesses. docs/limits.md has the time that they take on noise.
constexpr std::size_t log2_default_guesses = 22;

/*!
 * Whether trying every codeword takes no longer than guessing. That is put at the cost of
 * 32 codewords, or of checks^2 / 8 where a basis is costly to find. But for one word of a
 * code with few checks, it costs about 8.
 */
bool is_tiny(const linear_code& code, const decoder_options& options)
{
    const std::size_t checks = code.n() - code.k();
    if (checks <= most_checks_always_proved && !options.soft_output &&
        options.list_size.value_or(1) == 1) {
        return code.k() <= 3;
    }
    return code.k() <= 5 || (code.k() <= 16 && 8U << code.k() <= checks * checks) ||
           (options.soft_output && code.k() <= exactly_weighed_dimension &&
            !has_small_trellis(code));
}

std::unique_ptr<search> make_search(search_state& state, sign_search& signs)
{
    switch (state.options.algorithm) {
    case algorithm::esd:
        return make_exhaustive_search(state);
    case algorithm::gnd:
        return make_noise_search(state);
    default:
        return make_scheduled_search(state, signs);
    }
}

class guessing_engine : public engine
{
public:
    guessing_engine(std::shared_ptr<const linear_code> code,
                    const decoder_options& options,
                    const stop_check& stop)
        : d_state(std::move(code), options, stop),
          d_signs(d_state),
          d_search(make_search(d_state, d_signs)),
          d_word(d_state.words),
          d_posteriors(options.soft_output ? d_state.n : 0)
    {
    }

    //! Adds exact soft output, for which this engine's own search need find no rivals.
    void add_trellis(engine::sptr estimator)
    {
        d_trellis.emplace(d_state.parity_check.rows);
        d_estimator = std::move(estimator);
    }

    void search(const jobs& batch, wanted parts) override
    {
        for (search_job* const job : batch) {
            d_state.load(job->frame, job->allowed);
            if (may_hold_a_word(job->allowed)) {
                d_search->run();
                d_state.list.sort();
            } else {
                d_state.fall_back();
                d_state.unlisted_mass.add(d_state.cost_of_all_codewords());
            }
            finding& best = job->best;
            copy_codeword(0, best.word.data());
            best.weight = d_state.list.weight(0);
            best.passes = true;
            best.is_proven = d_state.exact;
            best.queries = d_state.queries;
            best.ran_out = !best.is_proven && d_state.options.max_queries != 0U &&
                           best.queries >= d_state.options.max_queries;
            best.confidence = NAN;
            if (d_state.options.soft_output) {
                weigh_candidates(*job, parts);
            } else if (d_trellis && (parts.figures || parts.soft_bits)) {
                weigh_on_trellis(*job);
            }
        }
    }

    void list(const jobs& batch) override
    {
        for (search_job* const job : batch) {
            d_state.load(job->frame, {});
            d_search->run();
            d_state.list.sort();
            job->list.clear();
            const std::size_t size =
                std::min(d_state.list.size(), *d_state.options.list_size);
            for (std::size_t index = 0; index < size; ++index) {
                copy_codeword(index, d_word.data());
                job->list.add(d_state.list.weight(index), true, d_word);
            }
        }
    }

    std::vector<std::string> steps() const override
    {
        std::vector<std::string> all = d_search->steps();
        all.resize(all.size() + (d_trellis ? 1 : 0),
                   "sum over all codewords on a trellis");
        return all;
    }

private:
    //! False if it is certain, without guessing, that no codeword is within the budget.
    bool may_hold_a_word(const budget& allowed)
    {
        const received_frame& frame = *d_state.frame;
        if (allowed.ranked_in != nullptr && allowed.heaviest >= 0 && frame.is_hard()) {
            d_state.narrow_budget();
        }
        if (d_state.heaviest == no_bound || d_state.heaviest < 0) {
            return d_state.heaviest > 0;
        }
        const std::size_t errors = std::min(
            allowed.most_errors,
            frame.is_hard() ? frame.most_errors_within(d_state.heaviest) : d_state.n);
        return errors >= d_state.n || !d_signs.rules_out(errors);
    }

    void copy_codeword(std::size_t index, std::uint64_t* to) const
    {
        const std::uint64_t* const hard = d_state.frame->hard();
        const std::uint64_t* const errors = d_state.list.pattern(index);
        for (std::size_t word = 0, words = d_state.words; word < words; ++word) {
            to[word] = hard[word] ^ errors[word];
        }
    }

    void weigh_candidates(search_job& job, wanted parts)
    {
        const candidate_list& list = d_state.list;
        const double winner = list.weight(0);
        d_posteriors.start(d_state.unlisted_mass.cost() - winner, parts.soft_bits);
        for (std::size_t index = 0; index < list.size(); ++index) {
            copy_codeword(index, d_word.data());
            d_posteriors.add(d_word.data(), list.weight(index) - winner);
        }
        d_posteriors.finish(job);
    }

    void weigh_on_trellis(search_job& job)
    {
        // Sums out of range mean that a few rivals decide, and a search finds those.
        if (!d_trellis->sum_over_all_words(job)) {
            finding found = job.best;
            d_estimator->search({ &job }, { true, true });
            found.confidence = job.best.confidence;
            found.soft_bits.swap(job.best.soft_bits);
            job.best = std::move(found);
        }
        d_trellis->weigh(job);
    }

    search_state d_state;
    sign_search d_signs;
    std::unique_ptr<gcd::search> d_search;
    std::vector<std::uint64_t> d_word;
    posteriors d_posteriors;
    std::optional<trellis_posteriors> d_trellis;
    engine::sptr d_estimator;
};

} // namespace

decoder_options resolve_guessing_options(const linear_code& code, decoder_options options)
{
    const bool limited = options.max_queries.value_or(0) != 0;
    if (options.algorithm == algorithm::automatic && is_tiny(code, options) && !limited &&
        !has_soft_truncation(options) && !options.parallel_bits) {
        options.algorithm = algorithm::esd;
    }
    if (options.algorithm == algorithm::esd) {
        if (code.k() > limits::exhaustive_dimension) {
            refuse("K is {} but algorithm esd takes at most {}; use auto",
                   code.k(),
                   limits::exhaustive_dimension);
        }
        if (limited || has_soft_truncation(options)) {
            refuse("algorithm esd cannot be truncated, so {} needs auto, gcd or osd",
                   quote(options.to_string()));
        }
        options.max_queries = 0;
    }
    const bool serial =
        options.algorithm == algorithm::esd || options.algorithm == algorithm::gnd;
    if (serial && options.parallel_bits.value_or(0) != 0) {
        refuse("parallel_bits is {} but must be 0 for esd and gnd",
               *options.parallel_bits);
    }
    if (options.algorithm == algorithm::gnd &&
        (options.stop_margin > 0 || options.auto_stop_margin)) {
        refuse(
            "stop_margin needs check positions, which gnd lacks; use auto, gcd or osd");
    }

    const std::size_t fastest = code.n() - code.k() < checks_of_a_wide_code ? 6 : 8;
    const std::size_t lane_bits =
        std::min(options.parallel_bits.value_or(serial ? 0 : fastest), code.k());
    options.parallel_bits = lane_bits;
    options.list_size = options.list_size.value_or(1);
    // A query without lanes takes about as long as four guesses on them.
    options.max_queries = options.max_queries.value_or(
        std::uint64_t{ 1 } << (log2_default_guesses -
                               std::max<std::size_t>(lane_bits, 2)));
    return options;
}

engine::sptr make_guessing_engine(const std::shared_ptr<const linear_code>& code,
                                  const decoder_options& resolved,
                                  const stop_check& stop)
{
    auto searching = std::make_shared<guessing_engine>(code, resolved, stop);
    if (!resolved.soft_output || resolved.algorithm != algorithm::automatic ||
        !has_small_trellis(*code)) {
        return searching;
    }
    decoder_options plain = resolved;
    plain.soft_output = false;
    auto exact = std::make_shared<guessing_engine>(code, plain, stop);
    exact->add_trellis(std::move(searching));
    return exact;
}

} // namespace gr::gcd
