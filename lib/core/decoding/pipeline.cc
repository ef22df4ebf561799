// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/pipeline.h"

#include "core/decoding/outputs.h"
#include "core/support/errors.h"

#include <algorithm>
#include <functional>

namespace gr::gcd {
namespace {

//! Frames that go through the stages together.
std::size_t batch_size(const plan& planned)
{
    const std::size_t n = planned.code.core_length;
    if (!planned.code.cores[0]->is_polar()) { // its batch should stay in the L1 cache
        return std::max(planned.stages[0].engines[0]->frames_at_once(),
                        std::min<std::size_t>(2048 / n, 32));
    }
    // The few frames that a later stage takes should fill its lanes too.
    const bool escalates =
        planned.stages.size() > 1 && planned.stages[1].runs_on == stage::frames::unsure;
    const std::size_t paths = escalates ? 1 : *planned.options.list_size;
    // Long frames and long lists stay within 16 MiB of floats.
    return std::clamp<std::size_t>((1U << 22) / (n * paths), 1, paths == 1 ? 128 : 32);
}

//! A float sum of 1000 weights rounds by less than this share.
constexpr float rounding_allowance = 1e-4F;

bool is_settled(const search_job& job) { return job.best.passes && job.best.is_sure; }

} // namespace

pipeline::pipeline(gcd::plan planned)
    : d_plan(std::move(planned)),
      d_n(d_plan.code.sent.sent_length()),
      d_k(d_plan.code.payload.size()),
      d_signs(d_plan.options.either_sign ? 2 : 1),
      d_batch_size(batch_size(d_plan)),
      d_mapper(d_plan.code, d_plan.options),
      d_lists(d_plan.code, d_plan.options, d_mapper),
      d_judge(d_plan, d_mapper)
{
}

void pipeline::decode_items(const input_items& in,
                            std::size_t frames,
                            const decode_output& out)
{
    const bool judges = out.status != nullptr || d_signs > 1;
    const wanted parts{ judges || d_plan.code.has_outer_crc(),
                        out.soft_bits != nullptr && options().soft_output };
    for (std::size_t first = 0; first < frames; first += d_batch_size) {
        const std::size_t count = std::min(d_batch_size, frames - first);
        recover(in.after(first * d_n), count);
        search(out.status != nullptr ? 0 : d_plan.first_payload_stage, parts);

        for (std::size_t frame = 0; frame < count; ++frame) {
            const decode_output to = from_frame(out, first + frame, d_n, d_k);
            const frame_job* found = &d_jobs[frame * d_signs];
            frame_status& status = to.status != nullptr ? *to.status : d_status;
            if (judges) {
                d_judge.give_verdict(found, status);
                found += status.inverted ? 1 : 0;
            }
            d_mapper.write(found->best_words(), to.bits, to.codewords);
            if (parts.soft_bits) {
                d_mapper.write_soft_bits(*found, to.soft_bits);
            }
        }
    }
    observe(in, frames, out.status);
}

void pipeline::decode_list(const float* soft, std::size_t frames, const list_output& out)
{
    const std::size_t size = *options().list_size;
    for (std::size_t first = 0; first < frames; first += d_batch_size) {
        const std::size_t count = std::min(d_batch_size, frames - first);
        recover({ soft + first * d_n }, count);
        if (d_signs > 1) { // only each frame's likelier sign is listed
            search(d_plan.first_payload_stage, { true, false });
            for (std::size_t frame = 0; frame < count; ++frame) {
                d_judge.give_verdict(&d_jobs[2 * frame], d_status);
                std::swap(d_jobs[frame], d_jobs[2 * frame + (d_status.inverted ? 1 : 0)]);
            }
            d_count = count;
        }
        run(d_plan.listing, {});
        for (std::size_t frame = 0; frame < count; ++frame) {
            d_lists.write(d_jobs[frame],
                          from_entry(out, (first + frame) * size, d_n, d_k));
        }
    }
    observe({ soft }, frames, nullptr);
}

//! Makes a job of each frame under each sign, with a search for each block.
inline void pipeline::recover(const input_items& in, std::size_t frames)
{
    d_count = frames * d_signs;
    if (d_jobs.size() < d_count) {
        reserve_jobs();
    }
    if (d_signs == 1 && d_plan.code.sent.is_identity() && d_plan.code.cores.size() == 1) {
        for (std::size_t at = 0; at < d_count; ++at) {
            search_job& job = d_jobs[at].blocks[0];
            job.frame.assign(in.after(at * d_n));
            job.witness.clear();
        }
    } else {
        recover_from_floats(in, frames);
    }
    for (std::size_t at = 0; (d_judge.bounds_searches() || d_heaviest) && at < d_count;
         ++at) {
        frame_job& each = d_jobs[at];
        budget allowed = d_judge.budget_for(each.as_sent());
        allowed.heaviest = std::min(allowed.heaviest, d_heaviest.value_or(no_bound)) *
                           (1 + rounding_allowance);
        // A block's errors are among the frame's, so the frame's bounds hold for it.
        each.blocks.front().allowed = each.blocks.back().allowed = allowed;
    }
    if (options().algorithm == algorithm::genie) {
        tell_genie(advanced(in.sent, in.first));
    }
}

//! Signs and steps work on floats, whatever format came in.
void pipeline::recover_from_floats(const input_items& in, std::size_t frames)
{
    const flat_code& code = d_plan.code;
    const float* soft = to_soft(d_converted, in, frames * d_n, options().positive_means);
    for (std::size_t frame = 0; d_signs > 1 && frame < frames; ++frame, soft += d_n) {
        float* const inverted = std::copy_n(soft, d_n, &d_signed[2 * frame * d_n]);
        std::transform(soft, soft + d_n, inverted, std::negate<>());
    }
    soft = d_signs > 1 ? d_signed.data() : soft;
    // Copies of hard decisions add up to several levels.
    const auto level =
        is_hard(in.format) && !code.sent.repeats() ? std::optional(1.0F) : std::nullopt;
    for (std::size_t at = 0; at < d_count; ++at, soft += d_n) {
        frame_job& each = d_jobs[at];
        const float* core = soft;
        if (!code.sent.is_identity()) {
            d_mapper.recover(soft, &d_recovered[at * code.core_length]);
            core = &d_recovered[at * code.core_length];
        }
        if (each.unmapped) {
            each.unmapped->assign(soft);
        }
        for (search_job& job : each.blocks) {
            job.frame.assign(core, level);
            job.witness.clear();
            core += job.frame.n();
        }
    }
}

void pipeline::reserve_jobs()
{
    const flat_code& code = d_plan.code;
    search_job job{ received_frame(code.block_length(), options()) };
    job.best.word.resize(job.frame.words());
    d_signed.resize(d_signs > 1 ? d_count * d_n : 0);
    d_recovered.resize(code.sent.is_identity() ? 0 : d_count * code.core_length);
    while (d_jobs.size() < d_count) {
        frame_job& added = d_jobs.emplace_back();
        added.blocks.assign(code.cores.size(), job);
        if (!code.sent.keeps_order()) {
            added.unmapped = std::make_unique<received_frame>(d_n, options());
        }
    }
}

void pipeline::tell_genie(const std::uint8_t* sent)
{
    if (sent == nullptr) {
        refuse("algorithm 'genie' must be told the codewords that were sent");
    }
    std::vector<std::uint8_t> core(d_n);
    for (std::size_t at = 0; at < d_count; ++at) {
        // A genie's code has nothing but an offset, and adding that again takes it off.
        d_plan.code.sent.transmit(sent + at * d_n, core.data());
        received_frame& frame = d_jobs[at].blocks[0].frame;
        frame.sent_word.resize(frame.words());
        pack_bits(frame.sent_word.data(), core.data(), d_n);
    }
}

inline void pipeline::search(std::size_t first_stage, wanted parts)
{
    // Only a step that shortens or adds a CRC has checks that no engine knows of.
    const bool has_checks = d_plan.code.dimension < d_plan.code.outer_checks.columns();
    for (std::size_t index = first_stage; index < d_plan.stages.size(); ++index) {
        const stage& current = d_plan.stages[index];
        const bool any_was_due = run(current, parts);
        for (std::size_t at = 0; has_checks && any_was_due && at < d_count; ++at) {
            frame_job& each = d_jobs[at];
            if (current.does != stage::role::select) {
                check(each);
            } else if (is_due(current, at, each.blocks[0])) {
                d_lists.select(each, parts);
            }
        }
    }
}

inline bool
pipeline::is_due(const stage& current, std::size_t at, const search_job& job) const
{
    const frame_job& whole = d_jobs[at];
    switch (current.runs_on) {
    case stage::frames::all:
        return true;
    case stage::frames::hard:
        return job.allowed.heaviest >= 0 && job.frame.is_hard();
    case stage::frames::failed:
        // The best word heads its list, so if it is too heavy, every other is.
        return !job.best.passes && !(current.does == stage::role::select &&
                                     whole.best_weight() > job.allowed.heaviest);
    case stage::frames::unsure:
        return !is_settled(job) && !is_other_sign_settled(at);
    case stage::frames::not_noise:
    case stage::frames::promising:
        break;
    }
    return !job.best.is_sure && !is_other_sign_settled(at) &&
           d_judge.deserves_longer_list(whole, current.runs_on);
}

inline bool pipeline::is_other_sign_settled(std::size_t at) const
{
    return d_signs > 1 && is_settled(d_jobs[at ^ 1].blocks.front()) &&
           is_settled(d_jobs[at ^ 1].blocks.back());
}

//! Gives each block that is due to the stage's engine for it. Returns whether any was.
inline bool pipeline::run(const stage& current, wanted parts)
{
    bool any_was_due = false;
    for (std::size_t index = 0; index < current.engines.size(); ++index) {
        d_due.resize(d_count);
        search_job** next = d_due.data();
        for (std::size_t at = 0, count = d_count; at < count; ++at) {
            *next = &d_jobs[at].blocks[index];
            next += is_due(current, at, **next) ? 1 : 0;
        }
        d_due.resize(next - d_due.data());
        if (d_due.empty()) {
            continue;
        }
        any_was_due = true;
        if (current.does == stage::role::fold) {
            for (search_job* const job : d_due) {
                job->witness.keep(job->best);
            }
        }
        if (current.does == stage::role::select) {
            current.engines[index]->list(d_due);
        } else {
            current.engines[index]->search(d_due, parts);
        }
    }
    return any_was_due;
}

//! The checks of the steps span the blocks, so all of those fail together.
void pipeline::check(frame_job& found)
{
    const block_words words = found.best_words();
    const bool fails_outer_crc = d_plan.code.has_outer_crc() &&
                                 !(found.passes() && d_mapper.passes_outer_crc(words));
    if (fails_outer_crc || !d_mapper.keeps_known_bits(words)) {
        for (search_job& job : found.blocks) {
            job.best.passes = job.best.is_proven = false;
        }
    }
}

} // namespace gr::gcd
