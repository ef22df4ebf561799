// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/receivers.h>

#include "blocks/queueing_block.h"
#include "demodulation/fsk_front_end.h"

#include <gnuradio/io_signature.h>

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
            d_front_end->feed(static_cast<const float*>(input_items[0]),
                              ninput_items[0],
                              d_output.items);
            consume_each(ninput_items[0]);
            if (input_just_ended()) {
                d_front_end->finish(d_output.items);
            }
        }
        return d_output.send(output_items[0], noutput_items);
    }

private:
    void forget_last_run() override
    {
        d_front_end.emplace(d_unused);
        d_output = {};
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const radio::fsk_front_end d_unused; //!< every run starts from a copy
    std::optional<radio::fsk_front_end> d_front_end;
    output_queue<float> d_output;
};

} // namespace

fsk_demodulator::sptr
fsk_demodulator::make(double sample_rate, double baud, double mark, double space)
{
    return gnuradio::make_block_sptr<fsk_demodulator_impl>(
        sample_rate, baud, mark, space);
}

} // namespace gr::gcd
