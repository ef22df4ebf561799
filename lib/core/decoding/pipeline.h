// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/decoding/frame_list.h"
#include "core/decoding/judge.h"

namespace gr::gcd {

//! The one decoder: it takes frames through a plan, from soft values to a verdict.
class pipeline : public decoder
{
public:
    explicit pipeline(gcd::plan planned);

    const decoder_options& options() const final { return d_plan.options; }
    std::vector<std::string> plan() const final { return describe(d_plan); }
    std::vector<leaf_report> leaves() const final
    {
        return d_plan.listing.engines[0]->leaves();
    }
    void set_stop_check(std::function<bool()> should_stop) final
    {
        d_plan.context->stop.should_stop = std::move(should_stop);
    }

    void decode(const float* soft, std::size_t frames, const decode_output& out) final
    {
        decode_items({ soft }, frames, out);
    }
    void decode_items(const input_items& in,
                      std::size_t frames,
                      const decode_output& out) final;
    void decode_list(const float* soft, std::size_t frames, const list_output& out) final;
    frame_status
    judge_packet(frame_status* frames, std::size_t count, bool is_damaged) const final
    {
        return d_judge.judge_packet(frames, count, is_damaged);
    }
    //! It has nothing to warn of.
    void set_warning_handler(const warning_handler& /*handler*/) override {}

protected:
    const flat_code& flat() const { return d_plan.code; }
    //! From now on, no word heavier than this need be found.
    void bound_searches(float heaviest) { d_heaviest = heaviest; }
    const char* why_floats() const { return d_plan.context->why_floats; }

private:
    //! Sees the input of each call once it is decoded, and its status if that was wanted.
    virtual void observe(const input_items& /*in*/,
                         std::size_t /*frames*/,
                         const frame_status* /*status*/)
    {
    }

    void recover(const input_items& in, std::size_t frames);
    void recover_from_floats(const input_items& in, std::size_t frames);
    void reserve_jobs();
    void tell_genie(const std::uint8_t* sent);
    void search(std::size_t first_stage, wanted parts);
    //! \p job is a block of d_jobs[at].
    bool is_due(const stage& current, std::size_t at, const search_job& job) const;
    bool is_other_sign_settled(std::size_t at) const;
    bool run(const stage& current, wanted parts);
    void check(frame_job& found);

    const gcd::plan d_plan;
    const std::size_t d_n;
    const std::size_t d_k;
    const std::size_t d_signs; //!< jobs for each frame
    const std::size_t d_batch_size;
    frame_mapper d_mapper;
    frame_list d_lists;
    judge d_judge;
    std::optional<float> d_heaviest;

    std::vector<frame_job> d_jobs;
    std::size_t d_count = 0; //!< of the jobs, those in use
    std::vector<float> d_converted;
    std::vector<float> d_signed;
    std::vector<float> d_recovered;
    engine::jobs d_due;
    frame_status d_status; //!< for a caller who wants none
};

} // namespace gr::gcd
