// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/detector_chain.h"

#include "radio/demodulation/band_watch.h"
#include "radio/demodulation/burst_canceller.h"

namespace gr::gcd::radio {
namespace {

//! In symbols, to each side: AIS bursts of one slot start within 12 of each other, and a
//! detector must see some of the background.
constexpr double excerpt_margin = 48;
//! In symbols. A longer burst is not subtracted: AIS's longest takes five slots of 256.
constexpr std::size_t longest_subtracted = 1400;
//! In symbols: how long after a frame its last symbol may come out of the detector.
constexpr double longest_delay = 1000;
//! In multiples of the baud rate: the least bandwidth that is allowed for the signal,
//! whatever the format says. It is the main lobe of MSK.
constexpr double least_signal_width = 1.5;

fsk_format channel_of(const fm_format& format, const fm_format::channel& channel)
{
    const double width =
        2 * channel.range + std::max(format.bandwidth, least_signal_width * format.baud);
    return { std::max(width, 2 * format.baud),
             format.baud,
             channel.range,
             format.mark,
             format.space };
}

} // namespace

detector_chain::detector_chain(const fm_format& format, const fm_format::channel& channel)
    : d_channel(channel_of(format, channel)),
      d_samples_per_value(format.sample_rate / d_channel.sample_rate),
      d_history_length(static_cast<stream_position>((longest_subtracted + longest_delay) *
                                                    d_channel.sample_rate / format.baud)),
      d_tuner(format.sample_rate,
              d_channel.sample_rate,
              std::min(d_channel.sample_rate, format.sample_rate),
              channel.center),
      d_front_end(make_iq_front_end(d_channel)),
      d_deframer(format.framing, format.repair),
      d_deframer_beneath(format.framing, format.repair)
{
    if (format.mark != 0) {
        d_retry.emplace(format, d_channel.sample_rate);
    }
}

void detector_chain::feed(const sample* in, std::size_t count, found_frames& out)
{
    receive(d_tuner.feed(in, count), false, out);
}

void detector_chain::finish(found_frames& out) { receive(d_tuner.finish(), true, out); }

void detector_chain::receive(const samples& channel, bool has_ended, found_frames& out)
{
    d_history.keep_latest(d_history_length);
    d_history.append(channel.data(), channel.size());
    fsk_symbols symbols;
    d_front_end->feed(channel.data(), channel.size(), symbols);
    if (has_ended) {
        d_front_end->finish(symbols);
    }

    const auto output = [&](const found_frames& frames) {
        for (const found_frame& each : frames) {
            out.push_back(each);
            out.back().start *= d_samples_per_value;
            out.back().frequency = each.frequency.value_or(0) + d_tuner.tuning();
        }
    };
    const found_frames frames = d_deframer.feed(symbols);
    for (const found_frame& frame : frames) {
        output({ frame });
        output(beneath(d_deframer.burst_of(frame)));
    }
    if (d_retry) {
        output(d_retry->feed(channel, symbols, frames, has_ended));
    }
}

found_frames detector_chain::beneath(fsk_symbols burst)
{
    if (burst.size() < 2 * excerpt_margin || burst.size() > longest_subtracted) {
        return {};
    }
    const double margin = excerpt_margin * d_channel.sample_rate / d_channel.baud;
    const auto held_at = [&](double time) {
        return d_history.clamp(static_cast<stream_position>(time));
    };
    const stream_position first = held_at(burst.front().time - margin);
    samples excerpt(d_history.data(first),
                    d_history.data(held_at(burst.back().time + margin)));
    const auto start = static_cast<double>(first);
    for (fsk_symbol& each : burst) {
        each.time -= start;
    }
    if (burst.front().time < 0) {
        return {};
    }
    cancel_burst(excerpt, d_channel.sample_rate, burst);
    // The margins hold the neighbouring bursts, which need no second look.
    const auto from = static_cast<std::size_t>(burst.front().time);
    const auto to = std::min(static_cast<std::size_t>(burst.back().time), excerpt.size());
    if (from >= to || !holds_a_signal(&excerpt[from],
                                      to - from,
                                      d_channel.sample_rate / d_channel.baud,
                                      d_channel.max_offset / d_channel.baud)) {
        return {};
    }

    fsk_symbols symbols;
    const symbol_source<sample>::uptr front_end = make_iq_front_end(d_channel);
    front_end->feed(excerpt.data(), excerpt.size(), symbols);
    front_end->finish(symbols);
    for (fsk_symbol& each : symbols) {
        each.time += start;
    }
    return d_deframer_beneath.feed(symbols);
}

} // namespace gr::gcd::radio
