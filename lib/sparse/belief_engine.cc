// SPDX-License-Identifier: GPL-3.0-or-later
#include "sparse/belief_engine.h"

#include "decoding/soft_output.h"
#include "guessing/guessing_engine.h"

#include <algorithm>

namespace gr::gcd {
namespace {

// Min-sum overrates its messages. These two are usual for it, and need no scale.
constexpr float damping = 0.8F;
constexpr std::size_t most_rounds = 50;
//! Guessing on the channel's own values lost fewer frames of 300 bits, and more of 500.
constexpr std::size_t least_length = 400;
//! A code with fewer checks keeps that search, which can often prove its result.
constexpr std::size_t fewest_checks = 64;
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
                  sparse_checks::sptr checks,
                  const decoder_options& options,
                  const stop_check& stop)
        : d_checks(std::move(checks)),
          d_check_bits(static_cast<double>(code->n() - code->k())),
          d_options(options),
          d_kernels(*kernels_named(options.kernels).belief),
          d_guess_kernels(*kernels_named(options.kernels).guess),
          d_guessing(make_guessing_engine(code, for_beliefs(options), stop)),
          d_rivals(options.soft_output
                       ? make_guessing_engine(code, for_rivals(options), stop)
                       : nullptr),
          d_on_beliefs{ received_frame(code->n(), for_beliefs(options)) },
          d_posteriors(options.soft_output ? code->n() : 0),
          d_beliefs(d_checks->bits * block),
          d_messages(d_checks->members.size() * block),
          d_sums(code->n() * block),
          d_own_beliefs(code->n())
    {
        d_on_beliefs.best.word.resize(d_on_beliefs.frame.words());
    }

    std::size_t frames_at_once() const override { return block; }

    void search(const jobs& batch, wanted parts) override
    {
        propagate(batch, [&](search_job& job, bool is_codeword) {
            finding& best = job.best;
            best.queries = 1;
            best.ran_out = false;
            if (is_codeword) {
                std::copy_n(
                    d_on_beliefs.frame.hard(), best.word.size(), best.word.begin());
            } else {
                // The budget is in the channel's weights, so it can only forbid a search.
                d_on_beliefs.allowed = { job.allowed.heaviest < 0 ? -1 : no_bound };
                d_guessing->search({ &d_on_beliefs }, {});
                best.word = d_on_beliefs.best.word;
                best.queries = d_on_beliefs.best.queries;
                best.ran_out = d_on_beliefs.best.ran_out;
            }
            best.weight = job.frame.weight_of_codeword(best.word.data());
            best.passes = true;
            best.is_proven = best.weight == 0;
            mend_few_hard_errors(job);
            weigh(job, parts);
        });
    }

    void list(const jobs& batch) override
    {
        propagate(batch, [&](search_job& job, bool /*is_codeword*/) {
            d_guessing->list({ &d_on_beliefs });
            std::swap(job.list, d_on_beliefs.list);
            for (word_list::entry& each : job.list.entries) {
                each.weight = job.frame.weight_of_codeword(job.list.word_of(each));
            }
        });
    }

    std::vector<std::string> steps() const override
    {
        return { "min-sum on the sparse checks, for up to " +
                     std::to_string(most_rounds) + " rounds",
                 "if that finds no codeword: guess, on the beliefs of all its rounds" };
    }

private:
    //! Calls take(job, is_codeword) for each, with its beliefs in d_on_beliefs.
    template <typename Take>
    void propagate(const jobs& batch, Take take)
    {
        const belief_lanes lanes{ d_checks->members.data(),
                                  d_checks->ends.data(),
                                  d_checks->ends.size(),
                                  d_beliefs.data(),
                                  d_messages.data() };
        for (std::size_t first = 0; first < batch.size(); first += block) {
            const std::size_t count = std::min(block, batch.size() - first);
            const auto give_out = [&](std::uint64_t which,
                                      const volk::vector<float>& values,
                                      bool are_codewords) {
                for_each_one(&which, 1, [&](std::size_t lane) {
                    for (std::size_t at = 0; at < d_own_beliefs.size(); ++at) {
                        d_own_beliefs[at] = values[at * block + lane];
                    }
                    d_on_beliefs.frame.assign(d_own_beliefs.data());
                    take(*batch[first + lane], are_codewords);
                });
            };
            load(&batch[first], count);
            unsigned open = (1U << count) - 1;
            for (std::size_t round = 0; open != 0 && round <= most_rounds; ++round) {
                if (round > 0) {
                    d_kernels.pass_messages(lanes, damping);
                }
                const unsigned found = d_kernels.find_codewords(lanes, open);
                give_out(found, d_beliefs, true);
                open &= ~found;
                // Where min-sum fails, its beliefs swing. Their mean is steadier.
                std::transform(d_sums.begin(),
                               d_sums.end(),
                               d_beliefs.begin(),
                               d_sums.begin(),
                               std::plus<>());
            }
            for (std::size_t at = 0; open != 0 && at < d_sums.size(); ++at) {
                d_sums[at] /= most_rounds + 1;
            }
            give_out(open, d_sums, false);
        }
    }

    void load(search_job* const* batch, std::size_t count)
    {
        for (volk::vector<float>* const values : { &d_beliefs, &d_messages, &d_sums }) {
            std::fill(values->begin(), values->end(), 0);
        }
        for (std::size_t lane = 0; lane < count; ++lane) {
            const received_frame& frame = batch[lane]->frame;
            const float* const weights = frame.weights();
            const std::uint64_t* const hard = frame.hard();
            for (std::size_t at = 0; at < frame.n(); ++at) {
                d_beliefs[at * block + lane] =
                    weights[at] *
                    static_cast<float>(1 - 2 * static_cast<int>(get_bit(hard, at)));
            }
        }
    }

    void mend_few_hard_errors(search_job& job)
    {
        const float few = errors_always_corrected * job.frame.hard_level();
        if (few == 0 || job.best.weight <= few || job.frame.erasures() > 0) {
            return;
        }
        search_job plain{ job.frame, { few, errors_always_corrected }, false, job.best };
        d_guessing->search({ &plain }, {});
        if (plain.best.weight <= few) {
            job.best = plain.best;
        }
    }

    //! The words that no search met count as a random code's would.
    void weigh(search_job& job, wanted parts)
    {
        const finding& best = job.best;
        job.best.confidence = NAN;
        if (!d_rivals || !(parts.figures || parts.soft_bits)) {
            return;
        }
        const double all_words = (d_check_bits - job.frame.uncertainty()) * nats_per_bit;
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

    const sparse_checks::sptr d_checks;
    const double d_check_bits;
    const decoder_options d_options;
    const belief_kernels& d_kernels;
    const guess_kernels& d_guess_kernels;
    const engine::sptr d_guessing;
    const engine::sptr d_rivals; //!< for soft output
    search_job d_on_beliefs;
    posteriors d_posteriors;
    volk::vector<float> d_beliefs;
    volk::vector<float> d_messages;
    volk::vector<float> d_sums; //!< of the beliefs over the rounds
    std::vector<float> d_own_beliefs;
};

} // namespace

engine::sptr make_linear_engine(const std::shared_ptr<const linear_code>& code,
                                const decoder_options& resolved,
                                const stop_check& stop)
{
    // max_queries=0 asks for a proof, which only guessing on the channel's values gives.
    const bool may_propagate = resolved.algorithm == algorithm::automatic &&
                               resolved.max_queries != 0U && code->n() >= least_length &&
                               code->n() - code->k() >= fewest_checks;
    if (sparse_checks::sptr checks = may_propagate ? code->promise().sparse : nullptr) {
        return std::make_shared<belief_engine>(code, std::move(checks), resolved, stop);
    }
    return make_guessing_engine(code, resolved, stop);
}

} // namespace gr::gcd
