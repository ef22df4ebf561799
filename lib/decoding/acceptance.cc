// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoding/acceptance.h"

#include "support/numbers.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! Keeps a limit on the safe side of how sums of floats round.
constexpr double slack = 1e-4;

double checks_of(const received_frame& frame, std::size_t k)
{
    return static_cast<double>(frame.n()) - static_cast<double>(k);
}

} // namespace

void assess(frame_status& status,
            const received_frame& frame,
            const std::uint64_t* errors,
            std::size_t k)
{
    assess(status, frame, errors, k, frame.weight_of_errors(errors));
}

void assess(frame_status& status,
            const received_frame& frame,
            const std::uint64_t* errors,
            std::size_t k,
            float metric)
{
    status.metric = metric;
    status.evidence = checks_of(frame, k) - status.metric * (1 / nats_per_bit);
    status.corrected = count_ones(errors, frame.words());
    if (frame.erasures() == 0) {
        return;
    }
    for_each_one(errors, frame.words(), [&](std::size_t position) {
        status.corrected -= frame.weights()[position] == 0 ? 1 : 0;
    });
    // With fewer values than payload bits, only the way that ties are broken passes a
    // CRC.
    if (frame.n() - frame.erasures() < k) {
        status.ok = status.exact = false;
    }
}

void conclude(frame_status& status,
              double uncertainty,
              std::size_t crc_length,
              const decoder_options& options)
{
    // A CRC that fails is no evidence.
    status.evidence -= uncertainty + (status.ok ? 0 : static_cast<double>(crc_length));
    status.ok = status.ok && !(status.confidence < options.min_confidence) &&
                status.corrected <= options.max_corrected.value_or(status.corrected) &&
                status.evidence >= options.min_evidence.value_or(-HUGE_VAL);
}

float heaviest_acceptable(const received_frame& frame,
                          std::size_t k,
                          const decoder_options& options)
{
    double heaviest = HUGE_VAL;
    if (options.min_evidence) {
        heaviest = (checks_of(frame, k) - frame.uncertainty() - *options.min_evidence) *
                       nats_per_bit +
                   slack;
    }
    if (options.max_corrected && heaviest > 0) {
        const float largest =
            *std::max_element(frame.weights(), frame.weights() + frame.n());
        heaviest =
            std::min(heaviest, static_cast<double>(*options.max_corrected) * largest);
    }
    return static_cast<float>(heaviest * (1 + slack));
}

} // namespace gr::gcd
