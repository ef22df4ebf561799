// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/coding/loss_log.h"

#include <gnuradio/block.h>

#include <cstdint>
#include <vector>

namespace gr::gcd {

//! The ports "in" and "out", and surviving whatever arrives on them.
class pdu_block : virtual public gr::block
{
public:
    bool start() override;

protected:
    explicit pdu_block(bool packs_output);

    //! Throws if the PDU is malformed.
    virtual void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) = 0;
    /*!
     * Finishes the PDUs that handle() has put by, as no more are waiting. If lock()
     * interrupts either, this is called again after unlock().
     */
    virtual void catch_up() {}
    //! Handles the PDUs that wait at "in".
    void take_waiting();
    //! The PDUs have ended, and all have been handled.
    virtual void after_last_pdu() {}
    //! Wakes the block's thread, as a message does.
    void remind() { _post(d_in, d_reminder); }

    //! Whether \p work on one PDU succeeds. If it throws, that PDU counts as malformed.
    template <typename Work>
    bool succeeds(Work work)
    {
        try {
            work();
            return true;
        } catch (const std::exception& error) {
            d_malformed.add("{}", error.what());
            return false;
        }
    }

    static void check_size(std::size_t values);
    static const std::uint8_t* bytes_of(const pmt::pmt_t& vector, std::size_t& size);
    //! One per byte.
    static std::vector<std::uint8_t> bits_of(const pmt::pmt_t& vector, bool packed);
    pmt::pmt_t
    pdu_of(const pmt::pmt_t& metadata, const std::uint8_t* bits, std::size_t count) const;

    const pmt::pmt_t d_out = pmt::mp("out");
    loss_log d_malformed{ *d_logger, "a PDU" };

private:
    void attempt(const pmt::pmt_t& message);

    const bool d_packs_output;
    const pmt::pmt_t d_in = pmt::mp("in");
    const pmt::pmt_t d_reminder =
        pmt::make_u8vector(0, 0); //!< a message to this block alone
    bool d_is_behind = false;
};

} // namespace gr::gcd
