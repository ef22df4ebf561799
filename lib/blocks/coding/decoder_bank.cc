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
    : d_code(std::move(code)),
      d_threads(checked_threads(threads)),
      d_log(log),
      d_asked(options)
{
    d_latest = d_in_use = make_decoders(options);
}

std::shared_ptr<const decoder_bank::decoders>
decoder_bank::make_decoders(const decoder_options& options)
{
    auto made = std::make_shared<decoders>();
    for (std::size_t member = 0; member < d_threads; ++member) {
        made->push_back(decoder::make(d_code, options));
        made->back()->set_stop_check(d_team.stop_check(member));
        made->back()->set_warning_handler(
            [this](const std::string& message) { warn_once(message); });
    }
    return made;
}

void decoder_bank::warn_once(const std::string& message)
{
    // Threads may find the same fault, and quote different numbers.
    const std::lock_guard lock(d_log_mutex);
    if (d_logged.insert(message.substr(0, message.find_first_of("-0123456789"))).second) {
        d_log.warn("{:s}", message);
    }
}

void decoder_bank::set_option(const std::string& name, const std::string& value)
{
    const std::lock_guard changing(d_change_mutex);
    decoder_options changed = d_asked;
    changed.set(name, value);
    if ((changed.algorithm == algorithm::genie) !=
        (d_asked.algorithm == algorithm::genie)) {
        refuse("algorithm genie has an input of its own, so it cannot be switched to or "
               "from");
    }
    std::shared_ptr<const decoders> made = make_decoders(changed);
    d_asked = changed;
    const std::lock_guard publishing(d_latest_mutex);
    d_latest.swap(made);
}

decoder_options decoder_bank::options() const
{
    const std::lock_guard lock(d_latest_mutex);
    return d_latest->front()->options();
}

const decoder_options& decoder_bank::refresh()
{
    const std::lock_guard lock(d_latest_mutex);
    d_in_use = d_latest;
    return d_in_use->front()->options();
}

std::size_t decoder_bank::decode(const input_items& in,
                                 std::size_t frames,
                                 const decode_output& out,
                                 bool may_stop_early)
{
    using clock = std::chrono::steady_clock;
    const clock::time_point started = clock::now();
    const clock::time_point deadline = may_stop_early
                                           ? started + std::chrono::milliseconds(20)
                                           : clock::time_point::max();
    const std::size_t n = d_code->n();
    // Slices fill the lanes of every stage, and take a few milliseconds at a nanosecond a
    // path and value. Other codes' frames may take that long each, so fewer come at once.
    const decoder_options& options = d_in_use->front()->options();
    const std::size_t effort = n * (options.adaptive ? 1 : *options.list_size);
    const std::size_t most = d_code->is_polar() ? 512 : 64;
    const std::size_t slice =
        std::min(std::clamp<std::size_t>((1U << 21) / effort, 4, most) / 4 * 4,
                 (frames + d_threads - 1) / d_threads);

    // Slices are claimed in order and always finished, so what is done has no gaps.
    std::atomic<std::size_t> claimed{ 0 };
    const auto work = [&](std::size_t member) {
        do {
            d_team.check(member);
            const std::size_t first = claimed.fetch_add(slice);
            if (first >= frames) {
                return;
            }
            (*d_in_use)[member]->decode_items(in.after(first * n),
                                              std::min(slice, frames - first),
                                              from_frame(out, first, n, d_code->k()));
        } while (claimed < frames && clock::now() < deadline);
    };
    d_team.run(std::min(d_threads, frames), std::cref(work), [this, started] {
        if (boost::this_thread::interruption_requested() &&
            clock::now() >= started + d_grace) {
            watch_flowgraph();
        }
    });
    return std::min<std::size_t>(claimed, frames);
}

void decoder_bank::decode_list(const float* soft,
                               std::size_t frames,
                               const list_output& out)
{
    d_team.run(
        1,
        [&](std::size_t) { d_in_use->front()->decode_list(soft, frames, out); },
        watch_flowgraph);
}

} // namespace gr::gcd
