// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulation/phase_paths.h"
#include "testing/checks.h"

namespace gr::gcd::testing {
namespace {

constexpr std::size_t phases = phase_trellis::phases;
constexpr std::size_t symbols = 7;

//! By every sequence of bits and every first phase. A bit adds \p turns phases.
std::vector<double> plain_llrs(radio::phase_paths& paths,
                               std::array<std::size_t, 2> turns)
{
    std::array<std::array<double, 2>, symbols> sums{};
    // There is one more bit to each side, and the earliest is the highest.
    for (std::size_t bits = 0; bits < std::size_t{ 4 } << symbols; ++bits) {
        const auto context_of = [=](std::size_t at) {
            return bits >> (symbols - 1 - at) & 7;
        };
        for (std::size_t first = 0; first < phases; ++first) {
            double log_likelihood = 0;
            for (std::size_t at = 0, phase = first; at < symbols; ++at) {
                log_likelihood += paths.row(at)[context_of(at) * phases + phase % phases];
                phase += turns.at(context_of(at) / 2 % 2);
            }
            for (std::size_t at = 0; at < symbols; ++at) {
                sums.at(at).at(context_of(at) / 2 % 2) += std::exp(log_likelihood);
            }
        }
    }
    std::vector<double> llrs(symbols);
    std::transform(sums.begin(), sums.end(), llrs.begin(), [](const auto& sum) {
        return std::log(sum[1] / sum[0]);
    });
    return llrs;
}

GCD_TEST(the_phase_trellis_sums_over_all_paths)
{
    std::mt19937 source(1);
    std::normal_distribution<float> log_likelihood(0, 2);
    for (const std::array<std::size_t, 2> turns :
         { std::array<std::size_t, 2>{ 24, 8 }, { 16, 16 }, { 3, 45 } }) {
        radio::phase_paths paths;
        paths.resize(symbols);
        for (std::size_t at = 0; at < symbols; ++at) {
            std::generate_n(paths.row(at), fsk_contexts * phases, [&] {
                return log_likelihood(source);
            });
        }
        const std::vector<double> expected = plain_llrs(paths, turns);
        paths.sum({ static_cast<double>(turns[0]) / phases,
                    static_cast<double>(turns[1]) / phases },
                  0);
        for (std::size_t at = 0; at < symbols; ++at) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(expected[at], paths.llrs[at], 0.05);
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
