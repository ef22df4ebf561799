// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/block_options.h>
#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/decoder_options.h>

// Any code as a FECAPI object, for gr-fec's stream, tagged and async blocks. A packet may
// hold any number of codewords; what is left over is logged and dropped. An object serves
// one block.
namespace gr::gcd {

struct GCD_API fec_encoder {
    /*!
     * \p packed is gr-fec's "packed bits" form: one codeword of whole bytes at a time,
     * for stream blocks only.
     */
    static gr::fec::generic_encoder::sptr make(const code::sptr& code,
                                               bool packed = false);
};

class GCD_API fec_decoder : public gr::fec::generic_decoder, public adjustable_decoder
{
public:
    //! Floats in, one bit per byte out. get_iterations() gives the latest queries.
    static std::shared_ptr<fec_decoder> make(const code::sptr& code,
                                             const decoder_options& options = {});

protected:
    using generic_decoder::generic_decoder;
};

} // namespace gr::gcd
