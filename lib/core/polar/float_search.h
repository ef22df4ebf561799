// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/polar/final_list.h"
#include "core/polar/leaf_search.h"

#include <vector>

namespace gr::gcd {

/*!
 * \brief List decoding of one frame in floats, for any tree and every option.
 *
 * LLRs and partial sums are [position][path], so f, g and re-encoding are each one long
 * kernel call. With soft output f is exact, so that metrics are true probabilities.
 */
class float_search final : public final_list
{
public:
    //! The code, the tree and \p stop must outlive this.
    float_search(const mother_code& code,
                 const pruned_tree& tree,
                 const decoder_options& options,
                 const stop_check& stop,
                 const std::vector<std::uint32_t>& known = {});

    //! Sees each node's LLRs, [position][stride], and the entering paths' metrics.
    using observer = std::function<void(
        const tree_node&, const float*, std::size_t stride, const std::vector<double>&)>;

    void observe(observer watching) { d_observer = std::move(watching); }
    //! \p llrs are positive for bit 0, and finite.
    void run(const float* llrs);

    std::size_t size() const override { return d_metrics.size(); }
    bool passes_crc(std::size_t path) const override;
    std::size_t best() const override;
    void copy_codeword(std::size_t path, std::uint64_t* words) const override;
    std::uint64_t queries() const override { return d_queries; }
    float closest() const override { return d_closest; }
    bool is_complete() const override { return d_complete; }
    double pruned_cost(std::size_t path) const override
    {
        return d_pruned_mass.cost() - d_metrics[path];
    }
    const std::vector<leaf_report>& reports() const { return d_reports; }

private:
    using lane_map = std::uint32_t*;

    void visit(const tree_node* node, float* llrs, float* signs, lane_map origin);
    void visit_leaf(float* llrs, float* signs, lane_map origin);
    void shift_llrs(const leaf_code& leaf, float* llrs);

    void compute_f(float* out, const float* a, const float* b, std::size_t count) const;
    const float* permuted(const float* rows, std::size_t count, lane_map origin);

    const mother_code& d_code;
    const pruned_tree& d_tree;
    const kernel_set& d_kernels;
    std::size_t d_lanes;
    bool d_soft_output;
    path_checks d_checks;
    std::size_t d_check_words;
    std::vector<leaf_code> d_leaves;
    std::vector<leaf_report> d_reports;
    leaf_search d_leaf_search;
    observer d_observer;

    volk::vector<float> d_llrs;
    volk::vector<float> d_signs;
    std::vector<std::uint32_t> d_origins; //!< a stack of lane maps
    volk::vector<float> d_permuted;
    mutable std::vector<std::uint64_t> d_word;

    std::size_t d_next_leaf = 0;
    std::vector<double> d_metrics;
    std::vector<std::uint64_t> d_odd_checks; //!< [path][word]: the odd path checks
    std::vector<std::uint64_t> d_next_odd_checks;
    std::uint64_t d_queries = 0;
    float d_closest = 0;
    bool d_complete = false;
    probability_sum d_pruned_mass;
};

} // namespace gr::gcd
