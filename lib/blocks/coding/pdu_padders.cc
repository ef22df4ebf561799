// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/pdu_blocks.h>

#include "blocks/coding/padding.h"
#include "blocks/coding/pdu_block.h"
#include "core/codes/required.h"

#include <gnuradio/io_signature.h>

#include <numeric>

namespace gr::gcd {

namespace {

class pdu_padder_impl : public pdu_padder, public pdu_block
{
public:
    pdu_padder_impl(const code& code, bool packed, std::size_t overhead)
        : gr::block(
              "pdu_padder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(packed),
          d_packed(packed),
          d_overhead(overhead * (packed ? 8 : 1)),
          // gr-fec's packed blocks need whole bytes on both sides.
          d_multiple(
              code.k() *
              (packed ? 8 / std::gcd<std::size_t>(8, std::gcd(code.n(), code.k())) : 1))
    {
    }

private:
    void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        std::vector<std::uint8_t> bits = bits_of(vector, d_packed);
        add_end_marker(bits, d_multiple, d_overhead);
        message_port_pub(d_out, pdu_of(metadata, bits.data(), bits.size()));
    }

    const bool d_packed;
    const std::size_t d_overhead;
    const std::size_t d_multiple;
};

class pdu_unpadder_impl : public pdu_unpadder, public pdu_block
{
public:
    explicit pdu_unpadder_impl(bool packed)
        : gr::block(
              "pdu_unpadder", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(packed),
          d_packed(packed)
    {
    }

private:
    void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        const std::vector<std::uint8_t> bits = bits_of(vector, d_packed);
        const std::optional<std::size_t> length =
            length_before_marker(bits.data(), bits.size(), d_packed);
        if (!length) {
            refuse("it does not end in a padder's 1 and zeros");
        }
        message_port_pub(d_out, pdu_of(metadata, bits.data(), *length));
    }

    const bool d_packed;
};

} // namespace

pdu_padder::sptr
pdu_padder::make(const code::sptr& code, bool packed, std::size_t overhead)
{
    return gnuradio::make_block_sptr<pdu_padder_impl>(*required(code), packed, overhead);
}

pdu_unpadder::sptr pdu_unpadder::make(bool packed)
{
    return gnuradio::make_block_sptr<pdu_unpadder_impl>(packed);
}

} // namespace gr::gcd
