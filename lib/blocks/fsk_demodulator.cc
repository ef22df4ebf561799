// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/receivers.h>

#include "blocks/queueing_block.h"
#include "demodulation/fsk_front_end.h"

#include <gnuradio/io_signature.h>

#include <atomic>
#include <deque>
#include <utility>

namespace gr::gcd {

namespace {

class fsk_demodulator_impl : public fsk_demodulator, public queueing_block
{
public:
    fsk_demodulator_impl(double sample_rate, double baud, double mark, double space)
        : gr::block("fsk_demodulator",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 1, sizeof(float))),
          d_unused(sample_rate, baud, mark, space)
    {
        set_tag_propagation_policy(TPP_DONT);
        set_relative_rate(baud / sample_rate);
    }

    int advance(int noutput_items,
                gr_vector_int& ninput_items,
                gr_vector_const_void_star& input_items,
                gr_vector_void_star& output_items) override
    {
        if (d_output.empty()) {
            radio::fsk_symbols symbols;
            d_front_end->feed(
                static_cast<const float*>(input_items[0]), ninput_items[0], symbols);
            consume_each(ninput_items[0]);
            if (input_just_ended()) {
                d_front_end->finish(symbols);
            }
            queue(symbols);
        }
        const int count = d_output.send(output_items[0], noutput_items);
        for (; !d_clocks.empty() && d_clocks.front().first < nitems_written(0) + count;
             d_clocks.pop_front()) {
            const auto [offset, baud] = d_clocks.front();
            add_item_tag(0, offset, pmt::mp("baud"), pmt::from_double(baud), alias_pmt());
        }
        return count;
    }

    double found_baud() const override { return d_found_baud; }

private:
    void queue(const radio::fsk_symbols& symbols)
    {
        for (const radio::fsk_symbol& each : symbols) {
            if (std::exchange(d_latest_baud, each.baud) != each.baud && each.baud != 0) {
                d_clocks.emplace_back(nitems_written(0) + d_output.items.size(),
                                      each.baud);
                d_found_baud = each.baud;
            }
            d_output.items.push_back(each.soft);
        }
    }

    void forget_last_run() override
    {
        d_front_end.emplace(d_unused);
        d_output = {};
        d_clocks.clear();
        d_latest_baud = 0;
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const radio::fsk_front_end d_unused; //!< every run starts from a copy
    std::optional<radio::fsk_front_end> d_front_end;
    output_queue<float> d_output;
    std::deque<std::pair<std::uint64_t, float>> d_clocks; //!< to be tagged
    float d_latest_baud = 0;
    std::atomic<float> d_found_baud{ 0 };
};

} // namespace

fsk_demodulator::sptr
fsk_demodulator::make(double sample_rate, double baud, double mark, double space)
{
    return gnuradio::make_block_sptr<fsk_demodulator_impl>(
        sample_rate, baud, mark, space);
}

} // namespace gr::gcd
