// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/leaf_search.h"

#include "core/support/numbers.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::gcd {
namespace {

//! Sorts as the pair (weight, position) does, since weights are not negative.
std::uint64_t to_key(float weight, std::uint32_t position)
{
    std::uint32_t bits = 0;
    std::memcpy(&bits, &weight, sizeof bits);
    return std::uint64_t{ bits } << 32 | position;
}

std::uint32_t position_in(std::uint64_t key) { return static_cast<std::uint32_t>(key); }

} // namespace

leaf_search::leaf_search(const decoder_options& options, const stop_check& stop)
    : d_soft_output(options.soft_output), d_stop(stop)
{
    const std::size_t per_query =
        pattern_tree::bytes_per_pattern + 2 * sizeof(std::uint64_t);
    const truncation rules(options,
                           limits::search_bytes / per_query / *options.list_size);
    d_processors.assign(*options.list_size, processor(rules));
}

const std::vector<extension>& leaf_search::run(const leaf_code& leaf,
                                               const float* llrs,
                                               std::size_t stride,
                                               const std::vector<double>& metrics,
                                               leaf_report& report)
{
    d_leaf = &leaf;
    d_llrs = llrs;
    d_stride = stride;
    d_best.clear();
    d_dropped = {};

    ++report.frames;
    report.processors += metrics.size();
    const std::size_t dimension = leaf.generator.rows();
    if (leaf.exhaustive) {
        try_every_word(metrics);
        report.queries += metrics.size() << dimension;
        report.rounds += std::size_t{ 1 } << dimension;
    } else {
        guess(metrics, report);
    }
    d_pruned = dimension > 8 || d_best.size() < metrics.size() << dimension;
    return d_best;
}

float leaf_search::slack(double metric) const
{
    return d_best.size() < d_leaf->list_size
               ? no_bound
               : static_cast<float>(d_best.back().metric - metric);
}

inline void leaf_search::offer(const extension& candidate)
{
    if (d_best.size() < d_leaf->list_size) {
        d_best.push_back(candidate);
    } else {
        if (d_soft_output) {
            d_dropped.add(std::max(candidate.metric, d_best.back().metric));
        }
        if (candidate.metric >= d_best.back().metric) {
            return;
        }
    }
    std::size_t at = d_best.size() - 1;
    for (; at > 0 && d_best[at - 1].metric > candidate.metric; --at) {
        d_best[at] = d_best[at - 1];
    }
    d_best[at] = candidate;
}

void leaf_search::try_every_word(const std::vector<double>& metrics)
{
    using four_paths = float __attribute__((vector_size(paths_per_step * sizeof(float))));
    const gf2_matrix& generator = d_leaf->generator;
    const std::size_t length = d_leaf->length;
    d_word.assign(generator.row_words(), 0);
    for (std::uint32_t step = 1;; ++step) {
        // Gray code: the rows in the word are the bits of this guess.
        const std::uint32_t guess = (step - 1) ^ (step - 1) >> 1;
        for (std::uint32_t first = 0; first < metrics.size(); first += paths_per_step) {
            four_paths weights{};
            for (std::size_t position = 0; position < length; ++position) {
                four_paths llrs;
                std::memcpy(&llrs, d_llrs + position * d_stride + first, sizeof llrs);
                llrs *= -sign_of(d_word.data(), position);
                weights += llrs > 0 ? llrs : four_paths{};
            }
            for (std::uint32_t path = first;
                 path < std::min(first + paths_per_step, metrics.size());
                 ++path) {
                offer({ metrics[path] + weights[path - first], path, guess });
            }
        }
        if (step >> generator.rows() != 0) {
            return;
        }
        xor_words(d_word.data(), generator.row(__builtin_ctz(step)), d_word.size());
    }
}

void leaf_search::guess(const std::vector<double>& metrics, leaf_report& report)
{
    d_running.clear();
    for (std::size_t path = 0; path < metrics.size(); ++path) {
        start(path, metrics[path]);
        if (slack(metrics[path]) > 0) {
            query(path);
            d_running.push_back(path);
        }
    }
    std::uint64_t queries = 0;
    bool stopping = false;
    while (!d_running.empty()) {
        ++report.rounds;
        std::size_t still_running = 0;
        for (const std::uint32_t path : d_running) {
            stopping = d_stop.due(++queries) || stopping;
            if (advance(path, stopping)) {
                query(path);
                d_running[still_running++] = path;
            }
        }
        d_running.resize(still_running);
    }
    report.queries += queries;

    for (std::size_t path = 0; d_soft_output && path < metrics.size(); ++path) {
        // Metrics count from the hard decisions here, and untried() from certainty.
        double cost = metrics[path] - std::log(d_processors[path].rules.untried()) +
                      static_cast<double>(d_leaf->open_checks) * nats_per_bit;
        for (std::size_t position = 0; position < d_leaf->length; ++position) {
            cost -= cost_of_agreeing(std::fabs(llr(position, path)));
        }
        d_dropped.add(cost);
    }
}

void leaf_search::start(std::size_t path, double metric)
{
    processor& unit = d_processors[path];
    std::uint64_t syndrome = 0;
    for (std::size_t position = 0; position < d_leaf->length; ++position) {
        syndrome ^= d_leaf->columns[position] &
                    (0 - static_cast<std::uint64_t>(llr(position, path) < 0));
    }
    unit.metric = metric;
    unit.syndromes.assign(1, syndrome);
    unit.tree.reset(0, d_leaf->information_positions.size());
    unit.ranked = 0;
    unit.rules.restart();
    if (unit.rules.tracks_mass() || unit.rules.has_auto_margin()) {
        for (const std::uint32_t position : d_leaf->information_positions) {
            unit.rules.add_guessed_position(std::fabs(llr(position, path)));
        }
        for (const std::uint32_t position : d_leaf->check_positions) {
            unit.rules.add_check_position(std::fabs(llr(position, path)));
        }
    }
}

void leaf_search::query(std::size_t path)
{
    processor& unit = d_processors[path];
    float weight = unit.tree.current().weight;
    unit.rules.count_guess(weight);
    for (std::uint64_t rows = unit.syndromes.back(); rows != 0; rows &= rows - 1) {
        weight += std::fabs(llr(d_leaf->check_positions[__builtin_ctzll(rows)], path));
    }
    offer({ unit.metric + weight,
            static_cast<std::uint32_t>(path),
            static_cast<std::uint32_t>(unit.tree.visited() - 1) });
}

bool leaf_search::advance(std::size_t path, bool stopping)
{
    processor& unit = d_processors[path];
    const float bound = slack(unit.metric);
    const std::size_t queries = unit.tree.visited();
    if (stopping || bound <= 0) {
        return false;
    }
    if (queries == 1) {
        collect_keys(path, bound);
    }
    if (!unit.tree.advance([&](std::size_t rank) { return weight_of_rank(path, rank); },
                           bound)) {
        return false;
    }
    const pattern_tree::pattern& next = unit.tree.current();
    unit.syndromes.push_back(unit.syndromes[next.rest] ^
                             d_leaf->columns[position_in(unit.keys[next.rank])]);
    return !unit.rules.stops_before(next.weight, queries, bound);
}

void leaf_search::collect_keys(std::size_t path, float bound)
{
    std::vector<std::uint64_t>& keys = d_processors[path].keys;
    keys.resize(d_leaf->information_positions.size());
    std::size_t kept = 0;
    for (const std::uint32_t position : d_leaf->information_positions) {
        const float weight = std::fabs(llr(position, path));
        keys[kept] = to_key(weight, position);
        kept += static_cast<std::size_t>(weight < bound);
    }
    keys.resize(kept);
}

float leaf_search::weight_of_rank(std::size_t path, std::size_t rank)
{
    processor& unit = d_processors[path];
    if (rank >= unit.keys.size()) {
        return no_bound;
    }
    // Few ranks are ever needed, so each is selected when its turn comes.
    for (; unit.ranked <= rank; ++unit.ranked) {
        std::uint64_t least = unit.keys[unit.ranked];
        for (std::size_t at = unit.ranked + 1; at < unit.keys.size(); ++at) {
            const std::uint64_t key = unit.keys[at];
            unit.keys[at] = std::max(key, least);
            least = std::min(key, least);
        }
        unit.keys[unit.ranked] = least;
    }
    return std::fabs(llr(position_in(unit.keys[rank]), path));
}

void leaf_search::codeword(const extension& chosen, std::uint64_t* words) const
{
    const gf2_matrix& generator = d_leaf->generator;
    std::fill_n(words, generator.row_words(), 0);
    if (d_leaf->exhaustive) {
        for (std::uint32_t rows = chosen.guess; rows != 0; rows &= rows - 1) {
            xor_words(words, generator.row(__builtin_ctz(rows)), generator.row_words());
        }
        return;
    }
    for (std::size_t position = 0; position < d_leaf->length; ++position) {
        words[position / 64] |= static_cast<std::uint64_t>(llr(position, chosen.path) < 0)
                                << (position % 64);
    }
    const processor& unit = d_processors[chosen.path];
    unit.tree.for_each_rank(chosen.guess, [&](std::size_t rank) {
        flip_bit(words, position_in(unit.keys[rank]));
    });
    for_each_one(&unit.syndromes[chosen.guess], 1, [&](std::size_t row) {
        flip_bit(words, d_leaf->check_positions[row]);
    });
}

} // namespace gr::gcd
