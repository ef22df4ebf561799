// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/pipeline.h"

#include "decoding/outputs.h"
#include "support/errors.h"

#include <algorithm>
#include <functional>

namespace gr::gcd {
namespace {

//! Frames that go through the stages together: enough to fill a polar engine's 32 lanes.
constexpr std::size_t frames_in_a_batch = 32;
//! With adaptive, few frames reach the later stages, and those should fill their lanes
//! too.
constexpr std::size_t frames_in_an_adaptive_batch = 512;
//! A batch of long frames or long lists is cut to this many soft values times words
//! listed.
constexpr std::size_t most_values_in_a_batch = std::size_t{ 1 } << 22;

std::size_t batch_size(const plan& planned)
{
    const decoder_options& options = planned.options;
    const std::size_t values =
        planned.code.core_length * (options.adaptive ? 1 : *options.list_size);
    return std::clamp<std::size_t>(most_values_in_a_batch / values,
                                   1,
                                   options.adaptive ? frames_in_an_adaptive_batch
                                                    : frames_in_a_batch);
}

bool is_due(const stage& current, const reading& whole, const search_job& job)
{
    if (current.runs_on == stage::frames::hard) {
        return job.allowed.heaviest >= 0 && job.frame.is_hard();
    }
    // The best word heads its list, so if it is too heavy, every other is.
    const bool is_hopeless =
        current.does == stage::role::select && whole.best_weight() > job.allowed.heaviest;
    return current.runs_on == stage::frames::all || (!job.best.passes && !is_hopeless);
}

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
    for (std::size_t index = 0; index < d_plan.stages.size(); ++index) {
        const stage& each = d_plan.stages[index];
        if (each.does == stage::role::fold && each.runs_on == stage::frames::all) {
            d_first_deciding_stage = index;
        }
    }
}

void pipeline::set_stop_check(std::function<bool()> should_stop)
{
    d_plan.stop->should_stop = std::move(should_stop);
}

void pipeline::decode_with_genie(const float* soft,
                                 const std::uint8_t* sent,
                                 std::size_t frames,
                                 const decode_output& out)
{
    const bool judges = out.status != nullptr || d_signs > 1;
    const wanted parts{ judges || d_plan.code.has_outer_crc(),
                        out.soft_bits != nullptr && options().soft_output };
    for (std::size_t first = 0; first < frames; first += d_batch_size) {
        const std::size_t count = std::min(d_batch_size, frames - first);
        recover(soft + first * d_n, advanced(sent, first * d_n), count);
        search(out.status != nullptr ? 0 : d_first_deciding_stage, parts);

        // Each is a long chain of steps, and in a loop of their own the CPU overlaps
        // them.
        for (std::size_t at = 0; judges && at < d_count; at += d_signs) {
            d_readings[at].as_sent().uncertainty();
        }
        for (std::size_t frame = 0; frame < count; ++frame) {
            const decode_output to = from_frame(out, first + frame, d_n, d_k);
            const reading* found = &d_readings[frame * d_signs];
            if (judges) {
                frame_status& status = to.status != nullptr ? *to.status : d_status;
                d_judge.give_verdict(found, status);
                found += status.inverted ? 1 : 0;
            }
            d_mapper.write(found->best_words(), to.bits, to.codewords);
            if (parts.soft_bits) {
                d_mapper.write_soft_bits(*found, to.soft_bits);
            }
        }
    }
    observe(soft, frames, out.status);
}

void pipeline::decode_list(const float* soft, std::size_t frames, const list_output& out)
{
    std::vector<reading*> chosen;
    for (std::size_t first = 0; first < frames; first += d_batch_size) {
        recover(soft + first * d_n, nullptr, std::min(d_batch_size, frames - first));
        if (d_signs > 1) {
            search(d_first_deciding_stage, { true, false });
        }
        chosen.clear();
        for (std::size_t at = 0; at < d_count; at += d_signs) {
            if (d_signs > 1) {
                d_judge.give_verdict(&d_readings[at], d_status);
            }
            chosen.push_back(&d_readings[d_status.inverted ? at + 1 : at]);
        }
        for (std::size_t index = 0; index < d_plan.listing.size(); ++index) {
            d_due.clear();
            for (reading* each : chosen) {
                d_due.push_back(&each->blocks[index]);
            }
            d_plan.listing[index]->list(d_due);
        }
        for (std::size_t frame = 0; frame < chosen.size(); ++frame) {
            d_lists.write(
                *chosen[frame],
                from_entry(out, (first + frame) * *options().list_size, d_n, d_k));
        }
    }
    observe(soft, frames, nullptr);
}

//! Makes a reading of each frame under each sign, with a job for each block.
inline void
pipeline::recover(const float* soft, const std::uint8_t* sent, std::size_t frames)
{
    const flat_code& code = d_plan.code;
    d_count = frames * d_signs;
    if (d_readings.size() < d_count) {
        reserve_readings();
    }
    soft = d_signs > 1 ? with_inverses(soft, frames) : soft;
    // Copies of hard decisions add up to several levels.
    const auto level =
        d_is_hard && !code.sent.repeats() ? std::optional(1.0F) : std::nullopt;
    for (std::size_t at = 0; at < d_count; ++at, soft += d_n) {
        reading& each = d_readings[at];
        const float* core = soft;
        if (!d_mapper.is_identity()) {
            d_mapper.recover(soft, &d_recovered[at * code.core_length]);
            core = &d_recovered[at * code.core_length];
        }
        if (each.unmapped) {
            each.unmapped->assign(soft);
        }
        for (search_job& job : each.blocks) {
            job.frame.assign(core, level);
            job.needs_witness = false;
            core += job.frame.n();
        }
        if (d_judge.bounds_searches()) {
            // A block's errors are among the frame's, so the frame's bounds hold for it.
            each.blocks.front().allowed = each.blocks.back().allowed =
                d_judge.budget_for(each.as_sent());
        }
    }
    if (options().algorithm == algorithm::genie) {
        tell_genie(sent);
    }
}

void pipeline::reserve_readings()
{
    const flat_code& code = d_plan.code;
    search_job job{ received_frame(code.block_length(), options()) };
    job.best.word.resize(job.frame.words());
    d_signed.resize(d_signs > 1 ? d_count * d_n : 0);
    d_recovered.resize(d_mapper.is_identity() ? 0 : d_count * code.core_length);
    while (d_readings.size() < d_count) {
        reading& added = d_readings.emplace_back();
        added.blocks.assign(code.cores.size(), job);
        if (!code.sent.keeps_order()) {
            added.unmapped = std::make_unique<received_frame>(d_n, options());
        }
    }
}

const float* pipeline::with_inverses(const float* soft, std::size_t frames)
{
    float* to = d_signed.data();
    for (std::size_t frame = 0; frame < frames; ++frame, soft += d_n) {
        to =
            std::transform(soft, soft + d_n, std::copy_n(soft, d_n, to), std::negate<>());
    }
    return d_signed.data();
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
        received_frame& frame = d_readings[at].blocks[0].frame;
        frame.sent_word.resize(frame.words());
        pack_bits(frame.sent_word.data(), core.data(), d_n);
    }
}

inline void pipeline::search(std::size_t first_stage, wanted parts)
{
    const bool has_checks = d_plan.code.has_outer_crc() || !d_plan.code.known.empty();
    for (std::size_t index = first_stage; index < d_plan.stages.size(); ++index) {
        const stage& current = d_plan.stages[index];
        std::size_t searched = 0;
        for (std::size_t which = 0; which < current.engines.size(); ++which) {
            run(current, which, parts);
            searched += d_due.size();
        }
        for (std::size_t at = 0; has_checks && searched > 0 && at < d_count; ++at) {
            reading& each = d_readings[at];
            if (current.does != stage::role::select) {
                check(each);
            } else if (is_due(current, each, each.blocks[0])) {
                d_lists.select(each, parts);
            }
        }
    }
}

//! Gives one block of the frames that are due to the stage's engine for it.
inline void pipeline::run(const stage& current, std::size_t which, wanted parts)
{
    d_due.resize(d_count);
    auto last = d_due.begin();
    for (reading *each = d_readings.data(), *end = each + d_count; each != end; ++each) {
        search_job& job = each->blocks[which];
        if (current.runs_on == stage::frames::all || is_due(current, *each, job)) {
            *last++ = &job;
        }
    }
    d_due.erase(last, d_due.end());
    if (current.does == stage::role::select) {
        return current.engines[which]->list(d_due);
    }
    for (std::size_t at = 0; current.does == stage::role::fold && at < d_due.size();
         ++at) {
        search_job& job = *d_due[at];
        job.needs_witness = true;
        job.witness = job.best.word;
        if (!job.best.passes || !job.best.is_convincing) {
            job.witness.clear();
        }
    }
    current.engines[which]->search(d_due, parts);
}

//! Applies the checks that no engine knows of. They span the blocks, so all fail
//! together.
void pipeline::check(reading& found)
{
    const block_words words = found.best_words();
    const bool blocks_pass =
        found.blocks.front().best.passes && found.blocks.back().best.passes;
    if (d_mapper.keeps_known_bits(words) &&
        (!d_plan.code.has_outer_crc() ||
         (blocks_pass && d_mapper.passes_outer_crc(words)))) {
        return;
    }
    for (search_job& job : found.blocks) {
        job.best.passes = job.best.is_proven = false;
    }
}

} // namespace gr::gcd
