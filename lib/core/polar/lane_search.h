// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/kernels/selection.h"
#include "core/polar/final_list.h"
#include "core/polar/lane_job.h"
#include "core/polar/lane_quantizer.h"
#include "core/polar/leaf_code.h"
#include "core/polar/register_plan.h"

#include <gnuradio/gcd/decoder_options.h>

#include <array>
#include <vector>

namespace gr::gcd {

bool asks_for_floats(const decoder_options& options);

//! Why 16-bit lanes would not give what floats do, but for rounding. Null if they would.
const char* obstacle_to_lanes(const mother_code& code,
                              const pruned_tree& tree,
                              const decoder_options& options);

//! List decoding on 16-bit lanes, of as many frames at once as the lanes hold.
class lane_search final : public final_list
{
public:
    //! The \p quantizer must outlive this.
    lane_search(const mother_code& code,
                const pruned_tree& tree,
                const decoder_options& options,
                const lane_quantizer& quantizer);

    //! Frames are then true LLRs, and pruned_cost() is known. \p leaves are the tree's.
    void weigh_paths(const std::vector<leaf_code>& leaves);

    std::size_t capacity() const { return d_capacity; }
    //! Puts a frame in a slot, as lane_quantizer::quantize() does.
    float load(std::size_t slot, const received_frame& frame, float ceiling);
    //! Whether load_bytes() will do. Only under SC is quantising much of the work.
    bool takes_bytes() const { return d_job.group == 1; }
    //! Puts a frame in a slot as it is. All frames of one run must come the same way.
    void load_bytes(std::size_t slot, const std::int8_t* bytes)
    {
        d_bytes[slot] = bytes;
        d_steps[slot] = 1;
    }
    //! Without this, SC knows closest() only as far as was_close() needs it.
    void keep_closest() { d_keeps_closest = true; }
    //! Decodes the first \p frames slots.
    void run(std::size_t frames);
    //! Makes the final_list that of one slot.
    void select(std::size_t slot)
    {
        d_first_lane = slot * d_job.group;
        d_step = d_steps[slot];
    }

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
    float closest() const override
    {
        const std::uint16_t steps = d_job.closest[d_first_lane];
        return steps < rounding() ? 0 : static_cast<float>(steps) * d_step;
    }
    double pruned_cost(std::size_t path) const override;

private:
    //! A difference of fewer steps may be due to rounding.
    std::uint16_t rounding() const { return d_bytes[0] == nullptr ? poorly_resolved : 0; }
    void place_bytes(std::size_t frames);

    std::size_t d_n;
    const lane_quantizer& d_quantizer;
    const lane_kernels& d_kernels;
    std::size_t d_capacity;
    bool d_keeps_closest = false;
    std::array<float, batch_lanes> d_steps{}; //!< the soft value of each slot's step
    std::size_t d_first_lane = 0;
    float d_step = 0;

    register_plan d_plan;
    lane_job d_job;
    std::vector<std::uint16_t> d_crc_checks;
    volk::vector<std::uint16_t> d_memory;
    std::array<const std::int8_t*, batch_lanes> d_bytes{}; //!< null for quantised frames
    std::vector<std::int16_t> d_byte_signs;

    std::vector<float> d_constraints_met;
    std::size_t d_constraints_left = 0;
    std::array<float, batch_lanes / 2> d_pruned{};
    std::array<std::uint16_t, batch_lanes> d_fall{};
};

} // namespace gr::gcd
