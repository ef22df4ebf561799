// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/kernels/packed_bits.h"
#include "core/kernels/selection.h"
#include "core/kernels/volk_polar.h"
#include "core/support/numbers.h"
#include "testing/checks.h"

#include <gnuradio/gcd/kernels.h>

#include <algorithm>
#include <numeric>

// Every kernel of every set against its definition. Buffers end exactly where their data
// do, so that AddressSanitizer sees any overrun, and start off any register boundary.
namespace gr::gcd::testing {
namespace {

template <typename Check>
void for_each_set_and_length(Check check)
{
    std::mt19937 source(1);
    for (const std::string& name : available_kernels()) {
        for (std::size_t length = 0; length <= 67; ++length) {
            for (std::size_t skew = 1; skew <= 3; ++skew) {
                check(kernels_named(name), length, skew, source);
            }
        }
    }
}

std::vector<float> random_floats(std::size_t count, std::mt19937& source)
{
    std::normal_distribution<float> value(1, 3);
    std::vector<float> values(count);
    std::generate(values.begin(), values.end(), [&] { return value(source); });
    return values;
}

GCD_TEST(f_g_and_combine_follow_the_paper)
{
    for_each_set_and_length([](const kernel_set& /*set*/,
                               std::size_t length,
                               std::size_t skew,
                               std::mt19937& source) {
        const std::vector<float> a = random_floats(skew + length, source);
        const std::vector<float> b = random_floats(skew + length, source);
        std::vector<float> signs = random_floats(skew + length, source);
        for (float& sign : signs) {
            sign = std::copysign(1.0F, sign - 1);
        }
        std::vector<float> f(a.size());
        std::vector<float> g(a.size());
        std::vector<float> combined = a;
        volk_polar::f(f.data() + skew, a.data() + skew, b.data() + skew, length);
        volk_polar::g(g.data() + skew,
                      a.data() + skew,
                      b.data() + skew,
                      signs.data() + skew,
                      length);
        volk_polar::combine(
            combined.data() + skew, combined.data() + skew, signs.data() + skew, length);
        for (std::size_t i = skew; i < a.size(); ++i) {
            CPPUNIT_ASSERT(
                f[i] ==
                std::copysign(std::min(std::fabs(a[i]), std::fabs(b[i])), a[i] * b[i]));
            CPPUNIT_ASSERT(g[i] == (signs[i] < 0 ? b[i] - a[i] : b[i] + a[i]));
            CPPUNIT_ASSERT(combined[i] == (signs[i] < 0 ? -a[i] : a[i]));
        }
    });
}

GCD_TEST(split_and_soft_weight_tame_any_value)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t length,
                               std::size_t skew,
                               std::mt19937& source) {
        std::vector<float> soft = random_floats(skew + length, source);
        soft[source() % soft.size()] = NAN;
        soft[source() % soft.size()] = skew == 1 ? -HUGE_VALF : 0;
        const auto positive_means = static_cast<int>(skew % 2);
        std::vector<float> weights(round_up(length, vector_length), -1);
        std::vector<std::uint64_t> hard(words_for(length), ~0ULL);
        std::vector<std::uint64_t> erased = hard;
        set.frame->split(weights.data(),
                         hard.data(),
                         erased.data(),
                         soft.data() + skew,
                         length,
                         positive_means);

        double under_ones = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) {
            const float value =
                i < length && !std::isnan(soft[skew + i]) ? soft[skew + i] : 0;
            CPPUNIT_ASSERT(weights[i] == std::min(std::fabs(value), certainty));
            CPPUNIT_ASSERT(get_bit(erased.data(), i) == (i < length && value == 0));
            const bool tie = i < length && get_bit(&tie_pattern, i % 64);
            CPPUNIT_ASSERT(get_bit(hard.data(), i) ==
                           (value == 0 ? tie : (value > 0) == (positive_means == 1)));
            under_ones += get_bit(hard.data(), i) ? weights[i] : 0;
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            under_ones,
            set.frame->soft_weight(weights.data(), hard.data(), length),
            1e-5 * under_ones);
    });
}

GCD_TEST(uncertainty_follows_its_definition_at_any_length)
{
    std::mt19937 source(5);
    for (const std::string& name : available_kernels()) {
        for (const std::size_t length : { 1, 24, 127, 128, 2032, 2033, 9001 }) {
            for (const float scale : { 0.0F, 1.0F, 8.0F }) {
                std::vector<float> soft = random_floats(length, source);
                soft[source() % length] = scale == 1 ? NAN : 0;
                double expected = 0;
                for (float& value : soft) {
                    value *= scale;
                    expected += std::isnan(value)
                                    ? 1
                                    : std::log2(1 + std::exp(-std::fabs(value)));
                }
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    expected,
                    kernels_named(name).frame->uncertainty(soft.data(), length),
                    1e-5 + 1e-6 * expected);
            }
        }
    }
}

GCD_TEST(moments_follow_their_definitions_at_any_length)
{
    std::mt19937 source(6);
    for (const std::string& name : available_kernels()) {
        for (const std::size_t length : { 1, 24, 128, 2032, 2033, 9001 }) {
            for (const float tilt : { 0.0F, 3.0F }) {
                std::vector<float> weights = random_floats(length, source);
                weights[source() % length] = length == 24 ? certainty : 0;
                double mean = 0;
                double variance = 0;
                double log_partition = 0;
                float lightest = 1;
                for (float& weight : weights) {
                    weight = std::fabs(weight);
                    const double scaled = weight / 2;
                    const double odds = scaled < 1 ? std::exp(-tilt * scaled) : 0;
                    mean += scaled * odds / (1 + odds);
                    variance += scaled * scaled * odds / (1 + odds) / (1 + odds);
                    log_partition += std::log1p(odds);
                    lightest = weight > 0 ? std::min(lightest, weight / 2) : lightest;
                }
                weights.resize(round_up(length, vector_length));
                const weight_moments found = kernels_named(name).guess->moments(
                    weights.data(), length, tilt, 0.5F, 1);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(mean, found.mean, 1e-5 * mean);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(variance, found.variance, 1e-5 * variance);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    log_partition, found.log_partition, 1e-5 * (1 + log_partition));
                CPPUNIT_ASSERT_EQUAL(lightest, found.lightest);
            }
        }
    }
}

GCD_TEST(bytes_are_widened_and_tallied_as_their_floats)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t length,
                               std::size_t skew,
                               std::mt19937& source) {
        std::vector<std::int8_t> bytes(skew + length);
        std::generate(bytes.begin(), bytes.end(), std::ref(source));
        bytes[source() % bytes.size()] = 0;
        bytes[source() % bytes.size()] = -128;
        std::vector<float> soft(length);
        set.frame->widen(soft.data(), bytes.data() + skew, length);
        CPPUNIT_ASSERT(std::equal(soft.begin(), soft.end(), bytes.begin() + skew));
        const magnitude_tally found = set.frame->tally_bytes(bytes.data() + skew, length);
        const magnitude_tally expected = set.frame->tally(soft.data(), length, certainty);
        CPPUNIT_ASSERT(found.sum_below == expected.sum_below &&
                       found.below == expected.below);
    });
}

GCD_TEST(tally_and_quantize_follow_their_definitions)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t length,
                               std::size_t skew,
                               std::mt19937& source) {
        std::vector<float> soft = random_floats(skew + length, source);
        for (const float special : { NAN, 0.0F, -HUGE_VALF, 1e-9F, 1e6F }) {
            soft[source() % soft.size()] = special;
        }
        const float* const values = soft.data() + skew;
        std::vector<std::int16_t> llrs(length);
        const std::vector<float> signs(round_up(length, vector_length), -1);
        const magnitude_tally found = set.frame->tally(values, length, 1);
        int resolved = set.frame->quantize(llrs.data(), values, signs.data(), length, 30);

        magnitude_tally expected;
        for (std::size_t i = 0; i < length; ++i) {
            const float size = std::isnan(values[i]) ? 0 : std::fabs(values[i]);
            expected.sum_below += size < 1 ? size : 0;
            expected.below += size > 0 && size < 1 ? 1 : 0;
            expected.above += size >= 1 ? 1 : 0;
            resolved -= 30 * size > poorly_resolved ? 1 : 0;
            const float steps =
                size == 0 ? 0 : std::clamp<float>(30 * size, 1, quantized_certainty);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(values[i] > 0 ? -steps : steps, llrs[i], 0.501);
        }
        CPPUNIT_ASSERT(resolved == 0 && found.below == expected.below &&
                       found.above == expected.above);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(expected.sum_below, found.sum_below, 1e-4);
    });
}

GCD_TEST(accumulate_adds_strides_and_skips_nan)
{
    std::mt19937 source(3);
    std::vector<std::uint32_t> targets(24);
    for (std::size_t i = 0; i < targets.size(); ++i) {
        targets[i] = (i + 8) % 16;
    }
    for (const std::string& name : available_kernels()) {
        std::vector<float> soft = random_floats(targets.size(), source);
        soft[3] = NAN;
        std::vector<float> sums(16);
        std::vector<float> expected(16);
        kernels_named(name).frame->accumulate(sums.data(),
                                              soft.data(),
                                              std::vector<float>(24, -1).data(),
                                              targets.data(),
                                              targets.size());
        for (std::size_t i = 0; i < targets.size(); ++i) {
            expected[targets[i]] -= i == 3 ? 0 : soft[i];
        }
        CPPUNIT_ASSERT(sums == expected);
    }
}

GCD_TEST(bit_kernels_move_the_right_bits)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t length,
                               std::size_t skew,
                               std::mt19937& source) {
        const bytes bits = random_bits(skew + length, source);
        std::vector<std::uint64_t> words(words_for(length), ~0ULL);
        bytes unpacked = bits;
        std::fill_n(unpacked.data() + skew, length, 7);
        set.bits->pack(words.data(), bits.data() + skew, length);
        set.bits->unpack(unpacked.data() + skew, words.data(), length);
        CPPUNIT_ASSERT(unpacked == bits);

        std::vector<std::uint64_t> masks(words_for(3 * length));
        std::vector<std::uint64_t> expected(masks.size());
        for (std::size_t i = 0; i < length; ++i) {
            CPPUNIT_ASSERT(get_bit(words.data(), i) == (bits[skew + i] != 0));
            const std::size_t position = 3 * i + source() % 3;
            flip_bit(masks.data(), position);
            expected[position / 64] |= std::uint64_t{ bits[skew + i] } << (position % 64);
        }
        std::vector<std::uint64_t> spread(masks.size());
        set.bits->scatter(spread.data(), bits.data() + skew, masks.data(), length);
        CPPUNIT_ASSERT(spread == expected);
        std::fill_n(unpacked.data() + skew, length, 7);
        set.bits->gather(unpacked.data() + skew, spread.data(), masks.data(), length);
        CPPUNIT_ASSERT(unpacked == bits);
    });
}

GCD_TEST(multiply_is_a_matrix_product)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t rows,
                               std::size_t words,
                               std::mt19937& source) {
        std::vector<std::uint64_t> matrix((rows + 1) * words);
        std::generate(matrix.begin(), matrix.end(), std::mt19937_64(source()));
        const std::uint64_t* const vector = &matrix[rows * words];
        std::vector<std::uint32_t> product((rows + 31) / 32);
        set.bits->multiply(product.data(), matrix.data(), rows, vector, words);
        for (std::size_t row = 0; row < rows; ++row) {
            unsigned ones = 0;
            for (std::size_t i = 0; i < 64 * words; ++i) {
                ones += get_bit(&matrix[row * words], i) && get_bit(vector, i) ? 1 : 0;
            }
            CPPUNIT_ASSERT(((product[row / 32] >> (row % 32)) & 1U) == ones % 2);
        }
    });
}

GCD_TEST(sort_positions_is_a_stable_sort)
{
    std::mt19937 source(4);
    for (const std::string& name : available_kernels()) {
        for (std::size_t length = 0; length <= sortable_positions; ++length) {
            // Equal weights, weights a few units in the last place apart, and any.
            std::vector<float> weights =
                random_floats(round_up(length, vector_length), source);
            for (float& weight : weights) {
                weight = length % 2 == 0
                             ? std::fabs(weight)
                             : 1 + static_cast<float>(source() % 99) * 0x1p-23F;
            }
            std::vector<std::uint32_t> order(sortable_positions);
            kernels_named(name).guess->sort_positions(
                order.data(), weights.data(), length);
            std::vector<std::uint32_t> expected(length);
            std::iota(expected.begin(), expected.end(), 0);
            std::stable_sort(
                expected.begin(), expected.end(), [&](std::uint32_t a, std::uint32_t b) {
                    return weights[a] < weights[b];
                });
            order.resize(length);
            CPPUNIT_ASSERT(order == expected);
        }
    }
}

GCD_TEST(lanes_score_every_subset)
{
    for_each_set_and_length([](const kernel_set& set,
                               std::size_t checks,
                               std::size_t skew,
                               std::mt19937& source) {
        const std::size_t bits = 2 * skew - checks % 3;
        const std::size_t words = (checks + 31) / 32;
        const std::size_t n = bits + checks;
        std::vector<float> weights(n);
        std::generate(weights.begin(), weights.end(), [&] {
            return static_cast<float>(source() % 99);
        });
        std::vector<std::uint32_t> positions(n);
        std::iota(positions.begin(), positions.end(), 0);
        std::vector<std::uint32_t> columns(words * n);
        std::vector<std::uint32_t> syndrome(words);
        std::generate(columns.begin(), columns.end(), source);
        std::generate(syndrome.begin(), syndrome.end(), source);

        const std::size_t count = std::max(vector_length, std::size_t{ 1 } << bits);
        std::vector<float> lane_weights(count);
        std::vector<std::uint32_t> lane_syndromes(words * count);
        std::vector<float> tables(vector_length * ((checks + 3) / 4));
        std::vector<float> scores(count);
        const guess_lanes lanes{
            count, checks, lane_weights.data(), lane_syndromes.data(), tables.data()
        };
        set.guess->fill_lanes(lanes,
                              weights.data(),
                              columns.data(),
                              n,
                              positions.data(),
                              bits,
                              positions.data() + bits);
        CPPUNIT_ASSERT(
            set.guess->score(scores.data(), lanes, 5, syndrome.data(), HUGE_VALF));

        for (std::size_t lane = 0; lane < count; ++lane) {
            float expected = lane >> bits == 0 ? 5 : HUGE_VALF;
            std::vector<std::uint32_t> sum = syndrome;
            for (std::size_t bit = 0; bit < bits; ++bit) {
                expected += (lane >> bit) % 2 == 1 ? weights[bit] : 0;
                for (std::size_t word = 0; word < words; ++word) {
                    sum[word] ^= (lane >> bit) % 2 * columns[word * n + bit];
                }
            }
            for (std::size_t row = 0; row < checks; ++row) {
                expected +=
                    (sum[row / 32] >> (row % 32)) % 2 == 1 ? weights[bits + row] : 0;
            }
            CPPUNIT_ASSERT(scores[lane] == expected);
        }
        const std::size_t lightest =
            std::min_element(scores.begin(), scores.end()) - scores.begin();
        CPPUNIT_ASSERT(set.guess->lightest(scores.data(), count) == lightest);
        double mass = 0;
        for (const float score : scores) {
            mass += std::exp(scores[lightest] - score);
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            mass, set.guess->mass(scores.data(), count, scores[lightest]), 1e-5 * mass);
        CPPUNIT_ASSERT(!set.guess->score(
            scores.data(), lanes, 5, syndrome.data(), scores[lightest]));
    });
}

GCD_TEST(find_and_count_below_see_every_lane)
{
    std::mt19937 source(6);
    std::vector<std::uint32_t> values(48);
    std::iota(values.begin(), values.end(), 100);
    const std::vector<float> weights = random_floats(48, source);
    for (const std::string& name : available_kernels()) {
        const guess_kernels& kernels = *kernels_named(name).guess;
        for (std::uint32_t at = 0; at < 48; ++at) {
            const std::size_t below =
                std::count_if(weights.begin(), weights.end(), [&](float weight) {
                    return weight < weights[at];
                });
            CPPUNIT_ASSERT(kernels.count_below(weights.data(), 48, weights[at]) == below);
            CPPUNIT_ASSERT(kernels.find(values.data(), 48, 100 + at) == at);
        }
        CPPUNIT_ASSERT(kernels.find(values.data(), 48, 7) == 48);
    }
}

GCD_TEST(sum_columns_adds_those_under_the_ones)
{
    std::mt19937_64 source(7);
    constexpr std::size_t stride = 80;
    std::vector<std::uint32_t> columns(2 * stride);
    std::generate(columns.begin(), columns.end(), std::ref(source));
    const std::array<std::uint64_t, 2> pattern{ source(), source() % (1U << 16) };
    std::array<std::uint32_t, 2> expected{};
    for_each_one(pattern.data(), 2, [&](std::size_t position) {
        expected = { expected[0] ^ columns[position],
                     expected[1] ^ columns[stride + position] };
    });
    for (const std::string& name : available_kernels()) {
        std::array<std::uint32_t, 2> found{};
        kernels_named(name).guess->sum_columns(
            found.data(), columns.data(), 2, stride, pattern.data());
        CPPUNIT_ASSERT(found == expected);
    }
}

GCD_TEST(pivot_adds_its_row_to_the_others)
{
    std::mt19937 source(5);
    constexpr std::size_t stride = 48;
    for (const std::string& name : available_kernels()) {
        for (std::size_t row = 0; row < 96; ++row) {
            std::vector<std::uint32_t> before(3 * stride);
            std::generate(before.begin(), before.end(), std::mt19937(source()));
            const std::size_t position = row / 2;
            before[row / 32 * stride + position] |= 1U << (row % 32);
            std::vector<std::uint32_t> after = before;
            kernels_named(name).guess->pivot(after.data(), 3, stride, position, row);

            const auto entry = [](const std::vector<std::uint32_t>& matrix,
                                  std::size_t r,
                                  std::size_t c) {
                return (matrix[r / 32 * stride + c] >> (r % 32)) & 1U;
            };
            for (std::size_t cell = 0; cell < 96 * stride; ++cell) {
                const std::size_t r = cell / stride;
                const std::size_t c = cell % stride;
                const unsigned added =
                    r == row ? 0 : entry(before, r, position) & entry(before, row, c);
                CPPUNIT_ASSERT(entry(after, r, c) == (entry(before, r, c) ^ added));
            }
        }
    }
}

GCD_TEST(an_unknown_set_is_refused)
{
    assert_refused("'mmx' is not a kernel set of this CPU; choose from",
                   [] { kernels_named("mmx"); });
}

} // namespace
} // namespace gr::gcd::testing
