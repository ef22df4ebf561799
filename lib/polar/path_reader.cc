// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/path_reader.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! In nats. Rounding may have put a lighter path behind the winner, but not by more.
constexpr double largest_rounding = 1;

} // namespace

path_reader::path_reader(std::size_t n,
                         const decoder_options& options,
                         const tie_breaker& ties)
    : d_options(options),
      d_ties(ties),
      d_word(words_for(n)),
      d_posteriors(options.soft_output ? n : 0)
{
}

void path_reader::copy_codeword(const final_list& paths,
                                std::size_t path,
                                std::uint64_t* to) const
{
    paths.copy_codeword(path, to);
    d_ties.take_off(to);
}

float path_reader::weigh(const received_frame& frame,
                         const final_list& paths,
                         std::size_t path)
{
    copy_codeword(paths, path, d_word.data());
    return frame.weight_of_codeword(d_word.data());
}

void path_reader::read_figures(search_job& job,
                               const final_list& paths,
                               std::size_t best,
                               wanted parts)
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
            const double cost = double{ weigh(job.frame, paths, path) } - found.weight;
            d_posteriors.add(d_word.data(), std::max(cost, -largest_rounding));
        }
    }
    d_posteriors.finish(job, d_options.positive_means);
}

void path_reader::read_list(search_job& job, const final_list& paths)
{
    word_list& list = job.list;
    list.clear();
    for (std::size_t path = 0, count = paths.size(); path < count; ++path) {
        const float weight = weigh(job.frame, paths, path);
        std::copy(d_word.begin(),
                  d_word.end(),
                  list.add(weight, paths.passes_crc(path), d_word.size()));
    }
    std::sort(list.entries.begin(), list.entries.end(), [](const auto& a, const auto& b) {
        return std::pair(a.weight, a.start) < std::pair(b.weight, b.start);
    });
}

void path_reader::dismiss(search_job& job, wanted parts)
{
    finding& found = job.best;
    std::fill(found.word.begin(), found.word.end(), 0);
    found.weight = job.frame.weight_of_codeword(found.word.data());
    found.passes = found.is_proven = false;
    found.queries = 0;
    found.confidence = NAN;
    if (d_options.soft_output) {
        d_posteriors.start(0, parts.soft_bits);
        d_posteriors.finish(job, d_options.positive_means);
    }
}

} // namespace gr::gcd
