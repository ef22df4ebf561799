// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/demodulation/phase_paths.h"
#include "testing/checks.h"

namespace gr::gcd::testing {
namespace {

using radio::fsk_contexts;

constexpr std::size_t phases = radio::phase_trellis::phases;
constexpr std::size_t symbols = 7;

//! By every sequence of bits and every first phase. A bit adds \p turns phases.
std::vector<double> plain_llrs(const std::vector<float>& logarithms,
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
                log_likelihood +=
                    logarithms[(at * fsk_contexts + context_of(at)) * phases +
                               phase % phases];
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
        std::vector<float> logarithms(symbols * fsk_contexts * phases);
        std::generate(
            logarithms.begin(), logarithms.end(), [&] { return log_likelihood(source); });
        const std::vector<double> expected = plain_llrs(logarithms, turns);
        radio::phase_paths paths;
        paths.sum(logarithms,
                  { { static_cast<double>(turns[0]) / phases,
                      static_cast<double>(turns[1]) / phases },
                    0 });
        for (std::size_t at = 0; at < symbols; ++at) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(expected[at], paths.llrs[at], 0.05);
        }
    }
}

GCD_TEST(correlations_give_what_their_logarithms_do)
{
    std::mt19937 source(1);
    std::normal_distribution<float> part(0, 2.5);
    const std::array<float, fsk_contexts> energies{ 3, 2, 4, 3, 1, 3, 5, 3 };
    radio::samples correlations(100 * fsk_contexts);
    std::vector<float> logarithms;
    for (std::size_t at = 0; at < correlations.size(); ++at) {
        correlations[at] = { part(source), part(source) };
        for (std::size_t phase = 0; phase < phases; ++phase) {
            const radio::sample turn = radio::phasor(static_cast<double>(phase) / phases);
            logarithms.push_back((correlations[at] / turn).real() -
                                 energies.at(at % fsk_contexts));
        }
    }
    const radio::phase_paths::motion carrier{ { -0.31, 0.31 }, 0.2 };
    radio::phase_paths plain;
    radio::phase_paths quick;
    plain.sum(logarithms, carrier);
    quick.sum(
        correlations, energies.data(), carrier, radio::phase_paths::wanted::llrs_too);
    for (std::size_t at = 0; at < plain.llrs.size(); ++at) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(plain.llrs[at], quick.llrs[at], 0.1);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            plain.log_likelihoods[at], quick.log_likelihoods[at], 0.05);
    }
}

} // namespace
} // namespace gr::gcd::testing
