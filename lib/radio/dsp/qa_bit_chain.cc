// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/bit_chain.h"
#include "testing/checks.h"

#include <array>
#include <random>

namespace gr::gcd::testing {
namespace {

using radio::bit_chain;

constexpr std::size_t chain_bits = 10;

bit_chain random_chain(unsigned seed)
{
    std::mt19937 source(seed);
    std::normal_distribution<double> normal;
    bit_chain chain;
    for (std::size_t at = 0; at < chain_bits; ++at) {
        chain.half_llrs.push_back(normal(source));
        chain.couplings.push_back(at + 1 < chain_bits ? normal(source) : 0);
    }
    return chain;
}

//! The first bit is the highest.
bit_chain::signs signs_of(unsigned word)
{
    bit_chain::signs signs;
    for (std::size_t at = chain_bits; at-- > 0;) {
        signs.push_back((word >> at & 1) != 0 ? 1 : -1);
    }
    return signs;
}

unsigned mask_of(std::size_t first, std::size_t end)
{
    return (1U << (chain_bits - first)) - (1U << (chain_bits - end));
}

std::vector<double> all_scores(const bit_chain& chain)
{
    std::vector<double> scores(1U << chain_bits);
    for (unsigned word = 0; word < scores.size(); ++word) {
        const bit_chain::signs s = signs_of(word);
        for (std::size_t at = 0; at < chain_bits; ++at) {
            scores[word] += chain.half_llrs[at] * s[at];
            scores[word] += at > 0 ? chain.couplings[at - 1] * s[at - 1] * s[at] : 0;
        }
    }
    return scores;
}

unsigned best_of(const std::vector<double>& scores)
{
    return std::max_element(scores.begin(), scores.end()) - scores.begin();
}

GCD_TEST(a_chain_of_bits_agrees_with_trying_every_word)
{
    for (unsigned seed = 0; seed < 100; ++seed) {
        const bit_chain chain = random_chain(seed);
        const std::vector<double> scores = all_scores(chain);
        const unsigned best = best_of(scores);
        CPPUNIT_ASSERT(chain.likeliest() == signs_of(best));

        double odds = 0;
        for (const double score : scores) {
            odds += std::exp(score - scores[best]);
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            std::log(odds), chain.uncertainty(signs_of(best)), 0.05);

        for (std::size_t at = 0; at < chain_bits; ++at) {
            std::array<double, 2> tops{ -1e9, -1e9 };
            for (unsigned word = 0; word < scores.size(); ++word) {
                double& top = tops.at((word & mask_of(at, at + 1)) != 0 ? 1 : 0);
                top = std::max(top, scores[word]);
            }
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                (tops[1] - tops[0]) / 2, chain.posterior_half_llrs()[at], 1e-9);
        }
        const unsigned written = (best & ~mask_of(2, 7)) | (seed % 32) << 3;
        CPPUNIT_ASSERT_DOUBLES_EQUAL(scores[best] - scores[written],
                                     chain.cost_of(signs_of(best), 2, 5, seed % 32),
                                     1e-9);
    }
}

GCD_TEST(every_light_run_of_errors_is_listed_with_its_weight)
{
    constexpr double bound = 5;
    for (unsigned seed = 0; seed < 100; ++seed) {
        const bit_chain chain = random_chain(seed);
        const std::vector<double> scores = all_scores(chain);
        const unsigned best = best_of(scores);
        std::size_t light = 0;
        for (std::size_t end = 1; end <= chain_bits; ++end) {
            for (std::size_t first = 0; first < end; ++first) {
                light +=
                    scores[best] - scores[best ^ mask_of(first, end)] < bound ? 1 : 0;
            }
        }
        const std::vector<bit_chain::run> runs = chain.runs(signs_of(best), bound);
        CPPUNIT_ASSERT_EQUAL(light, runs.size());
        for (const bit_chain::run& run : runs) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(scores[best] -
                                             scores[best ^ mask_of(run.first, run.end)],
                                         run.weight,
                                         1e-4);
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
