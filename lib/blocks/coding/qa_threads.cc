// SPDX-License-Identifier: GPL-3.0-or-later
#include "testing/checks.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/gcd/pdu_blocks.h>
#include <gnuradio/gcd/stream_blocks.h>
#include <gnuradio/top_block.h>

#include <atomic>
#include <thread>

// In C++ so that ThreadSanitizer can watch it.
namespace gr::gcd::testing {
namespace {

GCD_TEST(threads_keep_order_while_options_change)
{
    for (const char* spec : { "polar:128,64,crc=crc11", "ebch:64,51" }) {
        const code::sptr tested = code::make(spec);
        const noisy_frames sent(*tested, 20000, 9, 1);
        stream_decoder_options stream;
        stream.threads = 3;
        const auto block = gcd_decoder::make(tested, {}, stream);
        const auto sink = gr::blocks::vector_sink_b::make();
        const auto graph = gr::make_top_block("threads");
        graph->connect(gr::blocks::vector_source_f::make(sent.llrs), 0, block, 0);
        graph->connect(block, 0, sink, 0);

        std::atomic<bool> running{ true };
        std::thread adjuster([&] {
            for (std::size_t step = 0; running; ++step) {
                block->set_list_size(2 + step % 3);
                block->set_max_queries(1000 + block->options().list_size.value_or(0));
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
            }
        });
        graph->run();
        running = false;
        adjuster.join();
        CPPUNIT_ASSERT(sink->data() == sent.payloads);
    }
}

} // namespace
} // namespace gr::gcd::testing
