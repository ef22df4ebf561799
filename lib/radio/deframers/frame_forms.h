// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

// What the protocols on HDLC know of a valid frame.
namespace gr::gcd::radio {

enum class frame_form : std::uint8_t { other, ax25, ais };

//! The protocol whose rules these \p bytes, without their FCS, keep.
frame_form form_of(const std::vector<std::uint8_t>& bytes);

} // namespace gr::gcd::radio
