// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/guessing/search_state.h"

#include "core/decoding/evidence.h"
#include "core/support/numbers.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

//! Codewords that soft output keeps, even if the user wants no list. With these,
//! docs/soft-output.md finds the confidence calibrated.
constexpr std::size_t rivals_for_soft_output = 16;

std::size_t list_capacity(const decoder_options& options, std::size_t k)
{
    const bool keeps_all =
        options.algorithm == algorithm::esd && k <= exactly_weighed_dimension;
    const std::size_t rivals = keeps_all ? std::size_t{ 1 } << k : rivals_for_soft_output;
    return std::max(*options.list_size, options.soft_output ? rivals : 1);
}

} // namespace

search_state::search_state(std::shared_ptr<const linear_code> shared_code,
                           const decoder_options& resolved,
                           const stop_check& user_stop)
    : code(std::move(shared_code)),
      parity_check(code->parity_check()),
      promised(code->promise()),
      options(resolved),
      kernels(kernels_named(resolved.kernels)),
      stop(user_stop),
      n(code->n()),
      words(words_for(n)),
      basis(parity_check),
      order(std::max(code->n(), sortable_positions)),
      list(list_capacity(resolved, code->k()), words)
{
}

void search_state::load(const received_frame& next, const budget& allowed)
{
    frame = &next;
    weights = next.weights();
    kernels.guess->sum_columns(basis.syndrome.data(),
                               basis.columns.data(),
                               basis.words,
                               basis.stride,
                               next.hard());
    is_sorted = false;
    heaviest = allowed.heaviest;
    unapplied = allowed;
    list.clear();
    queries = 0;
    exact = false;
    unlisted_mass = {};
}

void search_state::narrow_budget()
{
    if (const received_frame* const as_sent =
            std::exchange(unapplied.ranked_in, nullptr)) {
        heaviest =
            std::min(heaviest, heaviest_within_rank(*as_sent, unapplied.most_log2_rank));
    }
}

void search_state::offer_unless_listed(const std::uint64_t* errors)
{
    for (std::size_t index = 0; index < list.size(); ++index) {
        if (std::equal(errors, errors + words, list.pattern(index))) {
            return;
        }
    }
    const float weight = frame->weight_of_errors(errors);
    if (weight < list.bound()) {
        std::copy_n(errors, words, admit(weight));
    }
}

void search_state::fall_back()
{
    float weight = 0;
    basis.for_each_check(basis.syndrome.data(),
                         [&](std::size_t position) { weight += weights[position]; });
    basis.flip_checks(list.insert(weight), basis.syndrome.data());
}

void search_state::sort_positions()
{
    if (std::exchange(is_sorted, true)) {
        return;
    }
    if (n <= sortable_positions) {
        return kernels.guess->sort_positions(order.data(), weights, n);
    }
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [this](std::uint32_t a, std::uint32_t b) {
        return std::pair(weights[a], a) < std::pair(weights[b], b);
    });
}

std::size_t search_state::count_lighter_than(float weight) const
{
    const std::size_t padding = weight > 0 ? basis.stride - n : 0;
    return kernels.guess->count_below(weights, basis.stride, weight) - padding;
}

double search_state::cost_of_all_codewords() const
{
    return frame->cost_of_all_codewords(
        static_cast<double>(basis.check_positions.size()));
}

void search_state::add_untried(const truncation& rules)
{
    unlisted_mass.add(cost_of_all_codewords() - std::log(rules.untried()));
}

std::uint64_t queries_in_memory(const systematic_basis& basis)
{
    return limits::search_bytes /
           (pattern_tree::bytes_per_pattern + 2 * basis.words * sizeof(std::uint32_t));
}

} // namespace gr::gcd
