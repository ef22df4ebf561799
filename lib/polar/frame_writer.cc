// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/frame_writer.h"

#include "decoding/acceptance.h"
#include "decoding/outputs.h"

#include <algorithm>

namespace gr::gcd {

frame_writer::frame_writer(const mother_code& code,
                           const decoder_options& options,
                           const tie_breaker& ties)
    : d_code(code),
      d_options(options),
      d_ties(ties),
      d_n(code.n()),
      d_k(code.k()),
      d_kernels(kernels_named(options.kernels)),
      d_frame(d_n, options),
      d_word(words_for(d_n)),
      d_posteriors(options.soft_output ? d_n : 0),
      d_repairs(options.algorithm == algorithm::scl_gcd && !options.soft_output &&
                hard_repair::can_help(code))
{
}

float frame_writer::weigh(const search_result& found)
{
    d_frame.load(found.soft);
    take_codeword(found.list, found.best);
    return d_frame.weight_of_codeword(d_word.data());
}

void frame_writer::write(const search_result& found, const decode_output& out)
{
    const bool may_be_hard =
        d_repairs && std::fabs(found.soft[0]) == std::fabs(found.soft[1]);
    if (out.status != nullptr || d_options.soft_output || may_be_hard) {
        d_frame.load(found.soft);
    }
    frame_status status;
    status.ok = found.list.passes_crc(found.best);
    if (d_options.soft_output) {
        status.confidence = weigh_paths(found.list, found.best, out.soft_bits);
    }
    take_codeword(found.list, found.best);
    if (may_be_hard && d_frame.is_flat()) {
        if (!d_repair) {
            d_repair.emplace(d_code, *d_options.list_size);
        }
        status.ok = d_repair->run(d_frame, d_word.data(), status.ok);
    }
    if (out.status != nullptr) {
        assess(status, d_frame, d_frame.errors_of(d_word.data()), d_k);
        status.exact =
            status.ok &&
            (status.metric == 0 || (found.floats != nullptr && found.floats->complete()));
        status.queries = found.list.queries();
        *out.status = status;
    }
    write_word(out.bits, out.codewords);
}

void frame_writer::write_list(const search_result& found, const list_output& out)
{
    d_frame.load(found.soft);
    d_by_weight.clear();
    for (std::size_t path = 0, paths = found.list.size(); path < paths; ++path) {
        take_codeword(found.list, path);
        d_by_weight.emplace_back(d_frame.weight_of_codeword(d_word.data()), path);
    }
    std::sort(d_by_weight.begin(), d_by_weight.end());

    for (std::size_t index = 0; index < *d_options.list_size; ++index) {
        const list_output entry = from_entry(out, index, d_n, d_k);
        if (index < d_by_weight.size()) {
            const auto [weight, path] = d_by_weight[index];
            take_codeword(found.list, path);
            write_word(entry.bits, entry.codewords);
            set_entry_status(entry, weight, found.list.passes_crc(path));
        } else {
            set_entry_empty(entry, d_n, d_k);
        }
    }
}

bool frame_writer::dismiss(const float* soft, const decode_output& out)
{
    d_frame.load(soft);
    if (heaviest_acceptable(d_frame, d_k, d_options) >= 0) {
        return false;
    }
    frame_status status;
    status.ok = false;
    if (d_options.soft_output) {
        d_posteriors.start(0, true);
        status.confidence = 0;
        if (out.soft_bits != nullptr) {
            d_posteriors.write(out.soft_bits, d_frame, d_options.positive_means);
        }
    }
    std::fill(d_word.begin(), d_word.end(), 0);
    if (out.status != nullptr) {
        assess(status, d_frame, d_frame.errors_of(d_word.data()), d_k);
        *out.status = status;
    }
    write_word(out.bits, out.codewords);
    return true;
}

void frame_writer::take_codeword(const final_list& list, std::size_t path)
{
    list.copy_codeword(path, d_word.data());
    d_ties.take_off(d_word.data());
}

void frame_writer::write_word(std::uint8_t* bits, std::uint8_t* codeword)
{
    if (codeword != nullptr) {
        d_kernels.bits->unpack(codeword, d_word.data(), d_n);
    }
    if (bits != nullptr) {
        d_code.extract_payload(d_word.data(), bits);
    }
}

double
frame_writer::weigh_paths(const final_list& list, std::size_t best, float* soft_bits)
{
    d_posteriors.start(list.pruned_cost(best), soft_bits != nullptr);
    take_codeword(list, best);
    const double winner = d_frame.weight_of_codeword(d_word.data());
    for (std::size_t path = 0, paths = list.size(); path < paths; ++path) {
        if (list.passes_crc(path)) {
            take_codeword(list, path);
            // Rounding may have put a lighter path behind the winner.
            d_posteriors.add(
                d_word.data(),
                std::max(d_frame.weight_of_codeword(d_word.data()) - winner, -1.0));
        }
    }
    if (soft_bits != nullptr) {
        d_posteriors.write(soft_bits, d_frame, d_options.positive_means);
    }
    return d_posteriors.confidence();
}

} // namespace gr::gcd
