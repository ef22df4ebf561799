// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/engines.h"

#include "core/polar/float_search.h"
#include "core/polar/lane_search.h"
#include "core/polar/list_margins.h"
#include "core/polar/paper_tree.h"
#include "core/polar/tie_breaker.h"
#include "core/support/errors.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

//! In nats. Rounding may have put a lighter path behind the winner, but not by more.
constexpr double largest_rounding = 1;

pruned_tree plan_tree(const mother_code& code, const decoder_options& options)
{
    if (options.algorithm == algorithm::scl) {
        return prune(code.open_bits(), code.n(), [](const tree_node&) { return false; });
    }
    if (!options.leaf_lengths.empty()) {
        return prune_to(code.open_bits(), code.n(), options.leaf_lengths);
    }
    return options.tree == tree_strategy::paper
               ? paper_tree(code, options)
               : prune(code.open_bits(), code.n(), is_fast_leaf);
}

//! Decodes frames on the lanes where it can, and else in floats.
class list_engine : public engine
{
public:
    list_engine(const flat_code& whole,
                std::size_t index,
                const decoder_options& options,
                list_role role,
                engine_context& context)
        : d_code(std::static_pointer_cast<const mother_code>(whole.cores[index])),
          d_known(whole.known_in(index)),
          d_tree(plan_tree(*d_code, options)),
          d_options(options),
          d_role(role),
          d_rescales(role != list_role::trial && !options.soft_output),
          d_context(context),
          d_ties(*d_code, options.positive_means),
          d_quantizer(*d_code,
                      *options.list_size,
                      kernels_named(options.kernels),
                      d_ties.signs()),
          d_margins(*d_code, d_quantizer, d_ties),
          d_word(words_for(d_code->n())),
          d_posteriors(options.soft_output ? d_code->n() : 0)
    {
        const char* const obstacle = obstacle_to_lanes(*d_code, d_tree, d_options);
        if (asks_for_floats(options) || obstacle != nullptr) {
            d_why_floats = asks_for_floats(options) ? nullptr : obstacle;
            floats();
            return;
        }
        d_why_floats = options.soft_output
                           ? "soft output has LLRs beyond 255, or mostly below 1/8"
                           : "their magnitudes are too near a float's limits";
        d_lanes.emplace(*d_code, d_tree, d_options, d_quantizer);
        if (role == list_role::trial) {
            d_lanes->keep_closest();
        }
        if (options.soft_output) {
            const path_checks checks(*d_code, crc_mode::select);
            d_lanes->weigh_paths(plan_leaves(*d_code, d_tree, checks, options, d_known));
        }
    }

    void search(const jobs& batch, wanted parts) override
    {
        d_queue.clear();
        for (search_job* const job : batch) {
            if (job->allowed.heaviest < 0) {
                dismiss(*job, parts);
            } else {
                d_queue.emplace_back().job = job;
            }
        }
        decode_queue([&](search_job& job, const auto& paths, std::size_t best) {
            if (d_role == list_role::rescue) {
                return rescue(job, paths, best);
            }
            d_ties.read(paths, best, job.best.word.data());
            job.best.passes = paths.passes_crc(best);
            job.best.is_doubtful = false;
            job.best.is_sure =
                d_role == list_role::trial
                    ? d_margins.clears_guard(job, paths, best)
                    : d_role == list_role::last || d_margins.is_sure(job, paths, best);
            if (parts.figures || parts.soft_bits) {
                take_figures(job, paths, best, parts);
            }
        });
    }

    bool runs_on_lanes() const { return d_lanes.has_value(); }

    void list(const jobs& batch) override
    {
        d_queue.clear();
        for (search_job* const job : batch) {
            d_queue.emplace_back().job = job;
        }
        decode_queue([&](search_job& job, const final_list& paths, std::size_t /*best*/) {
            job.list.clear();
            for (std::size_t path = 0, count = paths.size(); path < count; ++path) {
                const float weight = weigh(job, paths, path);
                job.list.add(weight, paths.passes_crc(path), d_word);
            }
        });
    }

    std::vector<std::string> steps() const override
    {
        const std::size_t size = *d_options.list_size;
        return { fmt::format(
            "{} over {} leaves, {}{}",
            size == 1 ? "successive cancellation" : fmt::format("a list of {}", size),
            (d_tree.size() + 1) / 2,
            d_lanes ? "on 16-bit lanes" : "in floats",
            d_lanes && d_rescales ? "; near ties again at a finer scale" : "") };
    }

    std::vector<leaf_report> leaves() const override { return floats().reports(); }

private:
    //! Whether a result fails the CRC, and its weight in floats. Less is better.
    using rank = std::pair<bool, float>;

    //! A frame's turn on the lanes.
    struct attempt {
        search_job* job = nullptr;
        float ceiling = certainty;    //!< the scale is taken from the values below it
        float step = 0;               //!< stays 0 where nothing is rounded
        rank taken{ true, no_bound }; //!< of the best result of the earlier attempts
    };

    //! Beside lanes, it is made only when a frame first needs it.
    float_search& floats() const
    {
        if (!d_floats) {
            d_floats.emplace(*d_code, d_tree, d_options, d_context.stop, d_known);
        }
        return *d_floats;
    }

    //! Calls take(job, paths, best) for each frame, and again for a better attempt.
    template <typename Take>
    void decode_queue(Take take)
    {
        d_loaded.clear(); // a stop check may have thrown
        for (std::size_t next = 0; next < d_queue.size(); ++next) {
            attempt& turn = d_queue[next];
            if (d_lanes && load(turn)) {
                d_loaded.push_back(next);
            } else if (turn.ceiling == certainty) {
                decode_in_floats(*turn.job, take);
            }
            if (!d_loaded.empty() &&
                (d_loaded.size() == d_lanes->capacity() || next + 1 == d_queue.size())) {
                decode_loaded(take);
            }
        }
    }

    //! Into the next slot. Returns false if the frame does not suit the lanes.
    bool load(attempt& turn)
    {
        const received_frame& frame = turn.job->frame;
        if (frame.bytes() != nullptr && d_lanes->takes_bytes()) {
            d_lanes->load_bytes(d_loaded.size(), frame.bytes());
            return true;
        }
        turn.step = d_lanes->load(d_loaded.size(), frame, turn.ceiling);
        return turn.step > 0;
    }

    //! Runs the lanes, and queues the frames that need finer steps.
    template <typename Take>
    void decode_loaded(Take take)
    {
        lane_search& lanes = *d_lanes;
        lanes.run(d_loaded.size());
        for (std::size_t slot = 0; slot < d_loaded.size(); ++slot) {
            const attempt& turn = d_queue[d_loaded[slot]];
            lanes.select(slot);
            const std::size_t best = d_options.list_size == 1U ? 0 : lanes.best();
            const bool was_close = d_rescales && turn.step > 0 && lanes.was_close(best);
            if (!was_close && turn.ceiling == certainty) {
                take(*turn.job, lanes, best);
                continue;
            }
            const rank found{ !lanes.passes_crc(best), weigh(*turn.job, lanes, best) };
            if (found <= turn.taken) {
                take(*turn.job, lanes, best);
            }
            const rank taken = std::min(found, turn.taken);
            if (was_close && taken > rank{ false, 0 }) {
                d_queue.push_back(
                    { turn.job, lane_quantizer::closer_ceiling(turn.step), 0, taken });
            }
        }
        d_loaded.clear();
    }

    template <typename Take>
    void decode_in_floats(search_job& job, Take take)
    {
        d_context.why_floats = d_why_floats;
        const float* const soft = job.frame.soft();
        d_llrs.resize(d_code->n());
        std::transform(soft,
                       soft + d_llrs.size(),
                       d_ties.signs(),
                       d_llrs.begin(),
                       [](float value, float sign) {
                           return std::isnan(value)
                                      ? 0
                                      : std::clamp(value, -certainty, certainty) * sign;
                       });
        float_search& paths = floats();
        paths.run(d_llrs.data());
        take(job, paths, paths.best());
    }

    //! Leaves the path's codeword in d_word. Its weight is free of the search's rounding.
    float weigh(const search_job& job, const final_list& paths, std::size_t path)
    {
        d_ties.read(paths, path, d_word.data());
        return job.frame.weight_of_codeword(d_word.data());
    }

    //! Takes the list's word if that is likelier than the job's, or the same.
    void rescue(search_job& job, const final_list& paths, std::size_t best)
    {
        finding& found = job.best;
        const rank before{ !found.passes,
                           job.frame.weight_of_codeword(found.word.data()) };
        const rank now{ !paths.passes_crc(best), weigh(job, paths, best) };
        if (d_word != found.word && now >= before) {
            return;
        }
        found.word = d_word;
        found.passes = !now.first;
        take_figures(job, paths, best, {});
        found.is_doubtful = found.passes && !d_margins.convinces(job, paths, best);
        found.is_sure =
            found.passes ? !found.is_doubtful : d_margins.is_sure(job, paths, best);
    }

    void
    take_figures(search_job& job, const final_list& paths, std::size_t best, wanted parts)
    {
        finding& found = job.best;
        found.weight = job.frame.weight_of_codeword(found.word.data());
        found.is_proven = found.passes && (found.weight == 0 || paths.is_complete());
        found.queries = paths.queries();
        found.confidence = NAN;
        if (!d_options.soft_output) {
            return;
        }
        d_posteriors.start(paths.pruned_cost(best), parts.soft_bits);
        for (std::size_t path = 0, count = paths.size(); path < count; ++path) {
            if (paths.passes_crc(path)) {
                const double cost = double{ weigh(job, paths, path) } - found.weight;
                d_posteriors.add(d_word.data(), std::max(cost, -largest_rounding));
            }
        }
        d_posteriors.finish(job);
    }

    //! A frame that is not searched gets the zero word, which does not pass.
    void dismiss(search_job& job, wanted parts)
    {
        std::fill(job.best.word.begin(), job.best.word.end(), 0);
        job.best = { std::move(job.best.word), 0, false };
        job.best.weight = job.frame.weight_of_codeword(job.best.word.data());
        if (d_options.soft_output) {
            d_posteriors.start(0, parts.soft_bits);
            d_posteriors.finish(job);
        }
    }

    const std::shared_ptr<const mother_code> d_code;
    const std::vector<std::uint32_t> d_known;
    const pruned_tree d_tree;
    const decoder_options d_options;
    const list_role d_role;
    //! Whether a result that rounding may have decided is sought again in finer steps.
    const bool d_rescales;
    engine_context& d_context;
    const char* d_why_floats = nullptr; //!< null if they were asked for
    const tie_breaker d_ties;
    const lane_quantizer d_quantizer;
    list_margins d_margins;
    std::vector<std::uint64_t> d_word;
    posteriors d_posteriors;
    std::optional<lane_search> d_lanes;
    mutable std::optional<float_search> d_floats;
    std::vector<attempt> d_queue;
    std::vector<std::size_t> d_loaded; //!< for each slot, its place in the queue
    std::vector<float> d_llrs;
};

} // namespace

engine::sptr make_list_engine(const flat_code& whole,
                              std::size_t index,
                              const decoder_options& resolved,
                              list_role role,
                              engine_context& context)
{
    const code& core = *whole.cores[index];
    if (role == list_role::rescue &&
        holds_every_word(*resolved.list_size, core.k() + core.crc_length())) {
        return nullptr;
    }
    auto made = std::make_shared<list_engine>(whole, index, resolved, role, context);
    // In floats, a lone path does not know how close its rivals came.
    const bool is_blind = resolved.list_size == 1U && !made->runs_on_lanes();
    return role == list_role::trial && is_blind ? nullptr : made;
}

} // namespace gr::gcd
