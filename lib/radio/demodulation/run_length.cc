// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/run_length.h"

#include "radio/dsp/least_squares.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::gcd::radio {
namespace {

//! An edge's time is a line in its count, plus a shift that depends on its direction,
//! plus one that depends on which of its two pulses is short, since pulses overlap.
using edge_equations = least_squares<4>;

//! In symbols squared: what that model leaves unexplained without any noise.
constexpr double least_jitter = 1e-4;
//! In standard deviations. An edge further from the fit is taken to be noise.
constexpr double stray_edge = 3.5;
//! The variance of a crystal's period: 100 ppm.
constexpr double crystal_variance = 1e-8;
//! In nats: the odds of a crystal against one count of a clock that is within 2%, for a
//! run of 300 symbols whose ends are known to 0.04.
constexpr double odds_of_crystal = 5;

struct past_edge {
    edge_equations::values inputs;
    float lateness; //!< against the nominal clock, in symbols
};

//! Latest first. Counts and times are taken from the latest.
std::vector<past_edge> edges_after(const edge_gaps& gaps)
{
    std::vector<past_edge> edges;
    float count = 0;
    float lateness = 0;
    float is_next_short = 0;
    for (auto each = gaps.rbegin(); each != gaps.rend(); ++each) {
        const float is_short = each->symbols == 1 ? 1 : 0;
        const float direction = edges.size() % 2 == 0 ? 1 : -1;
        edges.push_back({ { 1, count, direction, is_short - is_next_short }, lateness });
        count -= each->symbols;
        lateness -= each->length - each->symbols;
        is_next_short = is_short;
    }
    return edges;
}

struct period_fit {
    edge_equations::values weights{};
    double jitter = 1; //!< an edge's variance
    double spread = 0; //!< the sum of the squares of the counts about their mean

    double miss_of(const past_edge& edge) const
    {
        double miss = edge.lateness;
        for (std::size_t at = 0; at < weights.size(); ++at) {
            miss -= weights[at] * edge.inputs[at];
        }
        return miss;
    }
};

period_fit fit_to(const std::vector<past_edge>& edges)
{
    edge_equations equations;
    for (std::size_t at = 0; at < edge_equations::values().size(); ++at) {
        equations.add_prior(at, 0, 0.1F);
    }
    double sum = 0;
    double squares = 0;
    for (const past_edge& edge : edges) {
        equations.add(edge.inputs, edge.lateness);
        sum += edge.inputs[1];
        squares += edge.inputs[1] * edge.inputs[1];
    }
    const auto count = static_cast<double>(edges.size());
    period_fit fit{ equations.solve(), least_jitter, squares - sum * sum / count };
    for (const past_edge& edge : edges) {
        fit.jitter += std::pow(fit.miss_of(edge), 2) / std::max(count - 4, 1.);
    }
    return fit;
}

//! The earliest edges may be noise before the burst, and they would tilt the line most.
//! So it is fitted to the latest, and grows back over those that agree with it.
period_fit fit_without_strays(const std::vector<past_edge>& edges)
{
    std::vector<past_edge> taken(
        edges.begin(), edges.begin() + std::min<std::ptrdiff_t>(edges.size() / 2, 24));
    period_fit fit = fit_to(taken);
    for (int round = 0; round < 3; ++round) {
        taken.clear();
        std::copy_if(
            edges.begin(), edges.end(), std::back_inserter(taken), [&](const auto& edge) {
                return std::abs(fit.miss_of(edge)) <= stray_edge * std::sqrt(fit.jitter);
            });
        fit = fit_to(taken);
    }
    return fit;
}

} // namespace

double symbols_in_run(const edge_gaps& gaps, double length)
{
    const std::vector<past_edge> edges = edges_after(gaps);
    const period_fit fit = fit_without_strays(edges);
    const double error = fit.weights[1];
    // From the line at the run's start to the line at its end, whose edge goes back.
    const double span = length - fit.weights[0] + fit.weights[2];
    const double fitted = std::round(span / (1 + error));
    const double nominal = std::round(span);

    // Most senders have a crystal, and then a run is a whole number of nominal symbols.
    const double error_variance = fit.jitter / fit.spread;
    const double end_variance = 2 * fit.jitter + std::pow(fit.weights[3], 2);
    const double fitted_misfit = std::pow(span - fitted * (1 + error), 2) /
                                 (end_variance + error_variance * span * span);
    const double nominal_misfit =
        error * error / (error_variance + crystal_variance) +
        std::pow(span - nominal, 2) / (end_variance + crystal_variance * span * span);
    return nominal_misfit < fitted_misfit + 2 * odds_of_crystal ? nominal : fitted;
}

} // namespace gr::gcd::radio
