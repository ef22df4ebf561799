// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/guessing_decoder.h"

#include "decoding/acceptance.h"
#include "decoding/genie_aware.h"
#include "decoding/outputs.h"
#include "guessing/search.h"
#include "guessing/sign_search.h"
#include "guessing/trellis_posteriors.h"
#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <utility>

namespace gr::gcd {
namespace {

//! Whether trying every codeword takes no longer than preparing to guess.
bool is_tiny(const code& code, const decoder_options& options)
{
    const std::size_t checks = code.n() - code.k();
    const std::size_t least =
        options.soft_output && !has_small_trellis(code) ? exactly_weighed_dimension : 5;
    return code.k() <= least || (code.k() <= 16 && 8U << code.k() <= checks * checks);
}

//! Codes with many checks run long searches, which repay filling more lanes.
std::size_t fastest_parallel_bits(const code& code)
{
    return code.n() - code.k() < 48 ? 6 : 8;
}

decoder_options resolve(const linear_code& code, decoder_options options)
{
    if (options.tree != tree_strategy::fast || !options.leaf_lengths.empty() ||
        !options.leaf_list_sizes.empty() || options.adaptive ||
        options.crc_mode != crc_mode::select) {
        refuse("tree, leaf_list_sizes, crc_mode and adaptive need a polar code and "
               "algorithm scl-gcd or scl; got {} for {}",
               quote(options.to_string()),
               quote(code.spec()));
    }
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

    const std::size_t lane_bits =
        std::min(options.parallel_bits.value_or(serial ? 0 : fastest_parallel_bits(code)),
                 code.k());
    options.parallel_bits = lane_bits;
    options.list_size = options.list_size.value_or(1);
    // About four million guesses, or a million where each needs its own query.
    options.max_queries = options.max_queries.value_or(
        std::uint64_t{ 1 } << (22 - std::max<std::size_t>(lane_bits, 2)));
    return options;
}

class guessing_decoder : public genie_aware<decoder>
{
public:
    guessing_decoder(const std::shared_ptr<const linear_code>& code,
                     const decoder_options& options)
        : d_n(code->n()),
          d_k(code->k()),
          d_state(code, options),
          d_signs(d_state),
          d_search(options.algorithm == algorithm::esd ? make_exhaustive_search(d_state)
                   : options.algorithm == algorithm::gnd
                       ? make_noise_search(d_state)
                       : make_codeword_search(d_state, d_signs)),
          d_word(words_for(d_n)),
          d_posteriors(options.soft_output ? d_n : 0)
    {
    }

    const decoder_options& options() const override { return d_state.options; }

    void set_stop_check(std::function<bool()> should_stop) override
    {
        d_state.stop.should_stop = std::move(should_stop);
    }

    void decode_with_genie(const float* soft,
                           const std::uint8_t* sent,
                           std::size_t frames,
                           const decode_output& out) override
    {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const decode_output result = from_frame(out, frame, d_n, d_k);
            load(soft + frame * d_n, advanced(sent, frame * d_n));
            if (may_be_acceptable()) {
                run_search();
            } else {
                d_state.fall_back();
                d_state.unlisted_mass.add(d_state.cost_of_all_codewords());
            }
            write_candidate(0, result.bits, result.codewords);
            const double confidence =
                d_state.options.soft_output ? weigh_candidates(result.soft_bits) : NAN;
            if (result.status != nullptr) {
                frame_status& status = *result.status = {};
                status.exact = d_state.exact;
                status.queries = d_state.queries;
                status.confidence = confidence;
                assess(status,
                       d_state.frame,
                       d_state.list.pattern(0),
                       d_k,
                       d_state.list.weight(0));
            }
        }
    }

    void
    decode_list(const float* soft, std::size_t frames, const list_output& out) override
    {
        const std::size_t list_size = *options().list_size;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            load(soft + frame * d_n, nullptr);
            run_search();
            for (std::size_t index = 0; index < list_size; ++index) {
                const list_output entry =
                    from_entry(out, frame * list_size + index, d_n, d_k);
                if (index < d_state.list.size()) {
                    write_candidate(index, entry.bits, entry.codewords);
                    set_entry_status(entry, d_state.list.weight(index), true);
                } else {
                    set_entry_empty(entry, d_n, d_k);
                }
            }
        }
    }

private:
    void load(const float* soft, const std::uint8_t* sent)
    {
        d_state.load(soft);
        if (options().algorithm == algorithm::genie) {
            if (sent == nullptr) {
                refuse("algorithm 'genie' must be told the codewords that were sent");
            }
            pack_bits(d_state.true_errors.data(), sent, d_n);
            xor_words(d_state.true_errors.data(), d_state.frame.hard(), d_word.size());
        }
    }

    //! Bounds the search by max_corrected and min_evidence.
    bool may_be_acceptable()
    {
        const decoder_options& limits = d_state.options;
        if (!limits.max_corrected && !limits.min_evidence) {
            return true;
        }
        d_state.acceptable = heaviest_acceptable(d_state.frame, d_k, limits);
        if (d_state.acceptable < 0) {
            return false;
        }
        std::size_t most_errors = limits.max_corrected.value_or(d_n);
        const float weight = d_state.frame.weights()[0];
        if (d_state.acceptable < weight * static_cast<float>(most_errors) &&
            d_state.frame.is_flat()) {
            most_errors = static_cast<std::size_t>(d_state.acceptable / weight);
        }
        return most_errors >= d_n || !d_signs.rules_out(most_errors);
    }

    void run_search()
    {
        d_search->run();
        d_state.list.sort();
    }

    void load_codeword(std::size_t index)
    {
        const std::uint64_t* const errors = d_state.list.pattern(index);
        for (std::size_t word = 0; word < d_word.size(); ++word) {
            d_word[word] = d_state.frame.hard()[word] ^ errors[word];
        }
    }

    void write_candidate(std::size_t index, std::uint8_t* bits, std::uint8_t* codeword)
    {
        load_codeword(index);
        if (codeword != nullptr) {
            d_state.kernels.bits->unpack(codeword, d_word.data(), d_n);
        }
        if (bits != nullptr) {
            d_state.code->extract_payload(d_word.data(), bits);
        }
    }

    //! Returns the confidence.
    double weigh_candidates(float* soft_bits)
    {
        const candidate_list& list = d_state.list;
        const double winner = list.weight(0);
        d_posteriors.start(d_state.unlisted_mass.cost() - winner, soft_bits != nullptr);
        for (std::size_t index = 0; index < list.size(); ++index) {
            load_codeword(index);
            d_posteriors.add(d_word.data(), list.weight(index) - winner);
        }
        if (soft_bits != nullptr) {
            d_posteriors.write(soft_bits, d_state.frame, options().positive_means);
        }
        return d_posteriors.confidence();
    }

    std::size_t d_n;
    std::size_t d_k;
    search_state d_state;
    sign_search d_signs;
    std::unique_ptr<search> d_search;
    std::vector<std::uint64_t> d_word;
    posteriors d_posteriors;
};

} // namespace

decoder::sptr make_guessing_decoder(const std::shared_ptr<const linear_code>& code,
                                    const decoder_options& options)
{
    decoder_options resolved = resolve(*code, options);
    const auto searching = std::make_shared<guessing_decoder>(code, resolved);
    if (!options.soft_output || resolved.algorithm != algorithm::automatic ||
        !has_small_trellis(*code)) {
        return searching;
    }
    resolved.soft_output = false;
    return with_exact_soft_output(
        *code, std::make_shared<guessing_decoder>(code, resolved), searching);
}

} // namespace gr::gcd
