// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/polar_decoder.h"

#include "decoding/outputs.h"
#include "polar/float_search.h"
#include "polar/frame_writer.h"
#include "polar/lane_search.h"
#include "polar/paper_tree.h"
#include "polar/polar_options.h"

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

//! The list that adaptive decoding tries between SC and the full one.
constexpr std::size_t intermediate_list_size = 4;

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

//! Hands frames to the searches, and their results to the caller.
class polar_decoder : public decoder
{
public:
    polar_decoder(std::shared_ptr<const mother_code> code,
                  const decoder_options& options,
                  std::vector<std::uint32_t> known)
        : d_code(std::move(code)),
          d_n(d_code->n()),
          d_k(d_code->k()),
          d_options(options),
          d_known(std::move(known)),
          d_tree(plan_tree(*d_code, options)),
          d_ties(*d_code, options.positive_means),
          d_writer(*d_code, d_options, d_ties),
          d_llrs(d_n)
    {
        for (const std::size_t list_size : { std::size_t{ 1 }, intermediate_list_size }) {
            if (options.adaptive && list_size < *options.list_size) {
                add_stage(list_size);
            }
        }
        add_stage(*options.list_size);
    }

    const decoder_options& options() const override { return d_options; }

    void set_stop_check(std::function<bool()> should_stop) override
    {
        d_stop.should_stop = std::move(should_stop);
    }

    std::vector<leaf_report> leaves() const override
    {
        return floats_of(d_stages.back()).reports();
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) override
    {
        run({ soft, &out, nullptr }, frames, 0);
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        run({ soft, nullptr, &out }, frames, d_stages.size() - 1);
    }

private:
    //! The caller's frames, and one of the two kinds of output.
    struct call {
        const float* soft;
        const decode_output* out;
        const list_output* lists;
    };

    //! How good a result is: one that passes the CRC beats any that fails.
    struct merit {
        bool fails = true;
        float weight = no_bound;
    };

    //! A frame on the lanes, which may be looked at again in finer steps.
    struct attempt {
        std::size_t frame;
        float ceiling = certainty;
        float step = 0;
        merit written{}; //!< by an earlier attempt
    };

    //! One list size, and the frames that wait for its lanes to fill.
    struct stage {
        decoder_options options;
        std::unique_ptr<lane_search> lanes;
        //! Beside lanes, made only when a frame first needs it.
        mutable std::unique_ptr<float_search> floats;
        std::vector<attempt> waiting;
    };

    void add_stage(std::size_t list_size)
    {
        stage& added = d_stages.emplace_back();
        added.options = d_options;
        added.options.list_size = list_size;
        if (suits_lanes(*d_code, d_tree, added.options)) {
            added.lanes = std::make_unique<lane_search>(*d_code,
                                                        d_tree,
                                                        list_size,
                                                        kernels_named(d_options.kernels),
                                                        d_ties.signs());
            if (d_options.soft_output) {
                added.lanes->weigh_paths(
                    plan_leaves(*d_code,
                                d_tree,
                                path_checks(*d_code, crc_mode::select),
                                d_options,
                                d_known));
            }
            added.waiting.reserve(added.lanes->capacity());
        } else {
            floats_of(added);
        }
    }

    float_search& floats_of(const stage& owner) const
    {
        if (!owner.floats) {
            owner.floats = std::make_unique<float_search>(
                *d_code, d_tree, owner.options, d_stop, d_known);
        }
        return *owner.floats;
    }

    void run(const call& asked, std::size_t frames, std::size_t first_stage)
    {
        for (stage& each : d_stages) {
            each.waiting.clear();
        }
        const bool may_dismiss = asked.out != nullptr && d_options.min_evidence;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            if (!may_dismiss ||
                !d_writer.dismiss(asked.soft + frame * d_n,
                                  from_frame(*asked.out, frame, d_n, d_k))) {
                submit(asked, first_stage, frame);
            }
        }
        for (std::size_t index = first_stage; index < d_stages.size(); ++index) {
            while (!d_stages[index].waiting.empty()) {
                flush(asked, index);
            }
        }
    }

    void submit(const call& asked, std::size_t index, std::size_t frame)
    {
        stage& current = d_stages[index];
        if (current.lanes && enqueue(asked, current, frame, certainty, {})) {
            while (current.waiting.size() == current.lanes->capacity()) {
                flush(asked, index);
            }
            return;
        }
        search_in_floats(asked, index, frame);
    }

    void search_in_floats(const call& asked, std::size_t index, std::size_t frame)
    {
        const float* const soft = asked.soft + frame * d_n;
        std::transform(soft,
                       soft + d_n,
                       d_ties.signs(),
                       d_llrs.begin(),
                       [](float value, float sign) {
                           return std::isnan(value)
                                      ? 0
                                      : std::clamp(value, -certainty, certainty) * sign;
                       });
        float_search& search = floats_of(d_stages[index]);
        search.run(d_llrs.data());
        finish(asked, index, frame, { soft, search, search.best(), &search });
    }

    bool enqueue(const call& asked,
                 stage& current,
                 std::size_t frame,
                 float ceiling,
                 merit written) const
    {
        const float step = current.lanes->load(
            current.waiting.size(), asked.soft + frame * d_n, ceiling);
        if (step > 0) {
            current.waiting.emplace_back() = { frame, ceiling, step, written };
        }
        return step > 0;
    }

    //! Decodes the waiting frames, and leaves those waiting that need a closer look.
    void flush(const call& asked, std::size_t index)
    {
        stage& current = d_stages[index];
        lane_search& lanes = *current.lanes;
        const bool is_last = index + 1 == d_stages.size();
        lanes.run(current.waiting.size());
        for (std::size_t slot = 0; slot < current.waiting.size(); ++slot) {
            attempt& tried = current.waiting[slot];
            lanes.select(slot);
            if (lanes.overflowed()) {
                search_in_floats(asked, index, tried.frame);
                continue;
            }
            const search_result found{ asked.soft + tried.frame * d_n,
                                       lanes,
                                       lanes.best() };
            const bool close =
                is_last && !d_options.soft_output && lanes.was_close(found.best);
            if ((!close && tried.ceiling == certainty) || improves(tried, found)) {
                finish(asked, index, tried.frame, found);
            }
            if (close && (tried.written.fails || tried.written.weight > 0)) {
                d_again.push_back({ tried.frame,
                                    lane_quantizer::closer_ceiling(tried.step),
                                    0,
                                    tried.written });
            }
        }
        current.waiting.clear();
        for (const attempt& next : d_again) {
            enqueue(asked, current, next.frame, next.ceiling, next.written);
        }
        d_again.clear();
    }

    //! Weighs a result in floats, and notes it if it is the frame's best so far.
    bool improves(attempt& tried, const search_result& found)
    {
        const merit latest{ !found.list.passes_crc(found.best), d_writer.weigh(found) };
        if (std::pair(tried.written.fails, tried.written.weight) <
            std::pair(latest.fails, latest.weight)) {
            return false;
        }
        tried.written = latest;
        return true;
    }

    void finish(const call& asked,
                std::size_t index,
                std::size_t frame,
                const search_result& found)
    {
        if (asked.lists != nullptr) {
            d_writer.write_list(
                found, from_entry(*asked.lists, frame * *d_options.list_size, d_n, d_k));
        } else if (index + 1 < d_stages.size() && !found.list.passes_crc(found.best)) {
            submit(asked, index + 1, frame);
        } else {
            d_writer.write(found, from_frame(*asked.out, frame, d_n, d_k));
        }
    }

    std::shared_ptr<const mother_code> d_code;
    std::size_t d_n;
    std::size_t d_k;
    decoder_options d_options;
    std::vector<std::uint32_t> d_known;
    pruned_tree d_tree;
    tie_breaker d_ties;
    frame_writer d_writer;
    stop_check d_stop;
    std::vector<stage> d_stages;
    std::vector<attempt> d_again;
    std::vector<float> d_llrs;
};

} // namespace

decoder::sptr make_polar_decoder(const std::shared_ptr<const mother_code>& code,
                                 const decoder_options& options,
                                 const std::vector<std::uint32_t>& known)
{
    return std::make_shared<polar_decoder>(
        code, resolve_polar_options(*code, options), known);
}

} // namespace gr::gcd
