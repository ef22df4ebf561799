// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/steady_stretch.h"

#include "core/simulation/departure_sum.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

namespace gr::gcd {
namespace {

//! The logarithm of a symbol's size: the upper half of its float, in which an octave is
//! 128. It is off by 0.09 octaves at most.
using log_size = std::int16_t;
constexpr int octave = 128;
constexpr log_size silent = 0x7f80; //!< and above

//! Symbols are summed in runs of so many, and a silent run ends a stretch.
constexpr std::size_t run_length = 16;
//! The median of so many symbols is the level from which a step departs.
constexpr std::size_t reference_symbols = 96;
// For each symbol, in Page's test. A pulse needs over 32 symbols to count as a step.
constexpr int largest_departure = 3 * octave / 2;
constexpr int step_allowance = octave / 2;
constexpr int step_threshold = 32 * octave;

bool is_heard(log_size size) { return size < silent; }

template <std::size_t Axes>
std::vector<log_size> log_sizes(const float* values, std::size_t count)
{
    std::vector<log_size> sizes(round_up(count, run_length), silent);
    for (std::size_t at = 0; at < count; ++at) {
        std::int32_t largest = 0;
        for (std::size_t axis = 0; axis < Axes; ++axis) {
            std::int32_t bits = 0;
            std::memcpy(&bits, values + at * Axes + axis, sizeof bits);
            largest = std::max(largest, bits & 0x7fffffff);
        }
        sizes[at] = static_cast<log_size>(largest >> 16);
    }
    return sizes;
}

//! Of the first symbols that are heard, of which there must be one.
int median_size(const log_size* first, const log_size* end)
{
    std::vector<log_size> heard;
    heard.reserve(reference_symbols);
    for (; first != end && heard.size() < reference_symbols; ++first) {
        if (is_heard(*first)) {
            heard.push_back(*first);
        }
    }
    log_size* const middle = heard.data() + heard.size() / 2;
    std::nth_element(heard.data(), middle, heard.data() + heard.size());
    return *middle;
}

int departure_of(log_size size, int level)
{
    const int departure =
        std::min(std::max(size - level, -largest_departure), largest_departure);
    return is_heard(size) ? departure : 0;
}

//! The place, up to \p end, that best parts the sizes at one level from those at another.
std::size_t place_of_step(const log_size* sizes, std::size_t end, int before, int after)
{
    std::size_t place = end;
    int sum = 0;
    int best = 0;
    for (std::size_t at = end; at-- > 0;) {
        sum += departure_of(sizes[at], (before + after) / 2) * (after > before ? 1 : -1);
        if (sum > best) {
            best = sum;
            place = at;
        }
    }
    return place;
}

} // namespace

std::size_t steady_symbols(const float* values, std::size_t count, std::size_t axes)
{
    const std::vector<log_size> all =
        (axes == 1 ? log_sizes<1> : log_sizes<2>)(values, count);
    const log_size* const sizes = all.data();
    if (!is_heard(sizes[0])) {
        return std::find_if(sizes, sizes + count, is_heard) - sizes;
    }
    const int level = median_size(sizes, sizes + count);
    departure_sum departures(step_allowance * run_length, step_threshold);
    for (std::size_t first = 0; first < count; first += run_length) {
        const std::size_t end = first + run_length;
        if (std::none_of(sizes + first, sizes + end, is_heard)) {
            while (!is_heard(sizes[first - 1])) {
                --first;
            }
            return first;
        }
        int sum = 0;
        for (std::size_t at = first; at < end; ++at) {
            sum += departure_of(sizes[at], level);
        }
        if (departures.add(static_cast<float>(sum), first / run_length)) {
            const int after =
                median_size(sizes + departures.start() * run_length, sizes + end);
            const std::size_t place = place_of_step(sizes, end, level, after);
            return std::min(place > 0 ? place : end, count);
        }
    }
    return count;
}

} // namespace gr::gcd
