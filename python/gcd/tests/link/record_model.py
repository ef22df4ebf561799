# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets over frames, written from the manual's description of version 1."""
import struct
import zlib
from typing import NamedTuple


class Record(NamedTuple):
    position: int
    session: int
    number: int
    packet: bytes
    span: range  # of the stream's bytes, with both zeros


def scrambled(plain):
    state, out = int.from_bytes(plain[1:5], "big"), bytearray(plain)
    for at in range(5, len(plain)):
        state = (1664525 * state + 1013904223) % 2**32
        out[at] ^= state >> 24
    return bytes(out)


def record(position, session, number, packet, version=1):
    plain = struct.pack(">BIII", version, position, session, number) + packet
    stuffed = b""
    for run in scrambled(plain + zlib.crc32(plain).to_bytes(4, "big")).split(b"\0"):
        while len(run) >= 254:
            stuffed, run = stuffed + b"\xff" + run[:254], run[254:]
        stuffed += bytes([len(run) + 1]) + run
    return b"\0" + stuffed + b"\0"


def records_in(stream):
    start = 0
    for piece in stream.split(b"\0")[:-1]:
        plain, rest = b"", piece
        while rest and rest[0] <= len(rest):
            plain, rest = plain + rest[1 : rest[0]] + b"\0" * (rest[0] < 255), rest[rest[0] :]
        plain = scrambled(plain[:-1])
        if (
            not rest
            and len(plain) >= 17
            and plain[-4:] == zlib.crc32(plain[:-4]).to_bytes(4, "big")
        ):
            span = range(start - 1, start + len(piece) + 1)
            yield Record(*struct.unpack(">xIII", plain[:13]), plain[13:-4], span)
        start += len(piece) + 1
