// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/input_items.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::gcd {

//! Looks at the first frames of a decoder's stream, and says if they are misaligned.
class GCD_API alignment_watch
{
public:
    explicit alignment_watch(code::sptr code);

    //! Takes successive frames. Returns the cause and the remedy, at most once.
    std::optional<std::string> look_at(const input_items& in, std::size_t frames);

private:
    const code::sptr d_code;
    std::size_t d_frames_wanted;
    std::vector<float> d_sample;
};

} // namespace gr::gcd
