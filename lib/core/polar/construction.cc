// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/polar/construction.h"

#include "core/support/errors.h"

#include <boost/math/constants/constants.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gcd {
namespace {

//! log(1 - (1 - p)^2) from log(p), accurate at both ends.
double log_either_of_two(double log_p)
{
    const double complement = -std::expm1(log_p);
    return log_p < -1 ? log_p + std::log1p(complement)
                      : std::log1p(-complement * complement);
}

// The Gaussian approximation's function phi, in three pieces: a parabola near zero, then
// Chung's fit, then the asymptote.
constexpr double end_of_parabola = 0.867861;
constexpr double end_of_fit = 10;

double log_of_asymptote_factor(double mean)
{
    return std::log(boost::math::double_constants::pi / mean) / 2 +
           std::log1p(-10 / (7 * mean));
}

double log_phi(double mean)
{
    if (mean < end_of_parabola) {
        return (0.0564 * mean - 0.485) * mean;
    }
    return mean <= end_of_fit ? 0.0218 - 0.4527 * std::pow(mean, 0.86)
                              : log_of_asymptote_factor(mean) - mean / 4;
}

double inverse_log_phi(double value)
{
    if (value > log_phi(end_of_parabola)) {
        return -2 * value / (0.485 + std::sqrt(0.485 * 0.485 + 4 * 0.0564 * value));
    }
    if (value >= log_phi(end_of_fit)) {
        return std::pow((0.0218 - value) / 0.4527, 1 / 0.86);
    }
    double mean = -4 * value;
    for (int step = 0; step < 12; ++step) {
        mean = 4 * (log_of_asymptote_factor(mean) - value);
    }
    return mean;
}

//! The mean LLR of the sum of two bits.
double mean_of_sum(double smaller, double larger)
{
    if (smaller == 0 || std::isinf(larger)) {
        return smaller;
    }
    const double high = log_phi(smaller);
    const double low = log_phi(larger);
    const double either =
        high < -1 ? high + std::log1p(-std::expm1(high) * std::exp(low - high))
                  : std::log1p(-std::expm1(high) * std::expm1(low));
    return std::min(inverse_log_phi(either), smaller);
}

//! Each bit channel's quality, which doubles on the better side of every split.
template <typename Worse>
std::vector<double> polarize(std::size_t length, double channel, Worse worse)
{
    std::vector<double> quality(length, channel);
    for (std::size_t half = length / 2; half > 0; half /= 2) {
        for (std::size_t left = 0; left < length; left += 2 * half) {
            quality[left + half] = 2 * quality[left];
            quality[left] = worse(quality[left]);
        }
    }
    return quality;
}

} // namespace

std::vector<std::uint32_t>
reliability_order(std::string_view construction, std::size_t length, double es_n0)
{
    std::vector<std::uint32_t> order(length);
    if (construction == "5g") {
        if (length > nr_reliability_sequence.size()) {
            refuse("N is {} but construction 5g ends at 1024; use matched, ga, bec or rm",
                   length);
        }
        std::copy_if(nr_reliability_sequence.begin(),
                     nr_reliability_sequence.end(),
                     order.begin(),
                     [=](std::size_t position) { return position < length; });
        return order;
    }

    std::vector<double> quality;
    if (construction == "bec") {
        quality = polarize(length, es_n0, [](double minus_log_z) {
            return -log_either_of_two(-minus_log_z);
        });
    } else if (construction == "ga" || construction == "rm") {
        quality = polarize(length, 4 * es_n0, [](double mean) {
            return inverse_log_phi(log_either_of_two(log_phi(mean)));
        });
    } else {
        refuse("construction is {} but must be matched, 5g, ga, bec or rm",
               quote(construction));
    }
    const bool by_row_weight = construction == "rm";
    const auto rank = [&](std::uint32_t position) {
        return std::pair(by_row_weight ? __builtin_popcount(position) : 0,
                         quality[position]);
    };
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
        return rank(a) < rank(b);
    });
    return order;
}

std::vector<double> mean_llrs_of_u(std::vector<double> means)
{
    // Rate matching treats long runs of bits alike, so most pairs repeat the one before.
    std::pair<double, double> latest{ 0, 0 };
    double worse = 0;
    for (std::size_t half = means.size() / 2; half > 0; half /= 2) {
        for (std::size_t left = 0; left < means.size();
             left = (left + 1 + half) & ~half) {
            const std::pair<double, double> pair =
                std::minmax(means[left], means[left + half]);
            if (pair != latest) {
                latest = pair;
                worse = mean_of_sum(pair.first, pair.second);
            }
            means[left] = worse;
            means[left + half] = pair.first + pair.second;
        }
    }
    return means;
}

double cutoff_es_n0(double rate)
{
    // A rate of 1 would need an infinite SNR.
    return -std::log(std::exp2(1 - std::min(rate, 0.98)) - 1);
}

} // namespace gr::gcd
