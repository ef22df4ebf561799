// SPDX-License-Identifier: GPL-3.0-or-later
#include "diagnostics/budget_watch.h"

#include "decoding/soft_output.h"
#include "support/numbers.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! Any code without a CRC passes some wrong frames. So few are its ordinary error rate.
constexpr double tolerated_share = 0.05;

//! By its evidence at the scale that suits it best, as the input need not be true LLRs.
bool is_no_likelier_than_noise(const received_frame& frame,
                               const frame_status& status,
                               double check_bits)
{
    const float* const weights = frame.weights();
    std::vector<float> sorted(weights, weights + frame.n());
    std::sort(sorted.begin(), sorted.end());
    const double usual = std::max<double>(sorted[3 * sorted.size() / 4], 1e-37);
    for (const double usual_llr : { 1., 1.5, 2.2, 3.3, 5., 7.5, 11., 17. }) {
        double cost = status.metric * usual_llr / usual;
        for (const float weight : sorted) {
            cost += cost_of_agreeing(static_cast<float>(weight * usual_llr / usual));
        }
        if (cost < check_bits * nats_per_bit) {
            return false;
        }
    }
    return true;
}

} // namespace

void budget_watch::note(const received_frame& frame, const frame_status& status)
{
    if (!d_has_warned && status.ok &&
        is_no_likelier_than_noise(frame, status, d_check_bits)) {
        d_excess += 1;
    }
}

bool budget_watch::is_due_after(std::size_t frames)
{
    // A good past excuses ten bad frames at most, so a stream that turns bad is noticed.
    d_excess = std::max(d_excess - tolerated_share * static_cast<double>(frames), -10.0);
    return d_excess > 0 && !std::exchange(d_has_warned, true);
}

} // namespace gr::gcd
