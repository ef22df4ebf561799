// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/judge.h"

#include "support/errors.h"
#include "support/numbers.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! Relative and absolute. A float sum of 1000 weights rounds by less than this.
constexpr double rounding_allowance = 1e-4;

bool is_trusted(const search_job& job)
{
    return job.best.passes &&
           (job.needs_witness ? job.witness == job.best.word : job.best.is_convincing);
}

} // namespace

bool judge::needs_soft_output(const decoder_options& options)
{
    return options.min_confidence > 0;
}

bool judge::limits_replace_crc(const decoder_options& options)
{
    return options.min_confidence > 0 || options.min_evidence;
}

std::string judge::describe(const plan& planned)
{
    const decoder_options& options = planned.options;
    std::string demands;
    const auto demand = [&](bool applies, const std::string& text) {
        demands += !applies ? "" : (demands.empty() ? "ok needs " : ", ") + text;
    };
    const bool is_witnessed =
        std::any_of(planned.stages.begin(), planned.stages.end(), [](const stage& each) {
            return each.does == stage::role::fold;
        });
    demand(planned.code.crc_length > 0,
           is_witnessed ? "the CRC to pass without folding" : "the CRC to pass");
    demand(options.max_corrected.has_value(),
           "at most " + options.get("max_corrected") + " corrections");
    demand(options.min_evidence.has_value(),
           options.get("min_evidence") + " bits of evidence");
    demand(options.min_confidence > 0,
           "a confidence of " + options.get("min_confidence"));
    return "judge: " +
           (demands.empty() ? "with no CRC and no limit, noise is ok too" : demands);
}

judge::judge(const plan& planned, frame_mapper& mapper)
    : d_code(planned.code),
      d_options(planned.options),
      d_mapper(mapper),
      d_checks(static_cast<double>(d_code.sent.sent_length()) -
               static_cast<double>(d_code.dimension))
{
}

budget judge::budget_for(const received_frame& frame) const
{
    budget allowed;
    double heaviest = HUGE_VAL;
    if (d_options.min_evidence) {
        heaviest =
            (d_checks - frame.uncertainty() - *d_options.min_evidence) * nats_per_bit +
            rounding_allowance;
    }
    if (d_options.max_corrected && heaviest > 0) {
        const double largest =
            *std::max_element(frame.weights(), frame.weights() + frame.n());
        heaviest =
            std::min(heaviest, static_cast<double>(*d_options.max_corrected) * largest);
        // One sign's word of many light errors must be found, as it may beat the other's.
        allowed.most_errors = d_options.either_sign ? SIZE_MAX : *d_options.max_corrected;
    }
    allowed.heaviest = static_cast<float>(heaviest * (1 + rounding_allowance));
    return allowed;
}

//! With fewer values than payload bits, only the way that ties are broken passes a CRC.
inline bool judge::has_enough_values(const reading& found) const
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

inline void judge::assess(const reading& found, frame_status& status) const
{
    const bool is_informed = has_enough_values(found);
    const finding& first = found.blocks[0].best;
    status.ok = is_informed && is_trusted(found.blocks[0]);
    status.exact = is_informed && d_code.is_one_to_one && first.is_proven;
    status.queries = first.queries;
    // An engine may be sure of a word that contradicts a known bit. NaN stays NaN.
    status.confidence = first.confidence * (first.passes ? 1 : 0);
    if (found.blocks.size() > 1) {
        const finding& second = found.blocks[1].best;
        status.ok = status.ok && is_trusted(found.blocks[1]);
        status.exact = status.exact && second.is_proven;
        status.queries += second.queries;
        status.confidence *= second.confidence;
    }
    const received_frame& frame = found.as_sent();
    const std::uint64_t* const errors = frame.errors_of(
        found.unmapped ? d_mapper.sent_word(found.best_words()) : first.word.data());
    status.metric = found.unmapped ? frame.weight_of_errors(errors) : first.weight;
    status.corrected = frame.count_corrected(errors);
    status.evidence = d_checks - status.metric * (1 / nats_per_bit);
    status.rnti =
        d_code.rnti_of ? d_code.rnti_of(d_mapper.core_payload(found.best_words())) : -1;
    status.inverted = false;
}

void judge::take_likelier_sign(const reading* signs, frame_status& winner) const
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
    winner.evidence -= 1; // there are twice as many codewords
    if (winner.confidence > 0 && loser.confidence > 0) {
        winner.confidence =
            1 / (1 / winner.confidence +
                 std::exp(winner.metric - loser.metric) / loser.confidence);
    }
}

void judge::give_verdict(const reading* signs, frame_status& status) const
{
    assess(signs[0], status);
    if (d_options.either_sign) {
        take_likelier_sign(signs, status);
    }
    // A CRC that fails is no evidence.
    status.evidence -= signs[0].as_sent().uncertainty() +
                       (status.ok ? 0 : static_cast<double>(d_code.crc_length));
    status.ok = status.ok && !(status.confidence < d_options.min_confidence) &&
                status.corrected <= d_options.max_corrected.value_or(status.corrected) &&
                status.evidence >= d_options.min_evidence.value_or(-HUGE_VAL);
}

} // namespace gr::gcd
