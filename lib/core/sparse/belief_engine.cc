// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sparse/belief_engine.h"

#include "core/decoding/soft_output.h"
#include "core/guessing/guessing_engine.h"
#include "core/sparse/belief_propagation.h"
#include "core/sparse/second_opinion.h"
#include "core/sparse/waterfall_scale.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! From this length on, only beliefs are guessed on. In simulations, guessing on the
//! channel's values lost fewer frames than that at 300 bits, and more at 500.
constexpr std::size_t least_length = 400;
//! A code with fewer checks keeps that search, which can often prove its result.
constexpr std::size_t fewest_checks = 64;
//! Of checks and payload bits. With so many, a codeword that beliefs find is seldom
//! wrong. Taking it lost about as many frames as guessing first, and was far faster.
constexpr std::size_t fewest_of_both = 100;
//! Lanes idle while a batch ends. From 64 frames to 256, the time was within 8%.
constexpr std::size_t frames_in_a_batch = 128;
//! In mean magnitudes: what a word that has been found adds to the belief in each bit. It
//! makes guessing try all single bits first, and so meet the word's close neighbours.
//! From 4 to 64 it met the same.
constexpr float lead_of_a_word = 16;
//! On hard input, the syndrome is looked up for so many, whatever min-sum makes of them.
constexpr std::size_t errors_always_corrected = 2;

decoder_options for_beliefs(decoder_options options)
{
    options.positive_means = 0;
    options.soft_output = false;
    return options;
}

//! A short look around a word, which finds the close neighbours that some codes have.
decoder_options for_rivals(const decoder_options& options)
{
    decoder_options near = for_beliefs(options);
    near.algorithm = algorithm::osd;
    near.list_size = 8;
    near.max_queries = 256;
    return near;
}

//! Beliefs only lead to a word. Its weight and confidence are the channel's.
class belief_engine : public engine
{
public:
    belief_engine(const std::shared_ptr<const linear_code>& code,
                  const sparse_checks& checks,
                  const decoder_options& options,
                  const stop_check& stop)
        : d_propagation(checks, code->k(), options),
          d_has_more_checks(checks.are_incomplete),
          d_check_bits(static_cast<double>(code->n() - code->k())),
          d_guess_kernels(*kernels_named(options.kernels).guess),
          d_guessing(make_guessing_engine(code, for_beliefs(options), stop)),
          d_rivals(options.soft_output
                       ? make_guessing_engine(code, for_rivals(options), stop)
                       : nullptr),
          d_on_beliefs{ received_frame(code->n(), for_beliefs(options)) },
          d_posteriors(options.soft_output ? code->n() : 0),
          d_beliefs(code->n())
    {
        d_on_beliefs.best.word.resize(d_on_beliefs.frame.words());
    }

    std::size_t frames_at_once() const override { return frames_in_a_batch; }

    void search(const jobs& batch, wanted parts) override
    {
        const bool weighs = d_rivals && (parts.figures || parts.soft_bits);
        d_propagation.run(batch, [&](search_job& job, const float* beliefs) {
            finding& best = job.best;
            best.queries = 1;
            best.ran_out = false;
            best.passes = true;
            best.is_proven = false;
            best.confidence = NAN;
            const bool guesses = beliefs != nullptr || d_has_more_checks;
            if (guesses || weighs) {
                take_beliefs(job, beliefs);
            }
            if (guesses) {
                guess_on_beliefs(job);
            }
            if (parts.figures || weighs || job.frame.is_hard()) {
                best.weight = job.frame.weight_of_codeword(best.word.data());
                best.is_proven = best.weight == 0;
                mend_few_hard_errors(job);
            }
            if (weighs) {
                weigh(job, parts);
            }
        });
    }

    void list(const jobs& batch) override
    {
        d_propagation.run(batch, [&](search_job& job, const float* beliefs) {
            take_beliefs(job, beliefs);
            d_guessing->list({ &d_on_beliefs });
            std::swap(job.list, d_on_beliefs.list);
            for (word_list::entry& each : job.list.entries) {
                each.weight = job.frame.weight_of_codeword(job.list.word_of(each));
            }
        });
    }

    std::vector<std::string> steps() const override
    {
        std::vector<std::string> all = d_propagation.steps();
        all.emplace_back("if that finds none: guess, on the beliefs of all its rounds");
        return all;
    }

private:
    //! Gives d_on_beliefs the \p beliefs or, without any, belief in the job's best word.
    void take_beliefs(const search_job& job, const float* beliefs)
    {
        const received_frame& frame = job.frame;
        const float* const weights = frame.weights();
        const std::uint64_t* const hard = frame.hard();
        const float lead = lead_of_a_word * mean_of(frame.magnitudes());
        for (std::size_t at = 0; at < frame.n(); ++at) {
            const float heard = sign_of(hard, at) * weights[at];
            if (weights[at] == certainty) {
                d_beliefs[at] = heard;
            } else if (beliefs != nullptr) {
                d_beliefs[at] = beliefs[at];
            } else {
                d_beliefs[at] = sign_of(job.best.word.data(), at) * lead +
                                std::clamp(heard, -lead / 2, lead / 2);
            }
        }
        d_on_beliefs.frame.assign(d_beliefs.data());
    }

    void guess_on_beliefs(search_job& job)
    {
        // The budget is in the channel's weights, so it can only forbid a search.
        d_on_beliefs.allowed = { job.allowed.heaviest < 0 ? -1 : no_bound };
        d_guessing->search({ &d_on_beliefs }, {});
        job.best.word = d_on_beliefs.best.word;
        job.best.queries = d_on_beliefs.best.queries;
        job.best.ran_out = d_on_beliefs.best.ran_out;
    }

    void mend_few_hard_errors(search_job& job)
    {
        const float few = errors_always_corrected * job.frame.hard_level();
        if (few == 0 || job.best.weight <= few || job.frame.erasures() > 0) {
            return;
        }
        search_job plain{ job.frame, { few, errors_always_corrected }, job.best };
        d_guessing->search({ &plain }, {});
        if (plain.best.weight <= few) {
            job.best = plain.best;
        }
    }

    //! The words that no search met count as a random code's would.
    void weigh(search_job& job, wanted parts)
    {
        const finding& best = job.best;
        const double all_words = job.frame.cost_of_all_codewords(d_check_bits);
        // Half-right beliefs lead to wrong words far lighter than a random code has. The
        // sent word is lighter still, as it is seldom three deviations above the mean.
        const weight_moments sent =
            d_guess_kernels.moments(job.frame.weights(), job.frame.n(), 1, 1, no_bound);
        const double missed =
            best.ran_out ? sent.mean + 3 * std::sqrt(sent.variance) : no_bound;
        d_posteriors.start(std::min(all_words, missed) - best.weight, parts.soft_bits);
        d_posteriors.add(best.word.data(), 0);
        d_rivals->list({ &d_on_beliefs });
        for (const word_list::entry& each : d_on_beliefs.list.entries) {
            const std::uint64_t* const rival = d_on_beliefs.list.word_of(each);
            if (!std::equal(best.word.begin(), best.word.end(), rival)) {
                const double cost = job.frame.weight_of_codeword(rival) - best.weight;
                d_posteriors.add(rival, std::max(cost, -largest_cost));
            }
        }
        d_posteriors.finish(job);
    }

    belief_propagation d_propagation;
    const bool d_has_more_checks; //!< than the sparse ones
    const double d_check_bits;
    const guess_kernels& d_guess_kernels;
    const engine::sptr d_guessing;
    const engine::sptr d_rivals; //!< for soft output
    search_job d_on_beliefs;
    posteriors d_posteriors;
    std::vector<float> d_beliefs;
};

} // namespace

engine::sptr make_linear_engine(const std::shared_ptr<const linear_code>& code,
                                const decoder_options& resolved,
                                const stop_check& stop)
{
    const std::size_t checks = code->n() - code->k();
    // max_queries=0 asks for a proof, which only guessing on the channel's values gives.
    const bool may_propagate = resolved.algorithm == algorithm::automatic &&
                               resolved.max_queries != 0U &&
                               checks > most_checks_always_proved;
    const sparse_checks::sptr sparse = may_propagate ? code->promise().sparse : nullptr;
    if (!sparse) {
        return make_guessing_engine(code, resolved, stop);
    }
    if (code->n() >= least_length && checks >= fewest_checks) {
        return std::make_shared<belief_engine>(code, *sparse, resolved, stop);
    }
    // The queries are better spent on the channel's own values.
    decoder_options brief = resolved;
    brief.max_queries = 1;
    brief.list_size = 1;
    // Guessing has the better soft output.
    const bool trusts_beliefs =
        std::min(checks, code->k()) >= fewest_of_both && !resolved.soft_output;
    return with_second_opinion(
        make_guessing_engine(code, resolved, stop),
        std::make_shared<belief_engine>(code, *sparse, brief, stop),
        trusts_beliefs ? first_opinion::beliefs : first_opinion::guessing);
}

} // namespace gr::gcd
