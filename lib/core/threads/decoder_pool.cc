// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/threads/decoder_pool.h"

namespace gr::gcd {

decoder_pool::decoder_pool(const code::sptr& code,
                           const decoder_options& options,
                           std::size_t threads,
                           watched what)
{
    for (std::size_t member = 0; member < threads; ++member) {
        d_decoders.push_back(make_watched_decoder(code, options, what));
        d_decoders.back()->set_stop_check(d_team.stop_check(member));
        what.input = false; // the first sees the start of every call, which is enough
    }
}

std::size_t decoder_pool::in_slices(std::size_t frames,
                                    std::size_t slice,
                                    const slice_work& work,
                                    std::function<void()> watch,
                                    team::clock::time_point deadline)
{
    const auto on_own_decoder =
        [&](std::size_t member, std::size_t first, std::size_t count) {
            work(*d_decoders[member], first, count);
        };
    return d_team.in_slices(
        threads(), frames, slice, on_own_decoder, std::move(watch), deadline);
}

std::vector<leaf_report> decoder_pool::leaves() const
{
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

} // namespace gr::gcd
