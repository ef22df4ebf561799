# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that receive other people's signals, and repair frames by their CRC.

Each takes a stream of any scale, and puts a PDU of bytes for each frame on its port "out".
The metadata holds corrected (channel bits), evidence, and offset (in input items). Behind
fsk_demodulator it also holds baud, the rate of the sender's clock.
"""
from numbers import Integral
from typing import Any, Optional, Union

from . import _native
from ._native import frame_receiver

Span = tuple[int, int]
SENDER_FIELDS = {"ax25": (56, 56), "ais": (8, 30), "none": (0, 0)}


def _whole(name: str, value: Any, lowest: int = 0) -> int:
    if not isinstance(value, Integral) or not lowest <= int(value) < 1 << 31:
        raise ValueError(f"{name} is {value!r} but must be a whole number from {lowest} to 2^31")
    return int(value)


def _span(name: str, value: Any) -> _native.bit_span:
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        raise ValueError(f"{name} is {value!r} but must be a pair: the first bit, and how many")
    return _native.bit_span(*(_whole(name, each) for each in value))


def _sender(value: Union[str, Span]) -> _native.bit_span:
    return _span("sender", SENDER_FIELDS.get(value, value) if isinstance(value, str) else value)


def _bits(name: str, value: Union[str, bytes]) -> str:
    if isinstance(value, (bytes, bytearray)):
        return "0x" + value.hex()
    if not isinstance(value, str):
        raise ValueError(
            f"{name} is {value!r} but must be text such as '0x2DD4', or bytes; "
            "a number would lose its leading zeros"
        )
    return value.strip()


def crc_deframer(
    preset: str = "none",
    *,
    sync_word: Union[str, bytes] = "",
    sync_errors: Optional[int] = None,
    either_sign: bool = True,
    length: int = 0,
    length_field: Span = (0, 8),
    length_adjust: int = 0,
    length_max: int = 256,
    whitening: Union[str, bytes] = "",
    crc: str = "",
    crc_covers_length: bool = True,
    crc_swapped: bool = False,
    lsb_first: bool = False,
    sender: Union[str, Span] = "none",
    repair: bool = True,
    min_evidence: Optional[float] = None,
    new_sender_margin: Optional[float] = None,
) -> frame_receiver:
    """Soft bits in; packets without their sync word, whitening and CRC out.

    preset: cc11xx, si446x or none. It fills in whichever of the next three is empty.
    sync_word: 8 to 64 bits in the order of sending, such as "0x2DD4".
    whitening: pn9, cc11xx, si446x, ccsds, off or none, or the sequence itself.
    crc: a name or a polynomial, with any options, such as "crc16,init=0x1D0F".
    sync_errors: how many bits of the sync word may be wrong; by default one in eight.
    either_sign: also take inverted packets.
    length: bytes between the sync word and the CRC, or 0 if a length field tells.
    length_field: its first bit after the sync word, and its number of bits.
    length_adjust: added to the field, this gives the bytes between the field and the CRC.
    length_max: the most bytes that a length field may lead to.
    crc_covers_length: if False, the CRC starts after the length field.
    crc_swapped: its bytes are sent in the order opposite to its definition's.
    lsb_first: each byte is sent from its lowest bit.
    sender: the first bit and the number of bits that tell senders apart.
    repair: if False, only packets that pass the CRC as received are taken.
    min_evidence: a fixed limit for repairs, in bits. By default the limit follows the signal,
        so that repairs make at most 1 packet in 3000 wrong.
    new_sender_margin: what a repair from a sender not yet heard needs beyond that.
    """
    form = _native.packet_format(preset)
    form.sync_word = _bits("sync_word", sync_word) or form.sync_word
    form.whitening = _bits("whitening", whitening) or form.whitening
    form.crc = crc.strip() or form.crc
    form.sync_errors = None if sync_errors is None else _whole("sync_errors", sync_errors)
    form.length, form.length_max = _whole("length", length), _whole("length_max", length_max)
    form.length_field = _span("length_field", length_field)
    form.length_adjust = _whole("length_adjust", length_adjust, -65536)
    form.either_sign, form.lsb_first = either_sign, lsb_first
    form.crc_covers_length, form.crc_swapped = crc_covers_length, crc_swapped
    form.sender = _sender(sender)
    return _native.crc_deframer(
        form, _native.repair_options(repair, min_evidence, new_sender_margin)
    )


def hdlc_deframer(
    length_min: int = 15,
    length_max: int = 1024,
    *,
    nrzi: bool = True,
    g3ruh: bool = False,
    sender: Union[str, Span] = "ax25",
    repair: bool = True,
    min_evidence: Optional[float] = None,
    new_sender_margin: Optional[float] = None,
) -> frame_receiver:
    """Soft channel bits in, before any NRZI decoder or descrambler; HDLC frames out.

    length_min, length_max: in bytes without the FCS, which is also left off the PDU.
    nrzi: a 0 was sent as a change of level.
    g3ruh: the bits were then scrambled, as AX.25's are at 9600 baud.
    sender: ax25, ais, none, or the first bit and the number of bits that tell senders apart.
    repair, min_evidence, new_sender_margin: as for crc_deframer.
    """
    lengths = _whole("length_min", length_min), _whole("length_max", length_max)
    return _native.hdlc_deframer(
        _native.hdlc_format(*lengths, nrzi, g3ruh, _sender(sender)),
        _native.repair_options(repair, min_evidence, new_sender_margin),
    )


def fsk_iq_demodulator(
    sample_rate: float,
    baud: float,
    max_offset: Optional[float] = None,
    mark: float = 0,
    space: float = 0,
) -> _native.fsk_demodulator:
    """Complex samples in; a soft bit for each symbol out, for either deframer.

    It takes FSK, GFSK and GMSK at a modulation index of 0.5 to 5, and finds each burst's
    frequency, index, timing and clock. The higher tone is bit 1. Between bursts it gives zeros.

    max_offset: how far from 0 Hz a burst may lie; by default 16 kHz, or the baud rate if more.
    mark, space: for AFSK on FM, the tones of 1 and 0 in Hz.
    """
    return _native.fsk_iq_demodulator(sample_rate, baud, max_offset, mark, space)


def mode_s_receiver(
    sample_rate: float = 2.4e6,
    *,
    repair: bool = True,
    min_evidence: Optional[float] = None,
    new_sender_margin: Optional[float] = None,
) -> frame_receiver:
    """Complex samples around 1090 MHz in; Mode S and ADS-B frames of 7 or 14 bytes out.

    sample_rate: from 2e6 to 4e6.
    repair, min_evidence, new_sender_margin: as for crc_deframer, but by default 14 and 3 bits.
    The metadata also holds address, and level in dB above an amplitude of 1.
    """
    return _native.mode_s_receiver(
        sample_rate, _native.repair_options(repair, min_evidence, new_sender_margin)
    )
