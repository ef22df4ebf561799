// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>

#include <cstddef>
#include <optional>
#include <string>

// How the receivers of receivers.h find frames, and which they accept.
namespace gr::gcd {

/*!
 * Evidence is in bits, and counts the CRC's checks alone: where those are random, it
 * exceeds T with a probability of at most 2^-T. An empty limit suits the CRC's length.
 */
struct repair_options {
    //! If false, only frames that pass their CRC as received are accepted.
    bool repair = true;
    //! What every frame needs. If it is empty, the deframers also weigh each repair's
    //! chance of being wrong, and keep the wrong ones under 1 delivered frame in 3000.
    std::optional<double> min_evidence;
    //! What a repair needs beyond that, unless its sender has been heard before.
    std::optional<double> new_sender_margin;
};

//! Bits of a frame, counted from its first byte's highest bit.
struct bit_span {
    std::size_t first = 0;
    std::size_t count = 0;
};

struct hdlc_format {
    //! In bytes, without the FCS.
    std::size_t length_min = 15;
    std::size_t length_max = 1024;
    //! A 0 was sent as a change of level.
    bool nrzi = true;
    //! The bits were then scrambled by 1 + x^12 + x^17.
    bool g3ruh = false;
    //! What tells senders apart: AX.25's source address. AIS has { 8, 30 }.
    bit_span sender{ 56, 56 };
};

//! A sync word, then bytes that end with a CRC. Whitening covers all after the sync word.
struct GCD_API packet_format {
    //! "cc11xx", "si446x", or "none" for the defaults below.
    static packet_format preset(const std::string& name);

    //! 8 to 64 bits in the order of sending: "0x2DD4" or "0010110111010100".
    std::string sync_word;
    //! How many of them may be wrong. By default, one in eight.
    std::optional<std::size_t> sync_errors;
    //! Also take packets whose every bit is inverted.
    bool either_sign = true;
    //! Bytes between the sync word and the CRC, or 0 if a length field tells.
    std::size_t length = 0;
    //! With lsb_first it is counted, and read, from the lowest bit.
    bit_span length_field{ 0, 8 };
    //! Added to the field, this gives the bytes between the field's last and the CRC.
    int length_adjust = 0;
    //! Of bytes between the sync word and the CRC.
    std::size_t length_max = 256;
    //! "pn9", "cc11xx", "si446x", "ccsds", the sequence itself, or empty for none.
    std::string whitening;
    //! A name or a polynomial, with any options: "crc16,init=0x1D0F".
    std::string crc = "crc-16/cms";
    //! If false, the CRC starts after the length field's last byte.
    bool crc_covers_length = true;
    //! The CRC's bytes are sent in the order opposite to its definition's.
    bool crc_swapped = false;
    //! Each byte is sent from its lowest bit.
    bool lsb_first = false;
    //! What tells senders apart. With no bits, all count as one.
    bit_span sender;
};

} // namespace gr::gcd
