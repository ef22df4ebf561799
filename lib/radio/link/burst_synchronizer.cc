// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/burst_synchronizer.h"

#include <algorithm>

namespace gr::gcd::radio {
namespace {

//! Samples of this power or more count as 0, since they would overflow a spectrum.
constexpr float largest_power = 1e16F;
constexpr stream_position hop = tone_canceller::hop;
//! In samples. Matches closer than this are of one preamble.
constexpr stream_position same_burst = 8 * burst_format::step;
//! In samples. It bounds the size of the preamble finder's buffers.
constexpr stream_position most_searched_at_once = 8192;
//! The time constant of power(), in hops: 16384 samples.
constexpr float power_memory = 256;

} // namespace

burst_synchronizer::burst_synchronizer(const burst_format& format)
    : d_finder(format),
      d_sampler(format),
      d_before(static_cast<stream_position>(d_sampler.samples_before())),
      d_after(static_cast<stream_position>(d_sampler.samples_after())),
      d_samples(-d_before, 0)
{
}

void burst_synchronizer::feed(const sample* in,
                              std::size_t count,
                              std::deque<received_burst>& bursts)
{
    d_samples.append(in, count);
    for (; d_cleaned + hop <= d_samples.end(); d_cleaned += hop) {
        sample* const values = &d_samples[d_cleaned];
        float energy = 0;
        for (stream_position at = 0; at < hop; ++at) {
            values[at] = power_of(values[at]) < largest_power ? values[at] : 0;
            energy += power_of(values[at]);
        }
        d_power += (energy / hop - d_power) / power_memory;
        d_canceller.clean(values);
    }
    search();
    for (; !d_begun.empty() && d_begun.front().start + d_after <= d_cleaned;
         d_begun.pop_front()) {
        received_burst& burst = bursts.emplace_back();
        burst.frequency = d_sampler.run(
            &d_samples[d_begun.front().start], d_begun.front().frequency, burst.symbols);
    }
    d_samples.forget_before((d_begun.empty() ? d_searched : d_begun.front().start) -
                            d_before);
}

void burst_synchronizer::search()
{
    // Waiting spreads the cost of each search's overlap, but must not delay a burst.
    const stream_position batch_length =
        std::min(d_after - same_burst, most_searched_at_once);
    while (d_searched + batch_length <= d_cleaned) {
        const stream_position count = std::min(
            d_cleaned - stream_position{ preamble_finder::samples_after } - d_searched,
            most_searched_at_once);
        d_found.clear();
        d_finder.search(&d_samples[d_searched], count, d_found);
        std::sort(d_found.begin(),
                  d_found.end(),
                  [](const preamble_match& a, const preamble_match& b) {
                      return a.start < b.start;
                  });
        for (preamble_match match : d_found) {
            match.start += d_searched;
            if (d_begun.empty() || match.start > d_begun.back().start + same_burst) {
                d_begun.push_back(match);
            } else if (match.power > d_begun.back().power) {
                d_begun.back() = match;
            }
        }
        d_searched += count;
    }
}

} // namespace gr::gcd::radio
