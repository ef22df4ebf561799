// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/support/stream_window.h"
#include "testing/checks.h"

namespace gr::gcd::testing {
namespace {

GCD_TEST(a_window_keeps_positions_while_it_forgets_and_seldom_moves_its_items)
{
    stream_window<stream_position> window(-3, 0);
    CPPUNIT_ASSERT(window.holds(-3) && !window.holds(0) && window[-1] == 0);

    int moves = 0;
    for (stream_position at = 0; at < 1000; ++at) {
        window.push_back(at);
        const stream_position* const latest = &window[at];
        window.keep_latest(100);
        moves += &window[at] != latest ? 1 : 0;

        const stream_position first = std::max<stream_position>(at - 99, -3);
        CPPUNIT_ASSERT(window.first() == first && window.end() == at + 1);
        CPPUNIT_ASSERT_EQUAL(std::max<stream_position>(first, 0), window[first]);
    }
    CPPUNIT_ASSERT(moves > 0 && moves < 10);

    window.forget_before(0);
    CPPUNIT_ASSERT(window.first() == 900);
    window.forget_before(2000);
    CPPUNIT_ASSERT(window.first() == 1000 && window.end() == 1000);
}

} // namespace
} // namespace gr::gcd::testing
