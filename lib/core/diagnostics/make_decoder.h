// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <atomic>

namespace gr::gcd {

//! What a decoder warns of, and to whom.
struct watched {
    struct warnings_given {
        std::atomic<bool> of_code{ false };
        std::atomic<bool> of_input{ false };
        std::atomic<bool> of_floats{ false };
    };

    bool input = true;         //!< whether it looks for soft values that are misread
    warning_handler handler{}; //!< as decoder::set_warning_handler() takes it
    //! Decoders that share this give each kind of warning once among them.
    std::shared_ptr<warnings_given> given = std::make_shared<warnings_given>();
};

decoder::sptr make_watched_decoder(const code::sptr& code,
                                   const decoder_options& options,
                                   const watched& what);

} // namespace gr::gcd
