// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conversions.h"

#include "core/support/team.h"

#include <gnuradio/gcd/decoder.h>

namespace gr::gcd::python {

//! Decoders that are alike, one for each thread. Python threads may share the pool.
class decoder_pool
{
public:
    using slice_work =
        std::function<void(decoder&, std::size_t first, std::size_t count)>;

    decoder_pool(const code::sptr& code, const decoder_options& options, int threads);

    std::size_t threads() const { return d_decoders.size(); }
    const decoder_options& options() const { return d_decoders[0]->options(); }
    std::vector<std::string> plan() const { return d_decoders[0]->plan(); }

    //! Runs without the GIL, and looks for Ctrl-C a few times a second.
    void in_slices(std::size_t frames, const slice_work& work);
    //! With the work of all threads.
    std::vector<leaf_report> leaves();

private:
    const std::size_t d_longest_slice;
    std::vector<decoder::sptr> d_decoders;
    team d_team;
    std::mutex d_mutex;
};

} // namespace gr::gcd::python
