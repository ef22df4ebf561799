// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/sync/frame_reader.h"

#include <gnuradio/gcd/warnings.h>

#include <set>

namespace gr::gcd::sync {

//! Tells the user why frames do not come. Each warning is given once.
class sync_advice
{
public:
    sync_advice(const frame_reader& reader, warning_handler warn)
        : d_reader(reader), d_warn(std::move(warn))
    {
    }

    void on_hidden_phase(std::size_t bits_per_symbol);
    //! Looks at the \p stream before \p end for the cause.
    void on_no_lock(const soft_stream& stream, position end);
    void on_frame(const decoded_frame& frame);
    void on_dropped_idle(std::uint64_t frames);

private:
    enum class topic { phase, constant_input, no_frames, failed_frames, idle };

    void say(topic about, const std::string& message);
    std::string spec() const;

    const frame_reader& d_reader;
    const warning_handler d_warn;
    std::set<topic> d_said;
    int d_frames = 0;
    int d_codewords = 0;
};

} // namespace gr::gcd::sync
