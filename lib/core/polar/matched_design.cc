// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/matched_design.h"

#include "core/polar/construction.h"

#include <algorithm>
#include <cmath>

namespace gr::gcd {
namespace {

//! SC's errors a frame, where a list of 8 loses about one frame in a hundred. Without a
//! CRC a list gains little, and light codewords matter, which a cleaner design avoids.
constexpr double useful_errors_with_crc = 0.2;
constexpr double useful_errors_without_crc = 1e-4;
//! A grid, so that the last digits of a logarithm cannot move the design.
constexpr int steps_per_decibel = 8;

double es_n0_of(int step) { return std::pow(10, step / (10.0 * steps_per_decibel)); }

double errors_at(const std::vector<std::uint32_t>& chosen,
                 const std::vector<double>& means)
{
    double errors = 0;
    for (const std::uint32_t position : chosen) {
        errors += std::erfc(std::sqrt(means[position]) / 2) / 2;
    }
    return errors;
}

} // namespace

matched_design::matched_design(std::size_t length,
                               const derivation& map,
                               std::size_t count)
    : d_copies(length, map.sources.empty() ? 1 : 0), d_count(count)
{
    for (const std::uint32_t source : map.sources) {
        ++d_copies[source];
    }
    for (const std::uint32_t position : map.known) {
        d_copies[position] = HUGE_VAL;
    }
}

double matched_design::useful_es_n0(bool has_crc) const
{
    const double useful_errors =
        has_crc ? useful_errors_with_crc : useful_errors_without_crc;
    // In dB, the ends lie beyond what any rate from 1/65536 to 1 needs.
    int too_low = -48 * steps_per_decibel;
    int enough = 16 * steps_per_decibel;
    while (enough - too_low > 1) {
        const int middle = (too_low + enough) / 2;
        const std::vector<double> means = means_at(es_n0_of(middle));
        (errors_at(best_of(means), means) > useful_errors ? too_low : enough) = middle;
    }
    return es_n0_of(enough);
}

std::vector<std::uint32_t> matched_design::choose(double es_n0) const
{
    const std::vector<double> means = means_at(es_n0);
    std::vector<std::uint32_t> chosen = best_of(means);
    std::sort(chosen.begin(), chosen.end(), [&](std::uint32_t a, std::uint32_t b) {
        return std::pair(means[a], a) < std::pair(means[b], b);
    });
    return chosen;
}

double matched_design::loss_of(const std::vector<std::uint32_t>& chosen,
                               double es_n0) const
{
    const std::vector<double> means = means_at(es_n0);
    return errors_at(chosen, means) / errors_at(best_of(means), means);
}

std::vector<double> matched_design::means_at(double es_n0) const
{
    std::vector<double> means = d_copies;
    for (double& mean : means) {
        mean *= 4 * es_n0;
    }
    return mean_llrs_of_u(std::move(means));
}

std::vector<std::uint32_t> matched_design::best_of(const std::vector<double>& means) const
{
    // A shortened bit is known only because the bit of u in its place stays frozen.
    std::vector<std::uint32_t> usable;
    for (std::uint32_t position = 0; position < d_copies.size(); ++position) {
        if (d_copies[position] > 0 && !std::isinf(d_copies[position])) {
            usable.push_back(position);
        }
    }
    std::nth_element(usable.data(),
                     usable.data() + d_count,
                     usable.data() + usable.size(),
                     [&](std::uint32_t a, std::uint32_t b) {
                         return std::pair(means[a], a) > std::pair(means[b], b);
                     });
    usable.resize(d_count);
    return usable;
}

} // namespace gr::gcd
