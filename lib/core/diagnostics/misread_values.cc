// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/diagnostics/misread_values.h"

#include "core/kernels/kernel_set.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <string_view>

namespace gr::gcd {
namespace {

using values = std::vector<float>;

//! Fewer values than this can fall into a pattern by chance.
constexpr std::size_t telling_size = 24;

template <typename Holds>
std::size_t count_of(const values& sample, Holds holds)
{
    return std::count_if(sample.begin(), sample.end(), holds);
}

//! How many values hold, among those whose index is \p phase modulo \p period.
template <typename Holds>
std::size_t
count_at(const values& sample, std::size_t phase, std::size_t period, Holds holds)
{
    std::size_t count = 0;
    for (std::size_t at = phase; at < sample.size() / period * period; at += period) {
        count += static_cast<std::size_t>(holds(sample[at]));
    }
    return count;
}

//! Whether a value's magnitude lies strictly between the two.
auto between(float low, float high)
{
    return [=](float value) { return std::fabs(value) > low && std::fabs(value) < high; };
}

std::string_view bytes_of(const values& sample)
{
    return { reinterpret_cast<const char*>(sample.data()),
             sample.size() * sizeof(float) };
}

bool is_printed_numbers(std::string_view bytes)
{
    return bytes.find_first_not_of("0123456789+-.eE,;[] \t\r\n") ==
               std::string_view::npos &&
           (bytes.find_first_of(",; \t\n") != std::string_view::npos ||
            (bytes.find_first_not_of("01") == std::string_view::npos &&
             bytes.find_first_not_of(bytes[0]) != std::string_view::npos));
}

bool is_small_integer(float value)
{
    return std::fabs(value) <= 128 && value == std::floor(value);
}

bool is_text(const values& sample)
{
    if (is_printed_numbers(bytes_of(sample))) {
        return true;
    }
    // Or each character was read as an int8.
    const auto is_ascii = [](float value) {
        return value > 0 && value < 128 && is_small_integer(value);
    };
    const auto is_digit = [](float value) { return value >= '0' && value <= '9'; };
    return sample.size() >= telling_size && count_of(sample, is_ascii) == sample.size() &&
           is_printed_numbers(std::string(sample.begin(), sample.end())) &&
           count_of(sample, is_digit) > sample.size() / 3;
}

bool is_bits_as_floats(const values& sample)
{
    const std::string_view bytes = bytes_of(sample);
    return bytes.find('\1') != std::string_view::npos &&
           bytes.find_first_not_of(std::string_view("\0\1", 2)) == std::string_view::npos;
}

//! The upper half of a double from 0.001 to 1000 reads as a float from 0.5 to 4.5.
bool is_doubles(const values& sample)
{
    const auto is_one = [](float value) { return std::fabs(value) == 1.875F; };
    const std::size_t pairs = sample.size() / 2;
    for (std::size_t upper = 0; upper < 2 && sample.size() >= telling_size; ++upper) {
        const auto lower_halves = [&](float low, float high) {
            return count_at(sample, 1 - upper, 2, between(low, high));
        };
        // Zeros there may be punctured bits, but then the others are not 1.875.
        const bool has_wild_half =
            lower_halves(1e6F, HUGE_VALF) > 0 && lower_halves(0, 1e-6F) > 0;
        if (count_at(sample, upper, 2, between(0.5F, 4.5F)) > 0.9 * pairs &&
            lower_halves(1e-6F, 1e6F) < 0.5 * pairs &&
            (has_wild_half || count_at(sample, upper, 2, is_one) > pairs / 16)) {
            return true;
        }
    }
    return false;
}

//! Random bytes make floats of every size, and small integers only of the extreme ones.
bool is_other_bytes(const values& sample)
{
    const std::size_t tiny = count_of(sample, between(0, 1e-15F));
    const std::size_t huge = count_of(sample, between(1e15F, HUGE_VALF));
    return std::min(tiny, huge) >= std::max<std::size_t>(sample.size() / 16, 2);
}

//! Every fourth byte of floats is a sign and an exponent near that of 1.
bool is_floats_as_int8(const values& sample)
{
    if (sample.size() < 2 * telling_size ||
        !std::all_of(sample.begin(), sample.end(), is_small_integer)) {
        return false;
    }
    const auto is_exponent = [](float value) {
        const int exponent = static_cast<int>(value) & 0x7f;
        return exponent >= 0x3a && exponent <= 0x43;
    };
    const std::size_t floats = sample.size() / 4;
    for (std::size_t phase = 0; phase < 4; ++phase) {
        if (count_at(sample, phase, 4, is_exponent) > 0.95 * floats &&
            count_of(sample, is_exponent) < 1.5 * floats) {
            return true;
        }
    }
    return false;
}

//! Bytes of 0 and 1, unpacked again, leave seven of every eight bits the same.
bool is_bits_unpacked_twice(const values& sample)
{
    const std::size_t bytes = sample.size() / 8;
    for (const float one : { 1.0F, -1.0F }) {
        const auto is_one = [=](float value) { return value == one; };
        const std::size_t ones = count_of(sample, is_one);
        const std::size_t others = std::count(sample.begin(), sample.end(), -one);
        if (ones < 8 || ones + 4 > bytes || ones + others < sample.size()) {
            continue;
        }
        for (std::size_t phase = 0; phase < 8; ++phase) {
            if (count_at(sample, phase, 8, is_one) + 1 >= ones) {
                return true;
            }
        }
    }
    return false;
}

//! In an unsigned type -1 is the largest value, while +1 stays what it is.
bool is_wrapped(const values& sample)
{
    const two_levels levels(sample);
    const float ratio = levels.high / levels.low;
    constexpr std::array<float, 4> largest{ 0xffp0F, 0xffffp0F, 0x1p32F, 0x1p64F };
    const auto is_low = [&](float value) { return value < levels.threshold(); };
    const std::size_t near_one = count_of(
        sample, [&](float value) { return value > 0 && value < 2 * levels.low; });
    // With noise on top, the levels must also change as data does, and not as fades do.
    std::size_t changes = 0;
    for (std::size_t at = 1; at < sample.size(); ++at) {
        changes += static_cast<std::size_t>(is_low(sample[at]) != is_low(sample[at - 1]));
    }
    const bool is_noisy_data = changes >= telling_size && 3 * changes > sample.size() &&
                               4 * near_one > 3 * count_of(sample, is_low);
    const bool is_exact = std::all_of(sample.begin(), sample.end(), [&](float value) {
        return value == levels.low || value == levels.high;
    });
    const float tolerance = is_exact ? 1e-3F : 0.25F; // of the levels' ratio
    return (is_exact || is_noisy_data) &&
           std::any_of(largest.begin(), largest.end(), [=](float wrapped) {
               return std::fabs(ratio / wrapped - 1) < tolerance;
           });
}

} // namespace

two_levels::two_levels(const values& sample)
{
    values usable;
    for (const float value : sample) {
        if (!(std::fabs(value) >= certainty / 1e5F)) {
            usable.push_back(std::isnan(value) ? 0 : value);
        }
    }
    if (usable.empty()) {
        return;
    }
    low = *std::min_element(usable.begin(), usable.end());
    high = *std::max_element(usable.begin(), usable.end());
    for (int round = 0; round < 3; ++round) {
        std::array<double, 2> sums{};
        std::array<double, 2> counts{};
        for (const float value : usable) {
            const auto group = static_cast<std::size_t>(value > threshold());
            sums.at(group) += value;
            ++counts.at(group);
        }
        if (counts[0] == 0 || counts[1] == 0) {
            return;
        }
        low = static_cast<float>(sums[0] / counts[0]);
        high = static_cast<float>(sums[1] / counts[1]);
    }
}

bool two_levels::is_one_sided(const values& sample) const
{
    const float far = low + high > 0 ? high : low;
    const std::size_t opposite =
        count_of(sample, [=](float value) { return value / far < -0.5F; });
    return low < high && std::fabs(low + high) > 0.5F * (high - low) &&
           8 * opposite <=
               count_of(sample, [=](float value) { return value / far > 0.5F; });
}

std::optional<std::string> wrong_type_of(const values& sample)
{
    if (is_bits_as_floats(sample)) {
        return "the input looks like bits, one per byte, read as floats; set the input "
               "format to bits";
    }
    if (is_text(sample)) {
        return "the input looks like numbers written as text; convert it to float32, or "
               "give it to gr_gcd decode as --input-format text";
    }
    if (is_doubles(sample)) {
        return "the input looks like float64 read as float32; convert it to float32, or "
               "give it to gr_gcd decode as --input-format float64";
    }
    if (is_other_bytes(sample)) {
        return "the input looks like bytes or integers read as floats; set the input "
               "format to int8 or packed, or convert it to float32";
    }
    if (is_floats_as_int8(sample)) {
        return "the input looks like float32 read as int8; set the input format to float";
    }
    if (is_bits_unpacked_twice(sample)) {
        return "the input looks like bits, one per byte, read as packed bytes; set the "
               "input format to bits";
    }
    if (is_wrapped(sample)) {
        return "the soft values look like +1 and a -1 that wrapped around in an unsigned "
               "type, as uint8 makes it 255; compute them as 2.0 * bits - 1, or pass the "
               "bits with input=\"bits\"";
    }
    return std::nullopt;
}

} // namespace gr::gcd
