// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <atomic>

namespace gr::gcd {

//! What a decoder warns of, besides falling back to floats. decoder::make() takes all.
struct watched {
    bool input = true; //!< soft values that look misread, and a code that loses bits
    //! Decoders that share this say only once among them that they fall back.
    std::shared_ptr<std::atomic<bool>> has_told_of_floats =
        std::make_shared<std::atomic<bool>>(false);
};

GCD_API decoder::sptr make_watched_decoder(const code::sptr& code,
                                           const decoder_options& options,
                                           const watched& what);

} // namespace gr::gcd
