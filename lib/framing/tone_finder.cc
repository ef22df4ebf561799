// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/tone_finder.h"

#include "demodulation/fsk_front_end.h"
#include "framing/recent_frames.h"
#include "framing/symbol_deframer.h"

namespace gr::gcd::radio {
namespace {

class tone_finder : public frame_finder<float>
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

    void feed(const float* in, std::size_t count, found_frames& out) override
    {
        for (const float* const end = in + count; in != end; ++in) {
            d_piece.push_back(*in);
            if (d_piece.size() == piece_length) {
                take_piece(out);
            }
        }
    }

    void finish(found_frames& out) override
    {
        take_piece(out);
        for (chain& each : d_chains) {
            fsk_symbols symbols;
            each.front_end->finish(symbols);
            deframe(each, symbols, out);
        }
    }

private:
    //! The chains take turns, so that which is first does not depend on the calls.
    static constexpr std::size_t piece_length = 1024;

    struct chain {
        symbol_source<float>::uptr front_end;
        symbol_deframer deframer;
    };

    void take_piece(found_frames& out)
    {
        for (chain& each : d_chains) {
            fsk_symbols symbols;
            each.front_end->feed(d_piece.data(), d_piece.size(), symbols);
            deframe(each, symbols, out);
        }
        d_piece.clear();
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
    std::vector<float> d_piece;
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
