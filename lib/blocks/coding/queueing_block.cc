// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/queueing_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::gcd {

bool input_ends_after(const gr::block& block, int port, int items)
{
    const gr::buffer_reader_sptr input = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && input->items_available() == items;
}

bool queueing_block::start()
{
    d_end_reported = false;
    forget_last_run();
    return true;
}

void queueing_block::forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required)
{
    const bool can_work = has_backlog() || (!d_end_reported && input_has_ended());
    std::fill(
        ninput_items_required.begin(), ninput_items_required.end(), can_work ? 0 : 1);
}

int queueing_block::general_work(int noutput_items,
                                 gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& input_items,
                                 gr_vector_void_star& output_items)
{
    d_called_at = std::chrono::steady_clock::now();
    try {
        return advance({ input_items,
                         *std::min_element(ninput_items.begin(), ninput_items.end()),
                         output_items.empty() ? nullptr : output_items[0],
                         noutput_items });
    } catch (const boost::thread_interrupted&) {
        // Left by an exception, the buffers would count as in use even after unlock().
        return 0;
    }
}

bool queueing_block::input_just_ended()
{
    const bool ended = !d_end_reported && input_has_ended();
    d_end_reported = d_end_reported || ended;
    return ended;
}

bool queueing_block::input_flows() const
{
    return std::chrono::steady_clock::now() - d_called_at.load() <
           std::chrono::seconds(1);
}

bool queueing_block::input_has_ended() const
{
    for (int port = 0; port < detail()->ninputs(); ++port) {
        if (input_ends_after(*this, port, 0)) {
            return true;
        }
    }
    return false;
}

} // namespace gr::gcd
