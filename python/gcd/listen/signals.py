# SPDX-License-Identifier: GPL-3.0-or-later
"""The protocols' transmitters, for trying receivers without an antenna.

They are written from the protocols' definitions, and share no code with the receivers.
"""
import binascii
from typing import Any, Iterable, Optional, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from ..results import Bits

Floats = NDArray[np.float32]
HDLC_FLAG = [0, 1, 1, 1, 1, 1, 1, 0]
MODE_S_PREAMBLE = [1, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0]


def remainder_of(content: bytes, polynomial: int, register: int = 0) -> int:
    """A CRC, highest bit first. The polynomial has its highest term."""
    width = polynomial.bit_length() - 1
    for byte in content:
        register ^= byte << (width - 8)
        for _ in range(8):
            register = register << 1 ^ (polynomial if register >> (width - 1) else 0)
    return register


def bits_of(content: bytes, lowest_first: bool = False) -> Bits:
    return np.unpackbits(
        np.frombuffer(content, np.uint8), bitorder="little" if lowest_first else "big"
    )


def mode_s_frame(content: bytes, overlay: int = 0) -> bytes:
    """With its parity, to which an address or an interrogator's code may be added."""
    return content + (remainder_of(content, 0x1FFF409) ^ overlay).to_bytes(3, "big")


def mode_s_samples(
    frames: Sequence[bytes], rate: float, source: np.random.Generator, gap: int = 40
) -> NDArray[np.complex64]:
    """Pulses of height 1. Each frame follows `gap` microseconds, at its own time and frequency."""
    steps = 12  # to a microsecond
    parts = []
    for frame in frames:
        bits = bits_of(frame)
        chips = np.concatenate([MODE_S_PREAMBLE, np.stack([bits, 1 - bits], 1).ravel()])
        silence = np.zeros(gap * steps + source.integers(steps))
        parts.append(np.concatenate([silence, np.repeat(chips, steps // 2), np.zeros(steps)]))
    envelope = gaussian_filter1d(np.concatenate(parts, dtype=np.float32), 0.15 * steps)
    places = np.arange(0, len(envelope) - 1, steps * 1e6 / rate).round().astype(int)
    owners = np.searchsorted(np.cumsum([len(part) for part in parts]), places, "right")
    frequencies = source.uniform(-2e5, 2e5, len(parts)) / rate
    phases = (2 * np.pi * (np.cumsum(frequencies[owners]) % 1)).astype(np.float32)
    return np.asarray(envelope[places] * (np.cos(phases) + 1j * np.sin(phases)), np.complex64)


def with_fcs(content: bytes) -> bytes:
    """HDLC takes each byte from its lowest bit."""

    def mirrored(data: bytes) -> bytes:
        return np.packbits(bits_of(data, lowest_first=True)).tobytes()

    fcs = binascii.crc_hqx(mirrored(content), 0xFFFF) ^ 0xFFFF
    return content + mirrored(fcs.to_bytes(2, "big"))


def hdlc_bits(frames: Iterable[bytes], flags: int = 4) -> Bits:
    """Frames that end with their FCS, stuffed and between flags."""
    between = "".join(map(str, HDLC_FLAG)) * flags
    texts = ((bits_of(frame, lowest_first=True) + ord("0")).tobytes().decode() for frame in frames)
    text = between + "".join(each.replace("11111", "111110") + between for each in texts)
    return np.asarray(np.frombuffer(text.encode(), np.uint8) - ord("0"))


def line_coded(bits: Bits, nrzi: bool = True, g3ruh: bool = False) -> Floats:
    """Levels of -1 and 1."""
    sent = np.bitwise_xor.accumulate(1 - bits) if nrzi else bits
    if g3ruh:
        sent = np.concatenate([np.zeros(17, np.uint8), sent])
        for at in range(17, len(sent), 12):
            part = sent[at : at + 12]
            part ^= sent[at - 12 :][: len(part)] ^ sent[at - 17 :][: len(part)]
        sent = sent[17:]
    return 2 * sent.astype(np.float32) - 1


def cc11xx_levels(payload: bytes, damage: int = 0) -> Floats:
    """Preamble, sync word, length, payload and CRC, to which `damage` is added."""
    content = bytes([len(payload)]) + payload
    content += (remainder_of(content, 0x18005, 0xFFFF) ^ damage).to_bytes(2, "big")
    register, whitened = 0x1FF, bytearray(b"\xaa\xaa\xaa\xaa\xd3\x91")
    for byte in content:
        whitened.append(byte ^ register & 0xFF)
        for _ in range(8):
            register = register >> 1 | ((register ^ register >> 5) & 1) << 8
    return 2 * bits_of(whitened).astype(np.float32) - 1


def discriminator_audio(
    levels: Floats, rate: float, baud: float, tones: Optional[tuple[float, float]] = None
) -> Floats:
    """Gaussian FSK with BT = 0.5, or with `tones` for 1 and 0, AFSK."""
    held = levels[(np.arange(int(len(levels) * 4 * rate / baud)) * baud / (4 * rate)).astype(int)]
    if tones is None:
        return np.asarray(gaussian_filter1d(held, 0.265 * 4 * rate / baud)[::4], np.float32)
    cycles = np.cumsum(np.where(held > 0, *tones) / (4 * rate))[::4]
    return np.asarray(np.sin(2 * np.pi * cycles), np.float32)


def noisy(values: NDArray[Any], deviation: float, source: np.random.Generator) -> NDArray[Any]:
    """With white noise of this deviation, in each part if the values are complex."""
    parts = np.ascontiguousarray(values, np.complex64 if np.iscomplexobj(values) else np.float32)
    noise = source.standard_normal(parts.view(np.float32).shape, np.float32)
    return np.asarray(parts + (np.float32(deviation) * noise).view(parts.dtype))
