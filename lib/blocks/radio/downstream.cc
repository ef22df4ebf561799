// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/downstream.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/gcd/stream_blocks.h>

#include <algorithm>

namespace gr::gcd {

downstream::downstream(const gr::block& source) { follow(source, true); }

void downstream::follow(const gr::block& writer, bool are_items_unchanged)
{
    for (int port = 0; port < writer.detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = writer.detail()->output(port);
        for (std::size_t index = 0; index < buffer->nreaders(); ++index) {
            const gr::block_sptr block = buffer->reader(index)->link();
            for (int input = 0; input < block->detail()->ninputs(); ++input) {
                const gr::buffer_reader_sptr reader = block->detail()->input(input);
                if (reader->buffer() != buffer ||
                    std::count(d_readers.begin(), d_readers.end(), reader) > 0) {
                    continue;
                }
                d_readers.push_back(reader);
                const auto encoder = std::dynamic_pointer_cast<stream_encoder>(block);
                if (encoder && !has_encoder()) {
                    d_encoder_takes_bits = are_items_unchanged && !encoder->is_packed();
                }
                follow(*block, are_items_unchanged && block->relative_rate() == 1);
            }
        }
    }
}

bool downstream::is_running_dry() const
{
    bool is_dry = true;
    for (const gr::buffer_reader_sptr& reader : d_readers) {
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done()) {
            return true; // a writer learns that its reader has ended when their buffer is
                         // full
        }
        // Items in the source's own buffer have yet to show further on.
        const int most = reader == d_readers.front()
                             ? 0
                             : static_cast<int>(reader->buffer()->bufsize() / 2);
        is_dry = is_dry && reader->items_available() <= most;
    }
    return is_dry;
}

} // namespace gr::gcd
