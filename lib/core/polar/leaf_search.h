// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/soft_output.h"
#include "core/guessing/pattern_tree.h"
#include "core/guessing/truncation.h"
#include "core/polar/leaf_code.h"

#include <gnuradio/gcd/decoder.h>

#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Rows of LLRs are read this many paths at a time, so their stride is a multiple of it.
constexpr std::size_t paths_per_step = 4;

//! A path, extended by one word of a leaf's code.
struct extension {
    double metric;
    std::uint32_t path;
    std::uint32_t guess; //!< which word; only the search that made it can tell
};

/*!
 * \brief Extends paths through any leaf, in floats: Algorithm 4 as printed.
 *
 * One GCD processor per path, in lock step, feeds one shared list and stops as soon as
 * it cannot enter that list. Low-rate leaves try every word instead.
 */
class leaf_search
{
public:
    leaf_search(const decoder_options& options, const stop_check& stop);

    /*!
     * \p llrs is [position][stride], positive for bit 0, with one column per entry of
     * \p metrics. Returns the best leaf.list_size extensions, lightest first.
     */
    const std::vector<extension>& run(const leaf_code& leaf,
                                      const float* llrs,
                                      std::size_t stride,
                                      const std::vector<double>& metrics,
                                      leaf_report& report);

    //! The packed leaf codeword of an extension from the latest run().
    void codeword(const extension& chosen, std::uint64_t* words) const;

    //! Whether the latest run() left a word out of the list.
    bool pruned() const { return d_pruned; }
    //! For soft output: the probability of the extensions left out.
    const probability_sum& dropped() const { return d_dropped; }

private:
    struct processor {
        explicit processor(const truncation& limits) : rules(limits) {}

        truncation rules;
        pattern_tree tree;
        std::vector<std::uint64_t> syndromes; //!< by visited pattern
        std::vector<std::uint64_t> keys; //!< weight and position; sorted up to ranked
        std::size_t ranked = 0;
        double metric = 0;
    };

    float llr(std::size_t position, std::size_t path) const
    {
        return d_llrs[position * d_stride + path];
    }
    //! What a path of this \p metric must pay less than, to enter the list.
    float slack(double metric) const;
    void offer(const extension& candidate);

    void try_every_word(const std::vector<double>& metrics);
    void guess(const std::vector<double>& metrics, leaf_report& report);
    void start(std::size_t path, double metric);
    void query(std::size_t path);
    bool advance(std::size_t path, bool stopping);
    //! The information positions that are light enough to be worth a guess.
    void collect_keys(std::size_t path, float bound);
    float weight_of_rank(std::size_t path, std::size_t rank);

    bool d_soft_output;
    const stop_check& d_stop;
    std::vector<processor> d_processors;
    std::vector<std::uint32_t> d_running;
    std::vector<std::uint64_t> d_word;

    const leaf_code* d_leaf = nullptr;
    const float* d_llrs = nullptr;
    std::size_t d_stride = 0;
    std::vector<extension> d_best;
    bool d_pruned = false;
    probability_sum d_dropped;
};

} // namespace gr::gcd
