// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/polar_decoder.h"

#include "decoding/outputs.h"
#include "polar/float_search.h"
#include "polar/hard_repair.h"
#include "polar/lane_search.h"
#include "polar/polar_options.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace gr::gcd {
namespace {

//! The list that adaptive decoding tries between SC and the full one.
constexpr std::size_t intermediate_list_size = 4;

//! Hands frames to the searches, and their results to the caller.
class polar_decoder : public decoder
{
public:
    polar_decoder(std::shared_ptr<const mother_code> code, const decoder_options& options)
        : d_code(std::move(code)),
          d_n(d_code->n()),
          d_k(d_code->k()),
          d_options(options),
          d_kernels(kernels_named(options.kernels)),
          d_tree(plan_tree(*d_code, options)),
          d_frame(d_n, d_kernels, options.positive_means),
          d_word(words_for(d_n)),
          d_posteriors(options.soft_output ? d_n : 0),
          d_repairs(options.algorithm == algorithm::scl_gcd && !options.soft_output &&
                    hard_repair::can_help(*d_code))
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
        d_out = &out;
        d_list_out = nullptr;
        run(soft, frames, 0);
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        d_list_out = &out;
        run(soft, frames, d_stages.size() - 1);
    }

private:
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
            added.lanes = std::make_unique<lane_search>(
                *d_code, d_tree, list_size, d_kernels, d_options.positive_means);
            added.waiting.reserve(added.lanes->capacity());
        } else {
            floats_of(added);
        }
    }

    float_search& floats_of(const stage& owner) const
    {
        if (!owner.floats) {
            owner.floats =
                std::make_unique<float_search>(*d_code, d_tree, owner.options, d_stop);
        }
        return *owner.floats;
    }

    void run(const float* soft, std::size_t frames, std::size_t first_stage)
    {
        d_soft = soft;
        for (stage& each : d_stages) {
            each.waiting.clear();
        }
        for (std::size_t frame = 0; frame < frames; ++frame) {
            submit(first_stage, frame);
        }
        for (std::size_t index = first_stage; index < d_stages.size(); ++index) {
            while (!d_stages[index].waiting.empty()) {
                flush(index);
            }
        }
    }

    void submit(std::size_t index, std::size_t frame)
    {
        stage& current = d_stages[index];
        if (current.lanes && enqueue(current, { frame })) {
            while (current.waiting.size() == current.lanes->capacity()) {
                flush(index);
            }
            return;
        }
        float_search& search = floats_of(current);
        d_frame.load(d_soft + frame * d_n);
        search.run(d_frame);
        finish(index, frame, search, search.best(), search.complete());
    }

    bool enqueue(stage& current, attempt next)
    {
        next.step = current.lanes->load(
            current.waiting.size(), d_soft + next.frame * d_n, next.ceiling);
        if (next.step > 0) {
            current.waiting.push_back(next);
        }
        return next.step > 0;
    }

    //! Decodes the waiting frames, and leaves those waiting that need a closer look.
    void flush(std::size_t index)
    {
        stage& current = d_stages[index];
        lane_search& lanes = *current.lanes;
        const bool is_last = index + 1 == d_stages.size();
        lanes.run(current.waiting.size());
        for (std::size_t slot = 0; slot < current.waiting.size(); ++slot) {
            attempt& tried = current.waiting[slot];
            lanes.select(slot);
            const std::size_t best = lanes.best();
            const bool close = is_last && lanes.was_close(best);
            if ((!close && tried.ceiling == certainty) || improves(tried, lanes, best)) {
                finish(index, tried.frame, lanes, best, false);
            }
            const bool beatable = tried.written.fails || tried.written.weight > 0;
            if (close && beatable) {
                d_again.push_back({ tried.frame,
                                    lane_quantizer::closer_ceiling(tried.step),
                                    0,
                                    tried.written });
            }
        }
        current.waiting.clear();
        for (const attempt& next : d_again) {
            enqueue(current, next);
        }
        d_again.clear();
    }

    //! Weighs a result in floats, and notes it if it is the frame's best so far.
    bool improves(attempt& tried, const final_list& list, std::size_t best)
    {
        d_frame.load(d_soft + tried.frame * d_n);
        list.copy_codeword(best, d_word.data());
        const merit found{ !list.passes_crc(best),
                           d_frame.weight_of_codeword(d_word.data()) };
        if (std::pair(tried.written.fails, tried.written.weight) <
            std::pair(found.fails, found.weight)) {
            return false;
        }
        tried.written = found;
        return true;
    }

    void finish(std::size_t index,
                std::size_t frame,
                const final_list& list,
                std::size_t best,
                bool complete)
    {
        if (d_list_out != nullptr) {
            return write_list(frame, list);
        }
        bool passes = list.passes_crc(best);
        if (!passes && index + 1 < d_stages.size()) {
            return submit(index + 1, frame);
        }

        const decode_output out = from_frame(*d_out, frame, d_n, d_k);
        const float* const soft = d_soft + frame * d_n;
        const bool may_be_hard = d_repairs && std::fabs(soft[0]) == std::fabs(soft[1]);
        frame_status status;
        if (out.status != nullptr || d_options.soft_output || may_be_hard) {
            d_frame.load(soft);
        }
        if (d_options.soft_output) {
            status.confidence = weigh_paths(*d_stages[index].floats, best, out.soft_bits);
        }
        list.copy_codeword(best, d_word.data());
        if (may_be_hard && d_frame.is_flat()) {
            if (!d_repair) {
                d_repair.emplace(*d_code, *d_options.list_size);
            }
            passes = d_repair->run(d_frame, d_word.data(), passes);
        }
        if (out.status != nullptr) {
            status.ok = passes && !(status.confidence < d_options.min_confidence);
            status.metric = d_frame.weight_of_codeword(d_word.data());
            status.exact = passes && (complete || status.metric == 0);
            status.queries = list.queries();
            doubt_if_erased(status, d_frame, d_k);
            *out.status = status;
        }
        write_word(out.bits, out.codewords);
    }

    void write_word(std::uint8_t* bits, std::uint8_t* codeword)
    {
        if (codeword != nullptr) {
            d_kernels.bits->unpack(codeword, d_word.data(), d_n);
        }
        if (bits != nullptr) {
            d_code->extract_payload(d_word.data(), bits);
        }
    }

    void write_list(std::size_t frame, const final_list& list)
    {
        // Metrics are weighed afresh, free of the search's rounding.
        d_frame.load(d_soft + frame * d_n);
        d_by_weight.clear();
        for (std::size_t path = 0, paths = list.size(); path < paths; ++path) {
            list.copy_codeword(path, d_word.data());
            d_by_weight.emplace_back(d_frame.weight_of_codeword(d_word.data()), path);
        }
        std::sort(d_by_weight.begin(), d_by_weight.end());

        const std::size_t list_size = *d_options.list_size;
        for (std::size_t index = 0; index < list_size; ++index) {
            const list_output entry =
                from_entry(*d_list_out, frame * list_size + index, d_n, d_k);
            if (index < d_by_weight.size()) {
                const auto [weight, path] = d_by_weight[index];
                list.copy_codeword(path, d_word.data());
                write_word(entry.bits, entry.codewords);
                set_entry_status(entry, weight, list.passes_crc(path));
            } else {
                set_entry_empty(entry, d_n, d_k);
            }
        }
    }

    //! Returns the confidence.
    double weigh_paths(const float_search& search, std::size_t best, float* soft_bits)
    {
        const double winner = search.metric(best);
        d_posteriors.start(search.pruned_mass().cost() - winner, soft_bits != nullptr);
        for (std::size_t path = best; path < search.size(); ++path) {
            if (search.passes_crc(path)) {
                search.copy_codeword(path, d_word.data());
                d_posteriors.add(d_word.data(), search.metric(path) - winner);
            }
        }
        if (soft_bits != nullptr) {
            d_posteriors.write(soft_bits, d_frame, d_options.positive_means);
        }
        return d_posteriors.confidence();
    }

    std::shared_ptr<const mother_code> d_code;
    std::size_t d_n;
    std::size_t d_k;
    decoder_options d_options;
    const kernel_set& d_kernels;
    pruned_tree d_tree;
    stop_check d_stop;
    std::vector<stage> d_stages;
    std::vector<attempt> d_again;

    const float* d_soft = nullptr;
    const decode_output* d_out = nullptr;
    const list_output* d_list_out = nullptr;

    received_frame d_frame;
    std::vector<std::uint64_t> d_word;
    std::vector<std::pair<float, std::size_t>> d_by_weight;
    posteriors d_posteriors;
    bool d_repairs;
    std::optional<hard_repair> d_repair; //!< made when a frame first needs it
};

} // namespace

decoder::sptr make_polar_decoder(const std::shared_ptr<const mother_code>& code,
                                 const decoder_options& options)
{
    return std::make_shared<polar_decoder>(code, resolve_polar_options(*code, options));
}

} // namespace gr::gcd
