// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/bit_chain.h"

#include "core/support/soft_values.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

//! In nats. It only has to outweigh any sum of real LLRs and couplings.
constexpr double certain_half_llr = 1e7;

int sign_in(std::uint32_t value, std::size_t count, std::size_t index)
{
    return (value >> (count - 1 - index) & 1) != 0 ? 1 : -1;
}

//! The log-likelihood that is lost if just one of bits \p at and \p at + 1 is inverted.
double cut_after(const bit_chain& chain, const bit_chain::signs& word, std::size_t at)
{
    return at + 1 < word.size() ? 2 * chain.couplings[at] * word[at] * word[at + 1] : 0;
}

//! The max-log message that a bit with this half LLR, \p metric, sends to its neighbour.
double message_across(double coupling, double metric)
{
    const double most = std::abs(coupling);
    return std::min(std::max(metric * std::copysign(1., coupling), -most), most);
}

//! The log odds of all words so far, summed apart by whether their last bit is inverted.
struct partial_words {
    double kept = 0;
    double inverted;

    static double log_sum(double a, double b)
    {
        return std::max(a, b) + uncertainty_of(a - b);
    }

    //! Appends a bit that costs \p weight to invert, and \p cut more if only one of it
    //! and its neighbour is inverted.
    void extend(double cut, double weight)
    {
        *this = { log_sum(kept, inverted - cut), log_sum(kept - cut, inverted) - weight };
    }
};

} // namespace

void bit_chain::pin(std::size_t first, std::size_t count, std::uint32_t value)
{
    for (std::size_t index = 0; index < count; ++index) {
        half_llrs[first + index] = certain_half_llr * sign_in(value, count, index);
    }
}

double bit_chain::cost_of(const signs& word,
                          std::size_t first,
                          std::size_t count,
                          std::uint32_t value) const
{
    double cost = 0;
    int previous_differs = 0;
    for (std::size_t index = 0, at = first; index <= count; ++index, ++at) {
        // The conditions are used as factors, since branches would be mispredicted.
        const int differs = index < count ? sign_in(value, count, index) != word[at] : 0;
        cost += index < count ? 2 * half_llrs[at] * (word[at] * differs) : 0;
        cost +=
            at > 0 ? cut_after(*this, word, at - 1) * (differs ^ previous_differs) : 0;
        previous_differs = differs;
    }
    return cost;
}

bit_chain::signs bit_chain::likeliest() const
{
    // Viterbi's algorithm on two states needs only half the difference of their scores.
    std::vector<double> metric(size());
    double message = 0;
    for (std::size_t at = 0; at < size(); ++at) {
        metric[at] = half_llrs[at] + message;
        message = message_across(couplings[at], metric[at]);
    }
    signs word(size());
    // A byte store may alias the vectors' own pointers, so the loop uses copies.
    std::int8_t* const out = word.data();
    const double* const coupling_data = couplings.data();
    const double* const metrics = metric.data();
    int is_one = 0;
    for (std::size_t at = size(); at-- > 0;) {
        // Deciding for both values of the later bit shortens the dependency chain.
        const int decisions = static_cast<int>(metrics[at] > coupling_data[at]) |
                              static_cast<int>(metrics[at] > -coupling_data[at]) << 1;
        is_one = decisions >> is_one & 1;
        out[at] = static_cast<std::int8_t>(2 * is_one - 1);
    }
    return word;
}

std::vector<double> bit_chain::posterior_half_llrs() const
{
    std::vector<double> metric = half_llrs;
    for (std::size_t at = 1; at < size(); ++at) {
        metric[at] += message_across(couplings[at - 1], metric[at - 1]);
    }
    double from_later = 0;
    for (std::size_t at = size() - 1; at-- > 0;) {
        from_later = message_across(couplings[at], half_llrs[at + 1] + from_later);
        metric[at] += from_later;
    }
    return metric;
}

double bit_chain::uncertainty(const signs& likeliest) const
{
    const auto weight_of = [&](std::size_t at) {
        return 2 * half_llrs[at] * likeliest[at];
    };
    // Each step waits for the one before, so the two halves are summed side by side.
    std::size_t front = 0;
    std::size_t back = size() - 1;
    partial_words earlier{ 0, -weight_of(front) };
    partial_words later{ 0, -weight_of(back) };
    while (front + 1 < back) {
        earlier.extend(cut_after(*this, likeliest, front), weight_of(front + 1));
        if (++front + 1 < back) {
            --back;
            later.extend(cut_after(*this, likeliest, back), weight_of(back));
        }
    }
    earlier.extend(cut_after(*this, likeliest, front), 0);
    return partial_words::log_sum(earlier.kept + later.kept,
                                  earlier.inverted + later.inverted);
}

std::vector<bit_chain::run> bit_chain::runs(const signs& likeliest, double bound) const
{
    std::vector<run> found;
    for (std::size_t first = 0; first < size(); ++first) {
        double weight = first > 0 ? cut_after(*this, likeliest, first - 1) : 0;
        for (std::size_t last = first; last < size(); ++last) {
            weight += 2 * half_llrs[last] * likeliest[last];
            const double cut = cut_after(*this, likeliest, last);
            if (weight + cut < bound) {
                found.push_back({ static_cast<float>(weight + cut),
                                  static_cast<std::uint16_t>(first),
                                  static_cast<std::uint16_t>(last + 1) });
            } else if (weight - cut >= bound) {
                // No longer run is lighter, or its tail would beat the likeliest word.
                break;
            }
        }
    }
    std::sort(found.begin(), found.end(), [](const run& a, const run& b) {
        return a.weight < b.weight;
    });
    return found;
}

} // namespace gr::gcd::radio
