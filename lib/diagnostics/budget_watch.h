// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decoding/received_frame.h"

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd {

//! Notices that searches run out of queries, and pass noise off as a frame.
class budget_watch
{
public:
    static constexpr const char* warning =
        "searches run out of queries with results that are no likelier than noise, so "
        "these frames are ok but most likely wrong; set min_evidence=0 to mark them, and "
        "raise max_queries or the SNR, or give an LDPC code by its sparse H";

    explicit budget_watch(const code& code)
        : d_check_bits(static_cast<double>(code.n()) - static_cast<double>(code.k()))
    {
    }

    //! A frame whose search ran out.
    void note(const received_frame& frame, const frame_status& status);
    //! So many more \p frames are done. Returns true once, when the warning is due.
    bool is_due_after(std::size_t frames);

private:
    double d_check_bits;
    double d_excess = 0; //!< of noisy results, over their tolerated share of the frames
    bool d_has_warned = false;
};

} // namespace gr::gcd
