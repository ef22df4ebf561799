// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/paper_tree.h"

#include "core/polar/float_search.h"

#include <gnuradio/gcd/limits.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace gr::gcd {
namespace {

//! No node that needs this many queries per path could be a leaf.
constexpr std::uint64_t most_counted_queries = 100;

//! The paper's counts of operations at a node, for bit-wise SCL and for Algorithm 4.
bool gcd_is_cheaper(const tree_node& node, double paths, double queries)
{
    const double n = node.length;
    const double k = node.dimension;
    const double scl =
        2 * k * paths * std::log2(2 * paths) + 1.5 * paths * n * std::log2(n);
    const double gcd =
        paths * k * std::log2(k) +
        queries * (paths * std::log2(queries) + std::log2(paths) + paths * k) +
        paths * queries * (n - k);
    return gcd < scl;
}

//! Runs bit-wise SCL, and tries Algorithm 4 on the paths that enter each candidate node.
class query_counter
{
public:
    query_counter(const mother_code& code, const decoder_options& asked)
        : d_code(code),
          d_options(counting_options(asked)),
          d_tree(prune(code.open_bits(),
                       code.n(),
                       [&](const tree_node& node) { return node.dimension == 0; })),
          d_search(code, d_tree, d_options, d_stop),
          d_trial(d_options, d_stop)
    {
        for (const tree_node& node : d_tree) {
            if (!holds_every_word(*asked.list_size, node.dimension) &&
                node.length <= limits::linear_length &&
                node.length - node.dimension <= most_leaf_checks) {
                leaf_code leaf(node, code.open_bits(), {});
                leaf.list_size = *asked.list_size;
                leaf.prepare_guessing();
                d_candidates.emplace(name_of(node), candidate{ std::move(leaf) });
            }
        }
        d_search.observe([this](const tree_node& node,
                                const float* llrs,
                                std::size_t stride,
                                const std::vector<double>& metrics) {
            const auto found = d_candidates.find(name_of(node));
            if (found != d_candidates.end()) {
                d_trial.run(
                    found->second.leaf, llrs, stride, metrics, found->second.latest);
            }
        });
        simulate(asked.tree_snr);
    }

    //! Per path; infinite for a node that guessing cannot decode.
    double mean_queries(const tree_node& node) const
    {
        const auto found = d_candidates.find(name_of(node));
        return found == d_candidates.end() ? HUGE_VAL
                                           : found->second.queries / found->second.paths;
    }

private:
    struct candidate {
        leaf_code leaf;
        leaf_report latest{};
        double queries = 0;
        double paths = 0;
    };

    static std::size_t name_of(const tree_node& node)
    {
        return 2 * node.offset + node.length;
    }

    static decoder_options counting_options(const decoder_options& asked)
    {
        decoder_options options;
        options.list_size = asked.list_size;
        options.max_queries = asked.max_queries == 0U
                                  ? most_counted_queries
                                  : std::min(*asked.max_queries, most_counted_queries);
        return options;
    }

    void simulate(double eb_n0_db)
    {
        const std::size_t n = d_code.n();
        const double variance = static_cast<double>(n) /
                                static_cast<double>(2 * d_code.k()) *
                                std::pow(10, -eb_n0_db / 10);
        boost::random::mt19937 source(1);
        boost::random::normal_distribution<double> received(1, std::sqrt(variance));
        std::vector<float> llrs(n);
        // About 16384 bits in all keep planning short. Another count would move trees.
        const std::size_t trials = std::clamp<std::size_t>(16384 / n, 2, 128);
        for (std::size_t trial = 0; trial < trials; ++trial) {
            std::generate(llrs.begin(), llrs.end(), [&] {
                return static_cast<float>(received(source));
            });
            d_search.run(llrs.data());
            // Frames that lost the right path count only if all of them did.
            const double weight = lists_zero_word() ? 1 : 1e-9;
            for (auto& [name, node] : d_candidates) {
                node.queries += weight * static_cast<double>(node.latest.queries);
                node.paths += weight * static_cast<double>(node.latest.processors);
                node.latest = {};
            }
        }
    }

    bool lists_zero_word() const
    {
        std::vector<std::uint64_t> word(words_for(d_code.n()));
        for (std::size_t path = 0; path < d_search.size(); ++path) {
            d_search.copy_codeword(path, word.data());
            if (count_ones(word.data(), word.size()) == 0) {
                return true;
            }
        }
        return false;
    }

    const mother_code& d_code;
    const decoder_options d_options;
    const pruned_tree d_tree;
    const stop_check d_stop{};
    float_search d_search;
    leaf_search d_trial;
    std::map<std::size_t, candidate> d_candidates;
};

} // namespace

pruned_tree paper_tree(const mother_code& code, const decoder_options& options)
{
    const query_counter counter(code, options);
    const std::size_t paths = *options.list_size;
    return prune(code.open_bits(), code.n(), [&](const tree_node& node) {
        return holds_every_word(paths, node.dimension) ||
               gcd_is_cheaper(node,
                              static_cast<double>(paths),
                              std::max(counter.mean_queries(node), 1.0));
    });
}

} // namespace gr::gcd
