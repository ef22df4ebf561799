// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace gr::gcd {

//! A decoder that leaves the search to another.
class wrapping_decoder : public decoder
{
public:
    const decoder_options& options() const override { return d_inner->options(); }
    std::vector<leaf_report> leaves() const override { return d_inner->leaves(); }
    void set_stop_check(std::function<bool()> should_stop) override
    {
        d_inner->set_stop_check(std::move(should_stop));
    }

protected:
    explicit wrapping_decoder(decoder::sptr inner) : d_inner(std::move(inner)) {}

    //! Calls work(first, count) on pieces that fill the lanes but stay in the cache.
    template <typename Work>
    static void in_pieces(std::size_t frames, std::size_t values_per_frame, Work work)
    {
        const std::size_t piece =
            std::clamp<std::size_t>(16384 / values_per_frame, 1, 256);
        for (std::size_t first = 0; first < frames; first += piece) {
            work(first, std::min(piece, frames - first));
        }
    }

    //! Room for \p count values if they are \p wanted, else null.
    template <typename T>
    static T* room(std::vector<T>& scratch, std::size_t count, bool wanted = true)
    {
        if (wanted && scratch.size() < count) {
            scratch.resize(count);
        }
        return wanted ? scratch.data() : nullptr;
    }

    decoder::sptr d_inner;
};

} // namespace gr::gcd
