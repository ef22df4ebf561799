// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gcd/api.h>

#include <memory>
#include <string>

namespace gr::gcd {

/*!
 * \brief Stands in a flowgraph for a source or sink of gr-soapy, and runs it.
 *
 * GNU Radio hangs if a block throws as it starts, and aborts if one throws as it stops.
 * Here a driver that throws, or moves no sample for \p patience seconds, is logged under
 * its \p name and ends its stream. The next start tries it anew.
 */
class GCD_API driver_guard : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<driver_guard>;

    static sptr
    make(const gr::block_sptr& device, const std::string& name, double patience);

    //! Of this run, or empty. From any thread, so it tells of a driver that blocks, too.
    virtual std::string failure() const = 0;
};

} // namespace gr::gcd
