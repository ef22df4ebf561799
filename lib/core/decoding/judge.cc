// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/judge.h"

#include "core/codes/operations.h"
#include "core/decoding/evidence.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>

namespace gr::gcd {
namespace {

// The default limit on evidence is this share of the checks, up to so many bits.
// docs/acceptance.md has what that costs in right frames.
constexpr double share_of_checks = 1.0 / 3;
constexpr double most_default_bits = 8;
// The same for a CRC that is spent on repair, whose users expect it to detect errors too.
constexpr double share_of_crc = 0.5;
constexpr double most_default_bits_of_crc = 16;

//! The weakest right frame of a packet falls by about two bits when the packet doubles.
//! With one more to spare, a longer packet is lost to it less often, not more.
constexpr double bits_per_doubling = 3;
//! Below this, a random code has two lighter words on average: the frame is likely wrong.
constexpr double least_evidence_in_packet = -1;

//! In bits. Words that pass use up all the chance that noise may have of an evidence, so
//! those that fail get only an eighth more.
constexpr double failure_margin = 3;

// What a frame needs for a longer list, in bits of evidence or standard deviations. They
// let 25%, 5% and 1% of noise through at N = 128, which keeps noise within 4 times a list
// of 8, and less at greater lengths.
constexpr double least_evidence_unlike_noise = 1;
constexpr double least_deviations_unlike_noise = 2;
constexpr double least_promising_evidence = 7;

bool has_own_min_evidence(const decoder_options& options)
{
    return options.min_evidence > decoder_options::no_min_evidence;
}

bool is_trusted(const search_job& job)
{
    return job.best.passes && job.witness.confirms(job.best);
}

} // namespace

bool judge::needs_soft_output(const decoder_options& options)
{
    return options.min_confidence > 0;
}

bool judge::limits_replace_crc(const decoder_options& options)
{
    return options.min_confidence > 0 || has_own_min_evidence(options);
}

double judge::default_min_evidence(const flat_code& code)
{
    const double checks = std::max(code.checks(), 0.0);
    const auto* const core = dynamic_cast<const linear_code*>(code.cores[0].get());
    const double crc_bits = core != nullptr && core->promise().is_crc
                                ? std::min(static_cast<double>(core->n() - core->k()),
                                           checks - static_cast<double>(code.crc_length))
                                : 0;
    return std::max(std::min(share_of_checks * checks, most_default_bits),
                    std::min(share_of_crc * crc_bits, most_default_bits_of_crc));
}

std::string judge::describe(const plan& planned)
{
    const decoder_options& options = planned.options;
    std::vector<std::string> demands;
    const auto demand = [&](bool applies, const std::string& text) {
        if (applies) {
            demands.push_back(text);
        }
    };
    const auto has_stage = [&](auto is_such) {
        return std::any_of(planned.stages.begin(), planned.stages.end(), is_such);
    };
    const bool is_witnessed =
        has_stage([](const stage& each) { return each.does == stage::role::fold; });
    demand(planned.code.crc_length > 0,
           is_witnessed ? "the CRC to pass without folding" : "the CRC to pass");
    demand(has_stage([](const stage& each) {
               return each.runs_on == stage::frames::not_noise;
           }),
           "a clear lead in a longer list");
    demand(options.max_corrected.has_value(),
           "at most " + options.get("max_corrected") + " corrections");
    const double bits = options.min_evidence.value_or(default_min_evidence(planned.code));
    demand(bits != decoder_options::no_min_evidence,
           fmt::format("{} bits of evidence", std::round(bits * 100) / 100));
    demand(options.min_confidence > 0,
           "a confidence of " + options.get("min_confidence"));
    return demands.empty() ? "judge: with no CRC and no limit, noise is ok too"
                           : "judge: ok needs " + boost::join(demands, ", ");
}

judge::judge(const plan& planned, frame_mapper& mapper)
    : d_code(planned.code),
      d_options(planned.options),
      d_mapper(mapper),
      d_guarantee(planned.whole, d_code),
      d_tells_payloads_apart(operations::is_one_to_one(*planned.whole)),
      d_weighs_evidence(planned.weighs_evidence),
      d_bounds_searches(has_own_min_evidence(d_options) || d_options.max_corrected),
      // Either sign makes twice as many codewords.
      d_most_evidence(d_code.checks() - (d_options.either_sign ? 1 : 0)),
      d_min_evidence(d_options.min_evidence ? *d_options.min_evidence
                                            : default_min_evidence(d_code))
{
}

budget judge::budget_for(const received_frame& frame) const
{
    budget allowed;
    if (has_own_min_evidence(d_options)) {
        allowed.ranked_in = &frame;
        allowed.most_log2_rank = d_most_evidence - d_min_evidence;
        if (allowed.most_log2_rank < static_cast<double>(frame.erasures())) {
            allowed.heaviest = -1;
        }
    }
    if (d_options.max_corrected && allowed.heaviest > 0) {
        const float largest =
            *std::max_element(frame.weights(), frame.weights() + frame.n());
        allowed.heaviest = std::min(
            allowed.heaviest, static_cast<float>(*d_options.max_corrected) * largest);
        // One sign's word of many light errors must be found, as it may beat the other's.
        allowed.most_errors = d_options.either_sign ? SIZE_MAX : *d_options.max_corrected;
    }
    return allowed;
}

//! With fewer values than payload bits, only the way that ties are broken passes a CRC.
inline bool judge::has_enough_values(const frame_job& found) const
{
    const received_frame& frame = found.as_sent();
    bool enough =
        frame.erasures() == 0 || frame.n() - frame.erasures() >= d_code.dimension;
    // What is left may be copies of a few bits, or lie all in one block.
    for (std::size_t index = 0; found.unmapped && index < found.blocks.size(); ++index) {
        const received_frame& core = found.blocks[index].frame;
        enough = enough && core.n() - core.erasures() + d_code.outer_values.size() >=
                               d_code.cores[index]->k();
    }
    return enough;
}

inline const std::uint64_t* judge::errors_of(const frame_job& found) const
{
    return found.as_sent().errors_of(found.unmapped
                                         ? d_mapper.sent_word(found.best_words())
                                         : found.blocks[0].best.word.data());
}

inline void judge::assess(const frame_job& found, frame_status& status) const
{
    const bool is_informed = has_enough_values(found);
    const finding& first = found.blocks[0].best;
    status.ok = is_informed && d_tells_payloads_apart && is_trusted(found.blocks[0]);
    status.exact = is_informed && d_code.is_one_to_one && first.is_proven;
    status.queries = first.queries;
    status.ran_out = first.ran_out;
    // An engine may be sure of a word that contradicts a known bit. NaN stays NaN.
    status.confidence = first.confidence * (first.passes ? 1 : 0);
    if (found.blocks.size() > 1) {
        const finding& second = found.blocks[1].best;
        status.ok = status.ok && is_trusted(found.blocks[1]);
        status.exact = status.exact && second.is_proven;
        status.queries += second.queries;
        status.ran_out = status.ran_out || second.ran_out;
        status.confidence *= second.confidence;
    }
    const received_frame& frame = found.as_sent();
    const std::uint64_t* const errors = errors_of(found);
    status.metric = found.unmapped ? frame.weight_of_errors(errors) : first.weight;
    status.corrected = frame.count_corrected(errors);
    status.rnti =
        d_code.rnti_of ? d_code.rnti_of(d_mapper.core_payload(found.best_words())) : -1;
    status.inverted = false;
}

void judge::take_likelier_sign(const frame_job* signs, frame_status& winner) const
{
    frame_status loser;
    assess(signs[1], loser);
    if (std::pair(!signs[1].passes(), loser.metric) <
        std::pair(!signs[0].passes(), winner.metric)) {
        std::swap(winner, loser);
        winner.inverted = true;
    }
    winner.queries += loser.queries;
    winner.exact = winner.exact && (loser.exact || winner.metric == 0);
    winner.ran_out = !winner.exact && (winner.ran_out || loser.ran_out);
    if (winner.confidence > 0 && loser.confidence > 0) {
        winner.confidence =
            1 / (1 / winner.confidence +
                 std::exp(winner.metric - loser.metric) / loser.confidence);
    }
}

bool judge::is_guaranteed(const received_frame& frame, const frame_status& status)
{
    const bool is_clean = status.corrected == 0 && frame.erasures() == 0;
    return is_clean ||
           (frame.is_hard() && d_guarantee.covers(status.corrected, frame.erasures()));
}

bool judge::deserves_longer_list(const frame_job& found, stage::frames which) const
{
    const received_frame& frame = found.as_sent();
    const std::uint64_t* const errors = errors_of(found);
    const double evidence =
        d_code.checks() - (found.passes() ? 0 : static_cast<double>(d_code.crc_length)) -
        log2_rank(frame, frame.weight_of_errors(errors), frame.count_corrected(errors));
    if (which == stage::frames::promising) {
        return evidence >= least_promising_evidence;
    }
    // Once a short list has lost the path that was sent, its words fit little better than
    // they fit noise. The magnitudes may still tell.
    return evidence >= least_evidence_unlike_noise ||
           (!frame.is_hard() &&
            deviations_from_gaussian(frame) >= least_deviations_unlike_noise);
}

void judge::give_verdict(const frame_job* signs, frame_status& status)
{
    assess(signs[0], status);
    if (d_options.either_sign) {
        take_likelier_sign(signs, status);
    }
    const received_frame& frame = signs[0].as_sent();
    // A CRC that fails has checked nothing.
    const double most =
        d_most_evidence -
        (status.ok ? 0 : static_cast<double>(d_code.crc_length) + failure_margin);
    status.evidence = d_weighs_evidence
                          ? most - log2_rank(frame, status.metric, status.corrected)
                          : NAN;
    status.ok = status.ok && !(status.confidence < d_options.min_confidence) &&
                status.corrected <= d_options.max_corrected.value_or(status.corrected);
    if (signs[status.inverted ? 1 : 0].is_doubtful()) {
        status.ok = status.ok && is_guaranteed(frame, status);
    }
    status.is_weak = false;
    if (status.ok && status.evidence < d_min_evidence) {
        const bool is_default = !d_options.min_evidence;
        status.ok = is_default && is_guaranteed(frame, status);
        status.is_weak = is_default && !status.ok;
    }
}

frame_status
judge::judge_packet(frame_status* frames, std::size_t count, bool is_damaged) const
{
    if (count == 0) {
        refuse("a packet needs at least one frame");
    }
    if (is_damaged) {
        frames[count - 1].ok = frames[count - 1].is_weak = false;
    }
    const double least_of_a_frame = std::max(
        d_min_evidence - bits_per_doubling * std::log2(count), least_evidence_in_packet);
    frame_status whole = frames[0];
    bool may_be_ok = true;
    for (std::size_t at = 0; at < count; ++at) {
        const frame_status& part = frames[at];
        may_be_ok =
            may_be_ok && (part.ok || (part.is_weak && part.evidence >= least_of_a_frame));
        if (at > 0) {
            whole.ok = whole.ok && part.ok;
            whole.exact = whole.exact && part.exact;
            whole.metric += part.metric;
            whole.queries += part.queries;
            whole.ran_out = whole.ran_out || part.ran_out;
            whole.confidence *= part.confidence;
            whole.corrected += part.corrected;
            whole.evidence += part.evidence;
        }
    }
    whole.evidence = joint_evidence(whole.evidence, count);
    whole.ok = whole.ok || (may_be_ok && whole.evidence >= d_min_evidence);
    whole.is_weak = false;
    for (std::size_t at = 0; whole.ok && at < count; ++at) {
        frames[at].ok = true;
        frames[at].is_weak = false;
    }
    return whole;
}

} // namespace gr::gcd
