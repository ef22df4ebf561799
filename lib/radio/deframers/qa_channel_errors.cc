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
        CPPUNIT_ASSERT(!radio::channel_errors::come_in_pairs(llrs));
        for (std::size_t at = 0; at < llrs.size(); at += 2) {
            llrs[at + 1] = -llrs[at];
        }
        CPPUNIT_ASSERT_EQUAL(deviation > 0.3F,
                             radio::channel_errors::come_in_pairs(llrs));
    }
}

} // namespace
} // namespace gr::gcd::testing
