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
    const double most = std::abs(link);
    return std::min(std::max(lead * std::copysign(1., link), -most), most);
}

//! The logarithms of the odds of all words so far, by what became of their latest bit.
struct partial_words {
    double kept = 0;
    double inverted;

    static double log_sum(double a, double b) { return std::max(a, b) + doubt_of(a - b); }

    //! Goes across a \p cut to a bit that costs \p weight to invert.
    void extend(double cut, double weight)
    {
        *this = { log_sum(kept, inverted - cut), log_sum(kept - cut, inverted) - weight };
    }
};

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
    int previous_differs = 0;
    for (std::size_t index = 0, at = first; index <= count; ++index, ++at) {
        // As factors, since a branch on them would be mispredicted.
        const int differs = index < count ? sign_in(value, count, index) != word[at] : 0;
        cost += index < count ? 2 * pull[at] * (word[at] * differs) : 0;
        cost +=
            at > 0 ? cut_after(*this, word, at - 1) * (differs ^ previous_differs) : 0;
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
    // A store of a byte could change any vector, so the loop holds its own pointers.
    std::int8_t* const out = word.data();
    const double* const links = link.data();
    const double* const leads = lead.data();
    int is_one = 0;
    for (std::size_t at = size(); at-- > 0;) {
        // Both answers are ready before the later bit is known.
        const int answers = static_cast<int>(leads[at] > links[at]) |
                            static_cast<int>(leads[at] > -links[at]) << 1;
        is_one = answers >> is_one & 1;
        out[at] = static_cast<std::int8_t>(2 * is_one - 1);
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
    const auto weight_of = [&](std::size_t at) { return 2 * pull[at] * likeliest[at]; };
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
