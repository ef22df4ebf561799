// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::gcd {

//! The paths that a search ended with, for one frame.
class final_list
{
public:
    virtual ~final_list() = default;

    //! The paths are 0 to size() - 1.
    virtual std::size_t size() const = 0;
    virtual bool passes_crc(std::size_t path) const = 0;
    //! The most likely path that passes the CRC, or else the most likely of all.
    virtual std::size_t best() const = 0;
    virtual void copy_codeword(std::size_t path, std::uint64_t* words) const = 0;
    virtual std::uint64_t queries() const = 0;
    /*!
     * How near the last path of the list came to the first, at any leaf: all that was
     * pruned lay further behind. A lone path on the lanes gives its nearest rival's.
     */
    virtual float closest() const = 0;
    //! Whether no path was pruned, so that the list holds every codeword.
    virtual bool is_complete() const { return false; }
    //! With soft output: the cost of all pruned codewords, less that of \p path.
    virtual double pruned_cost(std::size_t path) const = 0;
};

} // namespace gr::gcd
