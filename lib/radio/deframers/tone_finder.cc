// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/tone_finder.h"

#include "radio/deframers/recent_frames.h"
#include "radio/deframers/symbol_deframer.h"
#include "radio/demodulation/fsk_front_end.h"

#include <deque>

namespace gr::gcd::radio {
namespace {

class tone_finder : public piecewise<float, found_frames>
{
public:
    tone_finder(const fsk_format& audio,
                const hdlc_format& framing,
                const repair_options& repair)
        : d_recent(audio.sample_rate / audio.baud)
    {
        d_chains.push_back({ std::make_unique<fsk_front_end>(
                                 audio.sample_rate, audio.baud, audio.mark, audio.space),
                             { framing, repair } });
        d_chains.push_back({ make_tone_front_end(audio), { framing, repair } });
    }

private:
    struct chain {
        symbol_source<float>::uptr front_end;
        symbol_deframer deframer;
    };

    void take(const std::vector<float>& piece, found_frames& out) override
    {
        for (chain& each : d_chains) {
            fsk_symbols symbols;
            each.front_end->feed(piece.data(), piece.size(), symbols);
            deframe(each, symbols, out);
        }
    }

    void end(found_frames& out) override
    {
        for (chain& each : d_chains) {
            fsk_symbols symbols;
            each.front_end->finish(symbols);
            deframe(each, symbols, out);
        }
    }

    void deframe(chain& source, const fsk_symbols& symbols, found_frames& out)
    {
        for (found_frame& frame : source.deframer.feed(symbols)) {
            if (d_recent.admit(frame)) {
                frame.frequency.reset(); // audio does not tell it
                out.push_back(std::move(frame));
            }
        }
    }

    std::deque<chain> d_chains;
    recent_frames d_recent;
};

} // namespace

frame_finder<float>::uptr make_tone_finder(const fsk_format& audio,
                                           const hdlc_format& framing,
                                           const repair_options& repair)
{
    return std::make_unique<tone_finder>(audio, framing, repair);
}

} // namespace gr::gcd::radio
