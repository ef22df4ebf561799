// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/receivers.h>

#include "blocks/coding/queueing_block.h"
#include "radio/demodulation/fsk_front_end.h"

#include <gnuradio/io_signature.h>

#include <atomic>
#include <deque>
#include <functional>
#include <utility>

namespace gr::gcd {

namespace {

//! Either demodulator. They differ in their front end and in the \p Item that it takes.
template <typename Item>
class fsk_demodulator_impl : public fsk_demodulator, public queueing_block
{
public:
    using maker = std::function<typename radio::symbol_source<Item>::uptr()>;

    fsk_demodulator_impl(const std::string& name,
                         double symbols_per_item,
                         maker make_front_end)
        : gr::block(name,
                    io_signature::make(1, 1, sizeof(Item)),
                    io_signature::make(1, 1, sizeof(float))),
          d_make_front_end(std::move(make_front_end)),
          d_front_end(d_make_front_end())
    {
        set_tag_propagation_policy(TPP_DONT);
        set_relative_rate(symbols_per_item);
    }

    int advance(const buffers& io) override
    {
        if (d_output.empty()) {
            radio::fsk_symbols symbols;
            d_front_end->feed(static_cast<const Item*>(io.in[0]), io.available, symbols);
            consume_each(io.available);
            if (input_just_ended()) {
                d_front_end->finish(symbols);
            }
            queue(symbols);
        }
        const int count = d_output.send(io.out, io.room);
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
        d_front_end = d_make_front_end();
        d_output = {};
        d_clocks.clear();
        d_latest_baud = 0;
    }

    bool has_backlog() const override { return !d_output.empty(); }

    const maker d_make_front_end; //!< every run starts with a new one
    typename radio::symbol_source<Item>::uptr d_front_end;
    output_queue<float> d_output;
    std::deque<std::pair<std::uint64_t, float>> d_clocks; //!< to be tagged
    float d_latest_baud = 0;
    std::atomic<float> d_found_baud{ 0 };
};

} // namespace

fsk_demodulator::sptr
fsk_demodulator::make(double sample_rate, double baud, double mark, double space)
{
    return gnuradio::make_block_sptr<fsk_demodulator_impl<float>>(
        "fsk_demodulator", baud / sample_rate, [=] {
            return std::make_unique<radio::fsk_front_end>(sample_rate, baud, mark, space);
        });
}

fsk_demodulator::sptr fsk_iq_demodulator::make(double sample_rate,
                                               double baud,
                                               std::optional<double> max_offset,
                                               double mark,
                                               double space)
{
    // A crystal that is 100 ppm off at VHF, or Doppler's shift from a low orbit at UHF.
    constexpr double usual_offset = 16e3;
    const radio::fsk_format format{
        sample_rate, baud, max_offset.value_or(std::max(usual_offset, baud)), mark, space
    };
    return gnuradio::make_block_sptr<fsk_demodulator_impl<gr_complex>>(
        "fsk_iq_demodulator", baud / sample_rate, [=] {
            return radio::make_checked_iq_front_end(format);
        });
}

} // namespace gr::gcd
