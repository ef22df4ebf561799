// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/dsp/samples.h"

#include <memory>
#include <type_traits>
#include <vector>

namespace gr::gcd::radio {

//! Turns a stream into results, which do not depend on how it is cut into calls.
template <typename Item, typename Results>
class stream_processor
{
public:
    using uptr = std::unique_ptr<stream_processor>;

    virtual ~stream_processor() = default;

    //! Appends to \p out.
    virtual void feed(const Item* in, std::size_t count, Results& out) = 0;
    //! The stream has ended.
    virtual void finish(Results& /*out*/) {}
};

//! Hands on sanitised input in pieces of one size, for algorithms whose rounding or order
//! of results would otherwise depend on the caller's cuts.
template <typename Item, typename Results>
class piecewise : public stream_processor<Item, Results>
{
public:
    void feed(const Item* in, std::size_t count, Results& out) final
    {
        for (const Item* const end = in + count; in != end; ++in) {
            if constexpr (std::is_same_v<Item, float>) {
                d_piece.push_back(sanitised(*in));
            } else {
                d_piece.push_back(sanitised_sample(*in));
            }
            if (d_piece.size() == piece_length) {
                take(d_piece, out);
                d_piece.clear();
            }
        }
    }

    void finish(Results& out) final
    {
        take(d_piece, out);
        end(out);
    }

private:
    //! In items. Longer pieces add delay, and shorter ones add calls.
    static constexpr std::size_t piece_length = 1024;

    virtual void take(const std::vector<Item>& piece, Results& out) = 0;
    virtual void end(Results& out) = 0;

    std::vector<Item> d_piece;
};

} // namespace gr::gcd::radio
