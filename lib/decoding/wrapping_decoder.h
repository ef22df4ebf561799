// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/scratch.h"

#include <gnuradio/gcd/decoder.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace gr::gcd {

//! A decoder that leaves the search to another, or to two.
class wrapping_decoder : public decoder
{
public:
    const decoder_options& options() const override { return d_inner->options(); }
    std::vector<leaf_report> leaves() const override { return d_inner->leaves(); }
    void set_stop_check(std::function<bool()> should_stop) override
    {
        if (d_second) {
            d_second->set_stop_check(should_stop);
        }
        d_inner->set_stop_check(std::move(should_stop));
    }

protected:
    wrapping_decoder(const code& outer,
                     decoder::sptr inner,
                     decoder::sptr second = nullptr)
        : d_inner(std::move(inner)),
          d_n(outer.n()),
          d_k(outer.k()),
          d_second(std::move(second))
    {
    }

    //! Calls work(first, count) on pieces that fill the lanes but stay in the cache.
    template <typename Work>
    void in_pieces(std::size_t frames, std::size_t values_per_frame, Work work) const
    {
        // The lanes hold 32 paths, and only a few frames of many reach an adaptive list.
        const std::size_t fewest =
            options().adaptive ? 256
                               : 32 / std::min<std::size_t>(*options().list_size, 32);
        const std::size_t fitting =
            std::clamp<std::size_t>(16384 / values_per_frame / 32 * 32, fewest, 256);
        const std::size_t piece =
            std::min(fitting, std::max<std::size_t>((1U << 22) / values_per_frame, 1));
        for (std::size_t first = 0; first < frames; first += piece) {
            work(first, std::min(piece, frames - first));
        }
    }

    decoder::sptr d_inner;
    std::size_t d_n;
    std::size_t d_k;

private:
    decoder::sptr d_second; //!< kept here to hear of stop checks
};

} // namespace gr::gcd
