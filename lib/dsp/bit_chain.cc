// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/bit_chain.h"

#include "dsp/soft_values.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

constexpr double certain_pull = 1e7;

int sign_in(std::uint32_t value, std::size_t count, std::size_t index)
{
    return (value >> (count - 1 - index) & 1) != 0 ? 1 : -1;
}

//! What is lost if just one of the bits \p at and \p at + 1 is inverted.
double cut_after(const bit_chain& chain, const bit_chain::signs& word, std::size_t at)
{
    return at + 1 < word.size() ? 2 * chain.link[at] * word[at] * word[at + 1] : 0;
}

//! What a bit with this \p lead does for its neighbour across a \p link.
double pull_across(double link, double lead)
{
    return (std::abs(lead + link) - std::abs(lead - link)) / 2;
}

} // namespace

void bit_chain::pin(std::size_t first, std::size_t count, std::uint32_t value)
{
    for (std::size_t index = 0; index < count; ++index) {
        pull[first + index] = certain_pull * sign_in(value, count, index);
    }
}

double bit_chain::cost_of(const signs& word,
                          std::size_t first,
                          std::size_t count,
                          std::uint32_t value) const
{
    double cost = 0;
    bool previous_differs = false;
    for (std::size_t index = 0, at = first; index <= count; ++index, ++at) {
        const bool differs = index < count && sign_in(value, count, index) != word[at];
        cost += differs ? 2 * pull[at] * word[at] : 0;
        cost +=
            differs != previous_differs && at > 0 ? cut_after(*this, word, at - 1) : 0;
        previous_differs = differs;
    }
    return cost;
}

bit_chain::signs bit_chain::likeliest() const
{
    // Viterbi's algorithm on two states needs only half the difference of their scores.
    std::vector<double> lead(size());
    double passed_on = 0;
    for (std::size_t at = 0; at < size(); ++at) {
        lead[at] = pull[at] + passed_on;
        passed_on = pull_across(link[at], lead[at]);
    }
    signs word(size());
    int next = 0;
    for (std::size_t at = size(); at-- > 0;) {
        next = 2 * static_cast<int>(lead[at] + link[at] * next > 0) - 1;
        word[at] = static_cast<std::int8_t>(next);
    }
    return word;
}

std::vector<double> bit_chain::leads() const
{
    std::vector<double> lead = pull;
    for (std::size_t at = 1; at < size(); ++at) {
        lead[at] += pull_across(link[at - 1], lead[at - 1]);
    }
    double from_later = 0;
    for (std::size_t at = size() - 1; at-- > 0;) {
        from_later = pull_across(link[at], pull[at + 1] + from_later);
        lead[at] += from_later;
    }
    return lead;
}

double bit_chain::doubt(const signs& likeliest) const
{
    const auto log_sum = [](double a, double b) {
        return std::max(a, b) + doubt_of(a - b);
    };
    // Of all words so far that end with the bit kept, and with it inverted.
    double kept = 0;
    double inverted = -2 * pull[0] * likeliest[0];
    for (std::size_t at = 1; at < size(); ++at) {
        const double cut = cut_after(*this, likeliest, at - 1);
        const double now_kept = log_sum(kept, inverted - cut);
        inverted = log_sum(kept - cut, inverted) - 2 * pull[at] * likeliest[at];
        kept = now_kept;
    }
    return log_sum(kept, inverted);
}

std::vector<bit_chain::run> bit_chain::runs(const signs& likeliest, double bound) const
{
    std::vector<run> found;
    for (std::size_t first = 0; first < size(); ++first) {
        double weight = first > 0 ? cut_after(*this, likeliest, first - 1) : 0;
        for (std::size_t last = first; last < size(); ++last) {
            weight += 2 * pull[last] * likeliest[last];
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
