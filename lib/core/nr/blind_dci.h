// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/codes/crc.h"
#include "core/codes/flat_code.h"

#include <memory>
#include <vector>

namespace gr::gcd::nr {

constexpr std::size_t rnti_bits = 16;
//! A shorter payload is padded with zeros (TS 38.212, 7.3.1).
constexpr std::size_t shortest_dci = 12;

//! The 24 CRC bits of a DCI payload before the RNTI masks them (TS 38.212, 7.3.2).
std::uint32_t dci_crc(const std::uint8_t* payload, std::size_t payload_bits);

//! DCI for a receiver that does not know the RNTI. It encodes as RNTI 0 does.
class blind_dci_code : public composite_code
{
public:
    //! \p open is the same code with the 16 masked CRC bits as further payload.
    blind_dci_code(code::sptr unmasked, code::sptr open);

    std::size_t n() const override { return d_unmasked->n(); }
    std::size_t k() const override { return d_unmasked->k(); }
    std::string spec() const override { return d_open->spec(); }
    bool is_polar() const override { return true; }
    std::size_t crc_length() const override { return d_open->crc_length(); }
    std::string crc_polynomial() const override { return d_open->crc_polynomial(); }
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override
    {
        d_unmasked->encode(payload, frames, codewords);
    }

    flat_code composed() const override;

private:
    code::sptr d_unmasked;
    code::sptr d_open;
};

} // namespace gr::gcd::nr
