// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/decoder_bank.h"

#include "core/decoding/outputs.h"
#include "core/support/errors.h"

#include <boost/thread/thread_only.hpp>

#include <algorithm>
#include <utility>

namespace gr::gcd {
namespace {

//! Throws if the flowgraph is being stopped, and leaves the request standing.
void watch_flowgraph()
{
    if (boost::this_thread::interruption_requested()) {
        throw boost::thread_interrupted();
    }
}

} // namespace

decoder_bank::decoder_bank(code::sptr code,
                           const decoder_options& options,
                           std::size_t threads,
                           gr::logger& log)
    : d_code(std::move(code)), d_threads(checked_threads(threads)), d_asked(options)
{
    d_watched.handler = [&log](const std::string& message) { log.warn("{:s}", message); };
    d_latest = d_in_use =
        std::make_shared<decoder_pool>(d_code, options, d_threads, d_watched);
}

void decoder_bank::set_option(const std::string& name, const std::string& value)
{
    const std::lock_guard changing(d_change_mutex);
    decoder_options changed = d_asked;
    if (name == "options") {
        changed.update(value);
    } else {
        changed.set(name, value);
    }
    if ((changed.algorithm == algorithm::genie) !=
        (d_asked.algorithm == algorithm::genie)) {
        refuse("algorithm genie has an input of its own, so it cannot be switched to or "
               "from");
    }
    auto made = std::make_shared<decoder_pool>(d_code, changed, d_threads, d_watched);
    d_asked = changed;
    const std::lock_guard publishing(d_latest_mutex);
    d_latest.swap(made);
}

decoder_options decoder_bank::options() const
{
    const std::lock_guard lock(d_latest_mutex);
    return d_latest->any().options();
}

const decoder_options& decoder_bank::refresh()
{
    const std::lock_guard lock(d_latest_mutex);
    d_in_use = d_latest;
    return d_in_use->any().options();
}

std::size_t decoder_bank::decode(const input_items& in,
                                 std::size_t frames,
                                 const decode_output& out,
                                 bool may_stop_early)
{
    using clock = team::clock;
    const clock::time_point started = clock::now();
    const clock::time_point deadline = may_stop_early
                                           ? started + std::chrono::milliseconds(20)
                                           : clock::time_point::max();
    const std::size_t n = d_code->n();
    // Slices fill the lanes of every stage, and take a few milliseconds at a nanosecond a
    // path and value. Other codes' frames may take that long each, so fewer come at once.
    const decoder_options& options = d_in_use->any().options();
    const std::size_t effort = n * (options.adaptive ? 1 : *options.list_size);
    const std::size_t most = d_code->is_polar() ? 512 : 64;
    const std::size_t slice =
        std::min(std::clamp<std::size_t>((1U << 21) / effort, 4, most) / 4 * 4,
                 (frames + d_threads - 1) / d_threads);

    const auto work = [&](decoder& own, std::size_t first, std::size_t count) {
        own.decode_items(
            in.after(first * n), count, from_frame(out, first, n, d_code->k()));
    };
    const auto watch = [this, started] {
        if (boost::this_thread::interruption_requested() &&
            clock::now() >= started + d_grace) {
            watch_flowgraph();
        }
    };
    return d_in_use->in_slices(frames, slice, std::cref(work), watch, deadline);
}

void decoder_bank::decode_list(const float* soft,
                               std::size_t frames,
                               const list_output& out)
{
    const auto work = [&](decoder& own, std::size_t /*first*/, std::size_t count) {
        own.decode_list(soft, count, out);
    };
    d_in_use->in_slices(frames, frames, std::cref(work), watch_flowgraph);
}

} // namespace gr::gcd
