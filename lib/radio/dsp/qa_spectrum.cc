// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/spectrum.h"
#include "testing/checks.h"

namespace gr::gcd::testing {
namespace {

GCD_TEST(a_tone_shows_at_its_frequency_and_with_its_power)
{
    radio::samples tone(256, 3);
    radio::mix(tone.data(), tone.data(), tone.size(), -5. / 64);

    radio::spectrum padded(64);
    const std::vector<float> ones(64, 1);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        9 * 64 * 64, padded.of(tone.data(), ones.data(), 64)[59], 0.1);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        9 * 20 * 20, padded.of(tone.data(), ones.data(), 20)[59], 0.1);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(-5. / 64, padded.frequency_at(59), 1e-6);

    const std::vector<float> mean = radio::mean_spectrum(64).of(tone.data(), 7, 32);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(9, mean[32 - 5], 1e-4);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0, mean[32 + 5], 1e-4);
}

} // namespace
} // namespace gr::gcd::testing
