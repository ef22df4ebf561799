# SPDX-License-Identifier: GPL-3.0-or-later
"""A file as numbered frames, and back."""
import hashlib
import struct
from collections import OrderedDict
from typing import Iterator, Optional

from .._native import code

DEFAULT_CODE = "polar:2048,1024,crc=crc32,construction=ga"  # as format version 1 has it
FORMAT_VERSION = 1

# Version, the first bytes of the digest, the file's size, the sequence number.
HEADER = struct.Struct(">B3sI3s")
DIGEST_BYTES = 16
LARGEST_FILE = 1 << 28
MOST_FRAMES = 1 << 24
OPEN_TRANSFERS = 16


def frame_bytes(link_code: code) -> int:
    if link_code.k % 8 or link_code.k // 8 <= HEADER.size or link_code.crc_length < 11:
        raise ValueError(
            f"the link cannot use {link_code.spec!r}: it needs a CRC of at least 11 bits and a K "
            f"that is a multiple of 8 above {8 * HEADER.size}, as in {DEFAULT_CODE}"
        )
    return link_code.k // 8


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()[:DIGEST_BYTES]


def frame_count(file_size: int, frame_size: int) -> int:
    return -(-(file_size + DIGEST_BYTES) // (frame_size - HEADER.size))


def check_file_size(file_size: int, frame_size: int) -> None:
    largest = min(LARGEST_FILE, MOST_FRAMES * (frame_size - HEADER.size) - DIGEST_BYTES)
    if file_size > largest:
        raise ValueError(f"the file has {file_size} bytes but the link carries at most {largest}")


def split(content: bytes, frame_size: int) -> Iterator[bytes]:
    """The frames of `content` followed by its digest."""
    digest = _digest(content)
    stream, room = content + digest, frame_size - HEADER.size
    for sequence in range(frame_count(len(content), frame_size)):
        header = HEADER.pack(FORMAT_VERSION, digest[:3], len(content), sequence.to_bytes(3, "big"))
        yield header + stream[sequence * room : (sequence + 1) * room].ljust(room, b"\0")


class Transfer:
    """The frames of one file that have arrived."""

    def __init__(self, size: int, frame_size: int) -> None:
        self.size = size
        self.expected = frame_count(size, frame_size)
        self.pieces: dict[int, bytes] = {}

    def content(self) -> Optional[bytes]:
        """The file, if every frame is there and its digest matches."""
        if len(self.pieces) < self.expected:
            return None
        stream = b"".join(self.pieces[sequence] for sequence in range(self.expected))
        content = stream[: self.size]
        return content if stream[self.size :].startswith(_digest(content)) else None

    def missing(self) -> list[range]:
        edges = [-1, *sorted(self.pieces), self.expected]
        return [range(low + 1, high) for low, high in zip(edges, edges[1:]) if high > low + 1]


class Assembler:
    """Collects frames in any order, of any number of files, until one file is whole."""

    def __init__(self) -> None:
        self._transfers: OrderedDict[tuple[bytes, int, int], Transfer] = OrderedDict()
        self._unknown_version: Optional[int] = None

    def add(self, frame: bytes) -> Optional[bytes]:
        """Returns the file that this frame completes, if it does."""
        if len(frame) <= HEADER.size:
            return None
        version, name, size, number = HEADER.unpack_from(frame)
        sequence = int.from_bytes(number, "big")
        if version != FORMAT_VERSION:
            self._unknown_version = version
        if (
            version != FORMAT_VERSION
            or size > LARGEST_FILE
            or sequence >= frame_count(size, len(frame))
        ):
            return None
        key = (name, size, len(frame))
        transfer = self._transfers.setdefault(key, Transfer(size, len(frame)))
        self._transfers.move_to_end(key)
        if len(self._transfers) > OPEN_TRANSFERS:
            self._transfers.popitem(last=False)
        # A repeat replaces a frame, which mends one that passed its CRC by chance.
        piece = frame[HEADER.size :]
        if transfer.pieces.get(sequence) == piece:
            return None
        transfer.pieces[sequence] = piece
        return transfer.content()

    def report(self) -> str:
        """How far the most complete file has come."""
        if not self._transfers:
            if self._unknown_version is not None:
                return (
                    f"the frames have format version {self._unknown_version}; "
                    f"this gr-gcd reads {FORMAT_VERSION}. If they carry packets, receive with --udp"
                )
            return "no frame arrived; do both ends use the same code, modulation and rate?"
        transfer = max(self._transfers.values(), key=lambda each: len(each.pieces))
        text = f"{len(transfer.pieces)} of {transfer.expected} frames arrived"
        gaps = [
            f"{gap[0]}-{gap[-1]}" if len(gap) > 1 else str(gap[0]) for gap in transfer.missing()
        ]
        if gaps:
            return f"{text}; missing: {', '.join(gaps[:40])}{', ...' if len(gaps) > 40 else ''}"
        return text if transfer.content() is not None else f"{text}, but the file's digest is wrong"
