// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/link_blocks.h>

#include "blocks/coding/queueing_block.h"
#include "core/support/errors.h"

#include <gnuradio/io_signature.h>

#include <chrono>
#include <cmath>
#include <optional>
#include <thread>

namespace gr::gcd {
namespace {

// All in seconds of signal.
constexpr double settling_time = 0.05; //!< of silence before the input
constexpr double margin = 0.4;         //!< of silence after it, beyond the queue's depth
constexpr double longest_queue = 10;   //!< the limit on that depth
//! For a driver that never blocks. Faster than the air, so that a queue still fills.
constexpr double fastest_pace = 4;
//! Of silence in a pause. It fills a driver's buffer, of which HackRF's holds up to 0.13.
constexpr double flush_time = 0.15;
//! A radio's clock may be so much faster than ours, and must not catch up amid a burst.
constexpr double clock_error = 200e-6;
//! Input that breaks off amid a signal is more likely late than pausing, for this long.
constexpr double patience = 0.05;
constexpr std::chrono::milliseconds between_polls{ 2 };

/*!
 * No driver tells the depth of its queue, but it shows: it is the furthest that writing
 * has ever run ahead of the clock. That much silence pushes out all that came before.
 */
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
            d_run.ended_at = clock::now();
        }
        const bool is_silent = d_run.written < settling_time || d_run.ended_at;
        if (!is_silent && io.available > 0) {
            const int count = std::min(io.room, io.available);
            std::copy_n(static_cast<const gr_complex*>(io.in[0]), count, out);
            consume_each(count);
            account_for(count / d_rate);
            d_run.unflushed = flush_time;
            d_run.is_amid_signal = out[count - 1] != gr_complex();
            d_run.input_at = d_run.written_at;
            return count;
        }
        if (!is_silent && !pause_needs_silence()) {
            std::this_thread::sleep_for(between_polls);
            return 0;
        }
        std::fill_n(out, io.room, 0);
        account_for(io.room / d_rate);
        d_run.unflushed -= io.room / d_rate;
        return io.room;
    }

private:
    using clock = std::chrono::steady_clock;

    struct run_state {
        double written = 0;
        double ahead = 0;
        double depth = 0;
        double silence = 0;   //!< since the end
        double unflushed = 0; //!< the silence that the latest input still needs
        bool is_amid_signal = false;
        clock::time_point input_at;
        clock::time_point dry_at = clock::now(); //!< when writing was last not ahead
        clock::time_point written_at = clock::now();
        std::optional<clock::time_point> ended_at{};
    };

    static double seconds_since(clock::time_point then)
    {
        return std::chrono::duration<double>(clock::now() - then).count();
    }

    void forget_last_run() override { d_run = {}; }

    bool has_backlog() const override
    {
        return d_run.ended_at ? d_run.silence < d_run.depth + margin
                              : d_run.unflushed > 0;
    }

    //! Silence that came sooner would only keep the next burst waiting.
    bool pause_needs_silence() const
    {
        return (!d_run.is_amid_signal || seconds_since(d_run.input_at) > patience) &&
               ahead_now() < flush_time + clock_error * seconds_since(d_run.dry_at);
    }

    double ahead_now() const
    {
        return std::max(d_run.ahead - seconds_since(d_run.written_at), 0.0);
    }

    void account_for(double seconds)
    {
        d_run.written += seconds;
        d_run.ahead = ahead_now();
        d_run.written_at = clock::now();
        if (d_run.ahead == 0) {
            d_run.dry_at = d_run.written_at;
        }
        d_run.ahead += seconds;
        d_run.depth = std::min(std::max(d_run.depth, d_run.ahead), longest_queue);
        if (d_run.ended_at) {
            d_run.silence += seconds;
            const double early =
                d_run.silence / fastest_pace - seconds_since(*d_run.ended_at);
            std::this_thread::sleep_for(std::chrono::duration<double>(early));
        }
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
