// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/selection.h"
#include "polar/final_list.h"
#include "polar/lane_job.h"
#include "polar/lane_quantizer.h"
#include "polar/leaf_code.h"
#include "polar/register_plan.h"

#include <gnuradio/gcd/decoder_options.h>

#include <array>
#include <cmath>
#include <vector>

namespace gr::gcd {

//! Whether 16-bit lanes give what floats would, but for rounding.
bool suits_lanes(const mother_code& code,
                 const pruned_tree& tree,
                 const decoder_options& options);

//! List decoding on 16-bit lanes, of as many frames at once as the lanes hold.
class lane_search final : public final_list
{
public:
    struct entry_points {
        void (*many)(const lane_job&);
        void (*lone)(const lane_job&);
    };

    //! The code and \p signs, which multiply every frame, must outlive this.
    lane_search(const mother_code& code,
                const pruned_tree& tree,
                std::size_t list_size,
                const kernel_set& kernels,
                const float* signs);

    //! Frames are then true LLRs, and pruned_cost() is known. \p leaves are the tree's.
    void weigh_paths(const std::vector<leaf_code>& leaves);

    std::size_t capacity() const { return d_capacity; }
    //! Puts a frame in a slot, as lane_quantizer::quantize() does.
    float load(std::size_t slot, const float* soft, float ceiling);
    //! Decodes the first \p frames slots.
    void run(std::size_t frames);
    //! Makes the final_list that of one slot.
    void select(std::size_t slot) { d_first_lane = slot * d_job.group; }

    //! Whether rounding may have chosen between \p best and another path, kept or not.
    bool was_close(std::size_t best) const;

    std::size_t size() const override;
    bool passes_crc(std::size_t path) const override
    {
        return d_job.crc_failed[d_first_lane + path] == 0;
    }
    std::size_t best() const override;
    void copy_codeword(std::size_t path, std::uint64_t* words) const override;
    std::uint64_t queries() const override;
    double pruned_cost(std::size_t path) const override;
    //! Whether the metrics of soft output have gone beyond 16 bits.
    bool overflowed() const
    {
        return !d_constraints_met.empty() &&
               (d_job.metrics[d_first_lane] > no_path / 2 || std::isnan(pruned_cost(0)));
    }

private:
    std::size_t d_n;
    lane_quantizer d_quantizer;
    entry_points d_search;
    std::size_t d_capacity;
    std::size_t d_first_lane = 0;

    register_plan d_plan;
    lane_job d_job;
    std::vector<std::uint16_t> d_crc_checks;
    volk::vector<std::uint16_t> d_memory;

    std::vector<float> d_constraints_met;
    std::size_t d_constraints_left = 0;
    std::array<float, batch_lanes / 2> d_pruned{};
    std::array<std::uint16_t, batch_lanes> d_pruned_from{};
};

} // namespace gr::gcd
