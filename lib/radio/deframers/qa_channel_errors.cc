// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/channel_errors.h"
#include "testing/checks.h"

namespace gr::gcd::testing {
namespace {

GCD_TEST(only_weak_neighbours_that_are_alike_count_as_pairs)
{
    std::mt19937 source(1);
    for (const float deviation : { 0.01F, 0.1F, 0.4F }) {
        std::normal_distribution<float> value(1, deviation);
        std::vector<float> llrs(400);
        std::generate(llrs.begin(), llrs.end(), [&] { return value(source); });
        CPPUNIT_ASSERT(!radio::errors_come_in_pairs(llrs));
        for (std::size_t at = 0; at < llrs.size(); at += 2) {
            llrs[at + 1] = -llrs[at];
        }
        CPPUNIT_ASSERT_EQUAL(deviation > 0.3F, radio::errors_come_in_pairs(llrs));
    }
}

GCD_TEST(guesses_come_likeliest_first_and_end_at_either_limit)
{
    using radio::error_pattern;
    const std::vector<float> llrs{ 30, -2, 40, 3, -50 };
    std::vector<error_pattern> tried;
    const auto guess = [&](double least, std::size_t most_guesses) {
        tried.clear();
        return radio::guess_errors(
            llrs,
            16,
            least,
            [&](const error_pattern& errors) {
                return tried.emplace_back(errors).size() == 2;
            },
            [&] { return tried.size() < most_guesses; });
    };
    const double log_ratio = 16 - std::log2((1 + std::exp(2)) * (1 + std::exp(3)));

    const radio::passed_guess found = guess(log_ratio - 0.1, 4).value();
    CPPUNIT_ASSERT(tried == std::vector<error_pattern>({ {}, { 1 }, { 3 }, { 1, 3 } }));
    CPPUNIT_ASSERT(found.corrected == 2);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(log_ratio, found.log_ratio, 0.02);
    CPPUNIT_ASSERT(!guess(log_ratio + 0.1, 4) && !guess(log_ratio - 0.1, 3));
}

} // namespace
} // namespace gr::gcd::testing
