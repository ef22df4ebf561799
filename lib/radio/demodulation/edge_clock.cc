// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/edge_clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gcd::radio {
namespace {

// Variances, in units of an edge's, which is about (0.1 symbols)^2 where an eye is just
// open. The period starts within 2.5%, and may wander 0.05% in 1000 symbols.
constexpr double first_period_variance = 0.0625;
constexpr double period_wander = 2.5e-8;
constexpr double start_wander = 1e-4;
//! The demodulators follow 4%, and this leaves a margin.
constexpr double largest_period_error = 0.06;
//! In symbols. The filter's own period counts shorter runs well enough.
constexpr double long_run = 16;
//! Fewer gaps before a run give no period to count it by.
constexpr std::size_t least_gaps = 12;

} // namespace

edge_clock::edge_clock(double edge)
    : d_start(edge), d_period_variance(first_period_variance), d_last_edge(edge)
{
}

void edge_clock::advance()
{
    d_start += d_period;
    d_start_variance += 2 * d_covariance + d_period_variance + start_wander;
    d_covariance += d_period_variance;
    d_period_variance += period_wander;
    ++d_run;
}

void edge_clock::shift(double time)
{
    d_start += time;
    d_last_edge += time;
}

std::optional<int> edge_clock::recount_run(double edge)
{
    if (d_run < long_run || d_gaps.size() < least_gaps) {
        return {};
    }
    const double length = edge - d_last_edge;
    const double count = symbols_in_run(d_gaps, length);
    if (!(std::abs(length / count - 1) < largest_period_error)) {
        return {};
    }
    d_start = edge;
    d_period += (length / count - d_period) * d_start_variance / (d_start_variance + 2);
    return static_cast<int>(count - std::exchange(d_run, count));
}

edge_clock::correction edge_clock::take_edge(double edge)
{
    const std::optional<int> extra = recount_run(edge);
    const double miss = edge - d_start;
    const double variance = d_start_variance + 1;
    d_start += miss * d_start_variance / variance;
    d_period = std::clamp(d_period + miss * d_covariance / variance,
                          1 - largest_period_error,
                          1 + largest_period_error);
    d_period_variance -= d_covariance * d_covariance / variance;
    d_covariance /= variance;
    d_start_variance /= variance;
    if (d_gaps.size() == edge_gaps::static_capacity) {
        d_gaps.erase(d_gaps.begin(), d_gaps.begin() + edge_gaps::static_capacity / 2);
    }
    d_gaps.push_back(
        { static_cast<float>(d_run), static_cast<float>(edge - d_last_edge) });
    d_last_edge = edge;
    d_run = 0;
    return { miss / std::sqrt(variance), extra };
}

} // namespace gr::gcd::radio
