// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/symbol_deframer.h"

#include "radio/dsp/median.h"

#include <array>

namespace gr::gcd::radio {
namespace {

//! In symbols. AIS has a ramp, a training sequence and a flag of 40 before a frame.
constexpr stream_position longest_preamble = 64;

//! An upper bound on a frame's bits. FCS and flags add 4 bytes, and stuffing makes at
//! most 9.6 bits of each byte.
stream_position most_symbols_for(std::size_t bytes)
{
    return 10 * static_cast<stream_position>(bytes + 4);
}

} // namespace

symbol_deframer::symbol_deframer(const hdlc_format& format, const repair_options& options)
    : d_deframer(make_hdlc_finder(format, options)),
      d_most_symbols(most_symbols_for(format.length_max) + longest_preamble)
{
}

found_frames symbol_deframer::feed(const fsk_symbols& symbols)
{
    d_symbols.keep_latest(d_most_symbols);
    d_symbols.append(symbols.data(), symbols.size());
    std::vector<float> soft(symbols.size());
    std::transform(symbols.begin(),
                   symbols.end(),
                   soft.begin(),
                   [](const fsk_symbol& each) { return each.soft; });
    found_frames frames;
    d_deframer->feed(soft.data(), soft.size(), frames);
    for (found_frame& frame : frames) {
        describe(frame);
    }
    return frames;
}

void symbol_deframer::describe(found_frame& frame) const
{
    const fsk_symbol* const symbols =
        &d_symbols[static_cast<stream_position>(frame.start)];
    std::array<double, 2> sums{};
    std::array<double, 2> counts{};
    std::vector<float> bauds;
    for (std::size_t at = 0; at < 8 * frame.bytes.size(); ++at) {
        const fsk_symbol& each = symbols[at];
        sums.at(each.soft > 0 ? 1 : 0) += each.frequency;
        counts.at(each.soft > 0 ? 1 : 0) += 1;
        if (each.baud > 0) {
            bauds.push_back(each.baud);
        }
    }
    // Midway between the two levels, as a frame need not hold as many of each.
    const int levels_seen = counts[0] > 0 && counts[1] > 0 ? 2 : 1;
    frame.frequency =
        (sums[0] / std::max(counts[0], 1.) + sums[1] / std::max(counts[1], 1.)) /
        levels_seen;
    if (!bauds.empty()) {
        frame.baud = median(bauds);
    }
    frame.start = symbols[0].time;
}

fsk_symbols symbol_deframer::burst_of(const found_frame& frame) const
{
    const fsk_symbol* const oldest = d_symbols.data(d_symbols.first());
    const fsk_symbol* const past_latest = d_symbols.data(d_symbols.end());
    const fsk_symbol* const start =
        std::partition_point(oldest, past_latest, [&](const fsk_symbol& each) {
            return each.time < frame.start;
        });

    const fsk_symbol* first = start;
    while (first != oldest && first[-1].index > 0 && start - first < longest_preamble) {
        --first;
    }
    const fsk_symbol* end = start;
    const stream_position longest =
        most_symbols_for(frame.bytes.size()) + longest_preamble;
    while (end != past_latest && end->index > 0 && end - start < longest) {
        ++end;
    }
    return { first, end };
}

} // namespace gr::gcd::radio
