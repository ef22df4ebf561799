// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/packed_bits.h"
#include "radio/kernels/selection.h"
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::gcd::testing {
namespace {

using radio::shapes_at_once;

constexpr std::size_t starts = 5 * vector_length;

GCD_TEST(likeness_is_the_square_of_the_best_correlation_coefficient)
{
    // Rows of a Hadamard matrix have a mean of 0.
    constexpr std::size_t taps = 16;
    std::vector<float> shapes;
    for (unsigned tap = 0; tap < taps; ++tap) {
        for (const unsigned row : { 1, 6, 11, 13 }) {
            shapes.push_back(__builtin_parity(tap & row) != 0 ? -0.25F : 0.25F);
        }
    }
    std::mt19937 source(1);
    std::vector<float> values(starts + taps - 1);
    std::generate(values.begin(), values.end(), [&] { return source() % 100; });
    for (const std::string& name : available_kernels()) {
        std::vector<float> likeness(starts);
        radio::radio_kernels_of(name).pulse.correlate(
            likeness.data(), values.data(), starts, shapes.data(), taps);
        for (std::size_t start = 0; start < starts; ++start) {
            const float* const seen = &values[start];
            const double mean = std::accumulate(seen, seen + taps, 0.) / taps;
            double spread = 0;
            std::array<double, shapes_at_once + 1> products{};
            for (std::size_t tap = 0; tap < taps; ++tap) {
                spread += std::pow(seen[tap] - mean, 2);
                for (std::size_t shape = 0; shape < shapes_at_once; ++shape) {
                    products.at(shape) +=
                        seen[tap] * shapes[tap * shapes_at_once + shape];
                }
            }
            const double best = *std::max_element(products.begin(), products.end());
            CPPUNIT_ASSERT_DOUBLES_EQUAL(best * best / spread, likeness[start], 0.005);
        }
    }
}

GCD_TEST(a_peak_is_the_first_of_equal_values_above_the_least)
{
    std::mt19937 source(1);
    std::vector<float> values(starts + 2);
    std::generate(values.begin(), values.end(), [&] { return source() % 5; });
    for (const std::string& name : available_kernels()) {
        std::vector<std::uint64_t> peaks(words_for(starts), ~0ULL);
        radio::radio_kernels_of(name).pulse.mark_peaks(
            peaks.data(), values.data(), starts, 2);
        for (std::size_t at = 0; at < starts; ++at) {
            const float* const middle = &values[at + 1];
            CPPUNIT_ASSERT_EQUAL(*middle > 2 &&
                                     std::max_element(middle - 1, middle + 2) == middle,
                                 get_bit(peaks.data(), at));
        }
    }
}

} // namespace
} // namespace gr::gcd::testing
