// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/qam_demapper.h>

#include "blocks/coding/queueing_block.h"
#include "core/simulation/blind_demapper.h"

#include <gnuradio/io_signature.h>

#include <chrono>

namespace gr::gcd {

namespace {

class qam_demapper_impl : public qam_demapper, public queueing_block
{
public:
    explicit qam_demapper_impl(std::size_t bits_per_symbol)
        : gr::block("qam_demapper",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(float))),
          d_demapper(constellation(bits_per_symbol))
    {
        set_relative_rate(bits_per_symbol, 1);
        // With room for the LLRs of a whole input buffer, threads wake less often.
        set_min_output_buffer(0, static_cast<long>(8192 * bits_per_symbol));
        set_blkd_input_timer_value(longest_wait.count() / 2);
    }

private:
    using clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds longest_wait{ 20 };

    int advance(const buffers& io) override
    {
        if (d_llrs.empty() && io.available > 0) {
            const bool none_waited = !d_demapper.has_waiting_symbols();
            d_demapper.feed(
                static_cast<const gr_complex*>(io.in[0]), io.available, d_llrs.items);
            consume_each(io.available);
            // Until the level is known, symbols wait for as long as more keep coming.
            if (none_waited || !d_llrs.empty() || !d_demapper.knows_level()) {
                d_deadline = clock::now() + longest_wait;
            }
        }
        if (d_llrs.empty() && (is_overdue() || input_just_ended())) {
            d_demapper.flush(d_llrs.items);
        }
        return d_llrs.send(io.out, io.room);
    }

    void forget_last_run() override
    {
        d_demapper.reset();
        d_llrs = {};
    }

    bool has_backlog() const override { return !d_llrs.empty() || is_overdue(); }

    bool is_overdue() const
    {
        return d_demapper.has_waiting_symbols() && clock::now() >= d_deadline;
    }

    blind_demapper d_demapper;
    output_queue<float> d_llrs;
    clock::time_point d_deadline;
};

} // namespace

std::vector<gr_complex> qam_points(std::size_t bits_per_symbol)
{
    return constellation(bits_per_symbol).points();
}

qam_demapper::sptr qam_demapper::make(std::size_t bits_per_symbol)
{
    return gnuradio::make_block_sptr<qam_demapper_impl>(bits_per_symbol);
}

} // namespace gr::gcd
