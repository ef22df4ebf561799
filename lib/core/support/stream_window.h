// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Counts a stream's items from its first. Looking back may go below 0.
using stream_position = std::int64_t;

//! The items of a stream from first() to end() - 1, side by side in memory.
template <typename Item>
class stream_window
{
public:
    //! Starts with zeros from \p first to \p end - 1.
    explicit stream_window(stream_position first = 0, stream_position end = 0)
        : d_items(end - first), d_origin(first), d_first(first)
    {
    }

    stream_position first() const { return d_first; }
    stream_position end() const
    {
        return d_origin + static_cast<stream_position>(d_items.size());
    }
    bool holds(stream_position at) const { return at >= d_first && at < end(); }
    stream_position clamp(stream_position at) const
    {
        return std::clamp(at, d_first, end());
    }

    Item& operator[](stream_position at) { return d_items[at - d_origin]; }
    const Item& operator[](stream_position at) const { return d_items[at - d_origin]; }
    //! As &window[at], but \p at may be end().
    const Item* data(stream_position at) const
    {
        return d_items.data() + (at - d_origin);
    }

    void push_back(const Item& item) { d_items.push_back(item); }
    void append(const Item* in, std::size_t count)
    {
        d_items.insert(d_items.end(), in, in + count);
    }
    //! Appends convert(item) for each.
    template <typename Convert>
    void append(const Item* in, std::size_t count, Convert convert)
    {
        d_items.resize(d_items.size() + count);
        std::transform(in, in + count, d_items.data() + d_items.size() - count, convert);
    }

    //! Moves first() on. The items that remain are moved in memory only once the
    //! forgotten ones outnumber them, so this takes constant time for each item.
    void forget_before(stream_position at)
    {
        d_first = clamp(at);
        if (d_first - d_origin > end() - d_first) {
            d_items.erase(d_items.begin(), d_items.begin() + (d_first - d_origin));
            d_origin = d_first;
        }
    }
    void keep_latest(stream_position count) { forget_before(end() - count); }

private:
    std::vector<Item> d_items;
    stream_position d_origin; //!< of d_items[0]
    stream_position d_first;
};

} // namespace gr::gcd
