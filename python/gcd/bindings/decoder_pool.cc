// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_pool.h"

#include "signals.h"

#include "core/diagnostics/make_decoder.h"

namespace gr::gcd::python {

decoder_pool::decoder_pool(const code::sptr& code,
                           const decoder_options& options,
                           int threads)
    : d_longest_slice(
          std::clamp<std::size_t>((std::size_t{ 1 } << 19) / code->n(), 1, 1024))
{
    watched what;
    for (std::size_t member = 0, end = checked_threads(threads); member < end; ++member) {
        // The first sees a share of every input, and warns of that for all.
        what.input = member == 0;
        d_decoders.push_back(make_watched_decoder(code, options, what));
        d_decoders.back()->set_stop_check(d_team.stop_check(member));
    }
}

void decoder_pool::in_slices(std::size_t frames, const slice_work& work)
{
    // Frames differ in how long they take, so each thread comes back several times.
    const std::size_t shares = threads() == 1 ? 1 : 4 * threads();
    const std::size_t slice =
        std::clamp<std::size_t>((frames + shares - 1) / shares, 1, d_longest_slice);
    const py::gil_scoped_release released;
    const std::lock_guard lock(d_mutex);
    std::atomic<std::size_t> next = slice;
    const auto take_slices = [&](std::size_t member) {
        for (std::size_t first = member == 0 ? 0 : next.fetch_add(slice); first < frames;
             first = next.fetch_add(slice)) {
            work(*d_decoders[member], first, std::min(slice, frames - first));
            d_team.check(member);
        }
    };
    d_team.run(frames > slice ? threads() : 1, std::cref(take_slices), signal_watch());
}

std::vector<leaf_report> decoder_pool::leaves()
{
    const py::gil_scoped_release released;
    const std::lock_guard lock(d_mutex);
    std::vector<leaf_report> sums = d_decoders[0]->leaves();
    for (std::size_t member = 1; member < threads(); ++member) {
        auto sum = sums.begin();
        for (const leaf_report& leaf : d_decoders[member]->leaves()) {
            sum->frames += leaf.frames;
            sum->processors += leaf.processors;
            sum->queries += leaf.queries;
            (sum++)->rounds += leaf.rounds;
        }
    }
    return sums;
}

} // namespace gr::gcd::python
