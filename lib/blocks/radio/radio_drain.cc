// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/link_blocks.h>

#include "blocks/coding/queueing_block.h"
#include "core/support/errors.h"

#include <gnuradio/io_signature.h>

#include <chrono>
#include <cmath>
#include <thread>

namespace gr::gcd {
namespace {

// All in seconds of signal.
constexpr double settling_time = 0.05; //!< of silence before the input
//! Of silence in a pause. It fills a driver's buffer, of which HackRF's holds up to 0.13.
constexpr double flush_time = 0.15;
//! How far writing runs ahead of the air. More would ride out a longer stall, but delay
//! all.
constexpr double lead_time = 0.4;
//! Of silence at the end, beyond the lead, for a driver that started late.
constexpr double margin = 0.4;
//! Input that breaks off amid a signal is more likely late than pausing, for this long.
constexpr double patience = 0.05;

//! A radio's clock may be so much faster than ours, and must not catch up amid a signal.
constexpr double clock_error = 200e-6;
constexpr std::chrono::milliseconds between_polls{ 2 };

//! No driver tells what its queue holds, so that is reckoned from the clock.
class radio_drain_impl : public radio_drain, public queueing_block
{
public:
    explicit radio_drain_impl(double rate)
        : gr::block("radio_drain",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_rate(rate)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int advance(const buffers& io) override
    {
        auto* const out = static_cast<gr_complex*>(io.out);
        if (input_just_ended()) {
            d_run.silence_due = lead_time + drift() + margin;
            d_run.has_ended = true;
        }
        const bool has_input = io.available > 0 && d_run.written >= settling_time;
        if (!(has_input ? ahead() < lead_time + drift() : needs_silence())) {
            std::this_thread::sleep_for(between_polls);
            return 0;
        }
        const int count = has_input ? std::min(io.room, io.available) : io.room;
        if (has_input) {
            std::copy_n(static_cast<const gr_complex*>(io.in[0]), count, out);
            consume_each(count);
            d_run.silence_due = flush_time;
        } else {
            std::fill_n(out, count, 0);
            d_run.silence_due -= count / d_rate;
        }
        d_run.is_amid_signal = out[count - 1] != gr_complex();
        account_for(count / d_rate);
        return count;
    }

private:
    using clock = std::chrono::steady_clock;

    struct run_state {
        double written = 0;
        double ahead = 0; //!< as it was at the last write
        double silence_due = 0;
        bool is_amid_signal = false;
        bool has_ended = false;
        clock::time_point written_at = clock::now();
        clock::time_point dry_at = clock::now(); //!< when writing was last not ahead
    };

    static double seconds_since(clock::time_point then)
    {
        return std::chrono::duration<double>(clock::now() - then).count();
    }

    void forget_last_run() override { d_run = {}; }
    bool has_backlog() const override { return d_run.silence_due > 0; }

    bool needs_silence() const
    {
        if (d_run.is_amid_signal && !d_run.has_ended &&
            seconds_since(d_run.written_at) < patience) {
            return false;
        }
        // In a pause, silence that came sooner would only keep the next burst waiting.
        return ahead() < (d_run.has_ended ? lead_time : flush_time) + drift();
    }

    double ahead() const
    {
        return std::max(d_run.ahead - seconds_since(d_run.written_at), 0.0);
    }

    double drift() const
    {
        return ahead() > 0 ? clock_error * seconds_since(d_run.dry_at) : 0;
    }

    void account_for(double seconds)
    {
        d_run.ahead = ahead();
        d_run.written_at = clock::now();
        if (d_run.ahead == 0) {
            d_run.dry_at = d_run.written_at;
        }
        d_run.ahead += seconds;
        d_run.written += seconds;
    }

    const double d_rate;
    run_state d_run;
};

} // namespace

radio_drain::sptr radio_drain::make(double sample_rate)
{
    if (!std::isfinite(sample_rate) || sample_rate <= 0) {
        refuse("the rate is {} but must be above 0", sample_rate);
    }
    return gnuradio::make_block_sptr<radio_drain_impl>(sample_rate);
}

} // namespace gr::gcd
