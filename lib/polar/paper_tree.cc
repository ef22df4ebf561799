// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/paper_tree.h"

#include "guessing/true_rank.h"
#include "kernels/selection.h"
#include "polar/leaf_code.h"

#include <gnuradio/gcd/limits.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! The planner's own limit, for decoders that have none.
constexpr std::uint64_t most_counted_queries = 4096;

double scl_cost(double n, double k, double paths)
{
    return 2 * k * paths * std::log2(2 * paths) + 1.5 * paths * n * std::log2(n);
}

double gcd_cost(double n, double k, double paths, double queries)
{
    return paths * k * std::log2(std::max(k, 1.0)) +
           queries * (paths * std::log2(queries) + std::log2(paths) + paths * k) +
           paths * queries * (n - k);
}

//! Successive cancellation of the zero codeword, with every decision right.
class genie
{
public:
    genie(const mother_code& code, const decoder_options& options)
        : d_code(code),
          d_frames(
              std::clamp<std::size_t>((std::size_t{ 1 } << 20) / code.n(), 64, 1000)),
          d_max_queries(options.max_queries == 0U
                            ? most_counted_queries
                            : std::min(*options.max_queries, most_counted_queries)),
          d_llrs(2 * code.n() * d_frames),
          d_zeros(code.n() / 2 * d_frames, 1.0F)
    {
        const double rate = static_cast<double>(code.k()) / static_cast<double>(code.n());
        const double variance = 1 / (2 * rate * std::pow(10, options.tree_snr / 10));
        boost::random::mt19937 source(1);
        boost::random::normal_distribution<double> received(1, std::sqrt(variance));
        std::generate_n(d_llrs.begin(), code.n() * d_frames, [&] {
            return static_cast<float>(2 * received(source) / variance);
        });
    }

    //! Computes a node's LLRs from its parent's. Nodes must come in pre-order.
    void enter(const tree_node& node)
    {
        if (node.length == d_code.n()) {
            return;
        }
        const std::size_t count = node.length * d_frames;
        float* const out = llrs_of(node);
        const polar_kernels& kernels = *kernels_named("generic").polar;
        if ((node.offset & node.length) == 0) {
            kernels.f(out, out - 2 * count, out - count, count);
        } else {
            kernels.g(out, out - 2 * count, out - count, d_zeros.data(), count);
        }
    }

    //! The mean number of queries until the true pattern is reached.
    double mean_queries(const tree_node& node)
    {
        leaf_code leaf(node, d_code.unfrozen(), {});
        leaf.prepare_guessing();
        const float* const llrs = llrs_of(node);
        std::size_t total = 0;
        for (std::size_t frame = 0; frame < d_frames; ++frame) {
            std::vector<float> guessed;
            for (const std::uint32_t position : leaf.information_positions) {
                guessed.push_back(llrs[position * d_frames + frame]);
            }
            total += queries_to_truth(std::move(guessed), d_max_queries);
        }
        return static_cast<double>(total) / static_cast<double>(d_frames);
    }

private:
    float* llrs_of(const tree_node& node)
    {
        return &d_llrs[2 * (d_code.n() - node.length) * d_frames];
    }

    const mother_code& d_code;
    std::size_t d_frames;
    std::size_t d_max_queries;
    std::vector<float> d_llrs;  //!< [depth][position][frame]
    std::vector<float> d_zeros; //!< partial sums
};

} // namespace

pruned_tree paper_tree(const mother_code& code, const decoder_options& options)
{
    genie oracle(code, options);
    const auto paths = static_cast<double>(*options.list_size);
    return prune(code.unfrozen(), code.n(), [&](const tree_node& node) {
        oracle.enter(node);
        if (node.dimension == 0) {
            return true;
        }
        const bool decodable = node.length <= limits::linear_length &&
                               (node.length - node.dimension <= most_leaf_checks ||
                                node.dimension <= std::log2(paths));
        return decodable &&
               gcd_cost(node.length, node.dimension, paths, oracle.mean_queries(node)) <
                   scl_cost(node.length, node.dimension, paths);
    });
}

} // namespace gr::gcd
