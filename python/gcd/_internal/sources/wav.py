# SPDX-License-Identifier: GPL-3.0-or-later
"""What libsndfile does not tell of a WAV file: its center, and where its samples really end.

Sizes have 32 bits. Recorders let them wrap at 4 GiB, and leave them at 0 or out of date when
they crash. On a pipe they are made up.
"""
import re
import struct
from typing import Iterator, NamedTuple, Optional

from .byte_input import ByteInput
from .layout import Layout

MARKS = (b"RIFF", b"RIFX", b"RF64")
INTEGERS, FLOATS, EXTENSIBLE = 1, 3, 0xFFFE
FORMATS = {
    (INTEGERS, 1): "cu8",
    (INTEGERS, 2): "cs16",
    (INTEGERS, 3): "cs24",
    (INTEGERS, 4): "cs32",
    (FLOATS, 4): "cf32",
    (FLOATS, 8): "cf64",
}
LONGEST_HEADER = 1 << 24
CHUNK_NAME = re.compile(rb"[\w ]{4}")


class Header(NamedTuple):
    layout: Layout  # without a format if the samples are compressed
    states_whole_size: bool  # so that libsndfile would read all of it


def _chunks(file: ByteInput, at: int, order: str) -> Iterator[tuple[bytes, int, int]]:
    """The name, start and size of each chunk from `at` on, while there seem to be any."""
    limit = at + LONGEST_HEADER
    while at < limit and len(head := file.peek(at, 8)) == 8 and CHUNK_NAME.match(head):
        name, size = struct.unpack(order + "4sI", head)
        yield name, at + 8, size
        at += 8 + size + size % 2


def _format(content: bytes, order: str) -> Layout:
    encoding, channels, rate, _, frame_bytes = struct.unpack_from(order + "HHIIH", content)
    if encoding == EXTENSIBLE:
        (encoding,) = struct.unpack_from(order + "H", content, 24)
    form = FORMATS.get((encoding, frame_bytes // max(channels, 1)))
    return Layout(form, rate or None, channels=channels, is_big_endian=order == ">")


def _center(auxi: bytes) -> Optional[float]:
    """SDR# and HDSDR put it after two times of 16 bytes. SDR Console writes XML."""
    text = auxi.replace(b"\0", b"")
    if b"<?xml" in text[:8]:
        found = re.search(rb'RadioCenterFreq="(\d+)"', text)
        return float(found[1]) or None if found else None
    return float(int.from_bytes(auxi[32:36], "little")) or None


def _end_of_samples(file: ByteInput, file_size: int, stated_end: int, order: str) -> int:
    """The stated end or one 4 GiB on, if chunks fill the rest of the file. Else the file's."""
    for end in range(stated_end, file_size, 1 << 32):
        ends = [start + size for _, start, size in _chunks(file, end + end % 2, order)]
        if any(0 <= file_size - each <= 1 for each in [end, *ends]):
            return end
    return file_size


def read(file: ByteInput) -> Header:
    order = ">" if file.peek(0, 4) == b"RIFX" else "<"
    found: dict[bytes, bytes] = {}
    for name, start, size in _chunks(file, 12, order):
        if name == b"data":
            break
        found[name] = file.peek(start, min(size, 1 << 16))
    else:
        raise ValueError(f"{file.name} is damaged: it begins as a WAV file but has no samples")
    try:
        layout = _format(found[b"fmt "], order)
        if b"ds64" in found:
            (size,) = struct.unpack_from("<Q", found[b"ds64"], 8)
    except (KeyError, struct.error):
        raise ValueError(f"{file.name} is damaged: its header does not give a format") from None
    end = None if file.size is None else _end_of_samples(file, file.size, start + size, order)
    for name, at, length in _chunks(file, end + end % 2, order) if end else ():
        found.setdefault(name, file.peek(at, min(length, 1 << 16)))
    center = _center(found.get(b"auxi", b""))
    layout = layout._replace(center=center, start=start, end=end)
    return Header(layout, end is not None and end <= start + size)
