// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/polar_decoder.h"

#include "guessing/outputs.h"
#include "polar/float_search.h"
#include "polar/lane_search.h"
#include "polar/polar_options.h"

#include <algorithm>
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
          d_posteriors(options.soft_output ? d_n : 0)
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
    //! One list size, and the frames that wait for its lanes to fill.
    struct stage {
        decoder_options options;
        std::unique_ptr<lane_search> lanes;
        //! Beside lanes, made only when a frame first needs it.
        mutable std::unique_ptr<float_search> floats;
        std::vector<std::size_t> waiting;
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
            flush(index);
        }
    }

    void submit(std::size_t index, std::size_t frame)
    {
        stage& current = d_stages[index];
        const float* const soft = d_soft + frame * d_n;
        if (current.lanes && current.lanes->load(current.waiting.size(), soft)) {
            current.waiting.push_back(frame);
            if (current.waiting.size() == current.lanes->capacity()) {
                flush(index);
            }
            return;
        }
        float_search& search = floats_of(current);
        d_frame.load(soft);
        search.run(d_frame);
        finish(index, frame, search, search.complete());
    }

    void flush(std::size_t index)
    {
        stage& current = d_stages[index];
        if (current.waiting.empty()) {
            return;
        }
        current.lanes->run(current.waiting.size());
        for (std::size_t slot = 0; slot < current.waiting.size(); ++slot) {
            current.lanes->select(slot);
            finish(index, current.waiting[slot], *current.lanes, false);
        }
        current.waiting.clear();
    }

    void
    finish(std::size_t index, std::size_t frame, const final_list& list, bool complete)
    {
        if (d_list_out != nullptr) {
            return write_list(frame, list);
        }
        const std::size_t best = list.best();
        const bool passes = list.passes_crc(best);
        if (!passes && index + 1 < d_stages.size()) {
            return submit(index + 1, frame);
        }

        const decode_output out = from_frame(*d_out, frame, d_n, d_k);
        frame_status status;
        if (out.status != nullptr || d_options.soft_output) {
            d_frame.load(d_soft + frame * d_n);
        }
        if (d_options.soft_output) {
            status.confidence = weigh_paths(*d_stages[index].floats, best, out.soft_bits);
        }
        list.copy_codeword(best, d_word.data());
        if (out.status != nullptr) {
            status.ok = passes && !(status.confidence < d_options.min_confidence);
            status.metric = d_frame.weight_of_codeword(d_word.data());
            status.exact = passes && (complete || status.metric == 0);
            status.queries = list.queries();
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

    //! Returns the confidence. Masses are multiples of the chosen path's.
    double weigh_paths(const float_search& search, std::size_t best, float* soft_bits)
    {
        const double pruned = search.pruned_mass().relative_to(search.metric(best));
        const bool any_passes = search.passes_crc(best);
        if (soft_bits != nullptr) {
            d_posteriors.start(
                any_passes ? pruned : 1, d_frame.weights(), d_frame.hard());
        }
        double total = pruned;
        for (std::size_t path = best; any_passes && path < search.size(); ++path) {
            if (search.passes_crc(path)) {
                const double mass = std::exp(search.metric(best) - search.metric(path));
                total += mass;
                if (soft_bits != nullptr) {
                    search.copy_codeword(path, d_word.data());
                    d_posteriors.add(d_word.data(), mass);
                }
            }
        }
        if (soft_bits != nullptr) {
            d_posteriors.write(soft_bits, d_options.positive_means);
        }
        return any_passes ? 1 / total : 0;
    }

    std::shared_ptr<const mother_code> d_code;
    std::size_t d_n;
    std::size_t d_k;
    decoder_options d_options;
    const kernel_set& d_kernels;
    pruned_tree d_tree;
    stop_check d_stop;
    std::vector<stage> d_stages;

    const float* d_soft = nullptr;
    const decode_output* d_out = nullptr;
    const list_output* d_list_out = nullptr;

    received_frame d_frame;
    std::vector<std::uint64_t> d_word;
    std::vector<std::pair<float, std::size_t>> d_by_weight;
    bit_posteriors d_posteriors;
};

} // namespace

decoder::sptr make_polar_decoder(const std::shared_ptr<const mother_code>& code,
                                 const decoder_options& options)
{
    return std::make_shared<polar_decoder>(code, resolve_polar_options(*code, options));
}

} // namespace gr::gcd
