// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/layout_watch.h"

#include "radio/dsp/median.h"

#include <cmath>

namespace gr::gcd::radio {
namespace {

//! As a share of the median magnitude: the least of a clear bit. 48 values of noise all
//! exceed it about once in 100000.
constexpr float least_clear_level = 0.4F;
//! In random bits, the words with one error take off this many times what the exact ones
//! add. The score then reaches the second figure about once in 100000 exact words.
constexpr double weight_against_chance = 8;
constexpr double convincing_score = 6;

bool are_clear(const float* soft, std::size_t count)
{
    std::vector<float> sizes(count);
    std::transform(
        soft, soft + count, sizes.begin(), [](float x) { return std::abs(x); });
    return *std::min_element(sizes.begin(), sizes.end()) >
           least_clear_level * median(sizes);
}

} // namespace

layout_watch::layout_watch(std::size_t sync_length, std::size_t longest_packet)
    : d_sync_length(sync_length),
      d_longest_packet(static_cast<stream_position>(longest_packet))
{
}

void layout_watch::add_word(const float* soft, bool is_exact, stream_position now)
{
    if (d_is_over || d_due || !are_clear(soft, d_sync_length + bits_after)) {
        return;
    }
    const double against = weight_against_chance / static_cast<double>(d_sync_length);
    d_score = std::max(d_score + (is_exact ? 1 : -against), 0.);
    if (d_score >= convincing_score) {
        d_due = now + d_longest_packet;
    }
}

bool layout_watch::has_news(stream_position now)
{
    const bool is_news = !d_is_over && d_due && now >= *d_due;
    d_is_over = d_is_over || is_news;
    return is_news;
}

} // namespace gr::gcd::radio
