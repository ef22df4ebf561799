// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/code.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

// The control channels of TS 38.212: A payload bits in E transmitted ones. Each refuses
// the sizes that the standard rules out.
namespace gr::gcd::nr {

//! 6.3.1.2 to 6.3.1.5
code::sptr make_uci(std::size_t e, std::size_t a, const std::string& spec);
//! 7.3.2 to 7.3.4. Without an \p rnti, decoders report the one that a frame implies.
code::sptr make_dci(std::size_t e,
                    std::size_t a,
                    std::optional<std::uint16_t> rnti,
                    const std::string& spec);
//! 7.1.3 to 7.1.5
code::sptr make_bch(const std::string& spec);

} // namespace gr::gcd::nr
