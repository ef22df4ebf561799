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
        const bool settles = d_run.written < settling_time;
        const int count =
            settles || d_run.ended_at ? io.room : std::min(io.room, io.available);
        if (settles || d_run.ended_at) {
            std::fill_n(out, count, 0);
        } else {
            std::copy_n(static_cast<const gr_complex*>(io.in[0]), count, out);
            consume_each(count);
        }
        account_for(count / d_rate);
        return count;
    }

private:
    using clock = std::chrono::steady_clock;

    struct run_state {
        double written = 0;
        double ahead = 0;
        double depth = 0;
        double silence = 0;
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
        return d_run.ended_at && d_run.silence < d_run.depth + margin;
    }

    void account_for(double seconds)
    {
        d_run.written += seconds;
        d_run.ahead =
            std::max(d_run.ahead - seconds_since(d_run.written_at), 0.0) + seconds;
        d_run.written_at = clock::now();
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
