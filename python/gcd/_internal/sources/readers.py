# SPDX-License-Identifier: GPL-3.0-or-later
"""Readers give floats, with a row for each instant and a column for each channel."""
import os
import warnings
from typing import Optional, Protocol

import numpy as np
import soundfile

from ... import InputWarning
from . import raw
from .byte_input import ByteInput
from .layout import Layout
from .raw import Floats

# A pipe may stall for good, so reading returns this often to let the flowgraph end.
LONGEST_WAIT = 0.1
BYTES_KEPT = 1 << 18
LONGEST_TRAILER = 4096  # in bytes, of tags that may follow the samples


class Reader(Protocol):
    def read(self, most: int) -> Optional[Floats]:
        """Up to so many rows, which may be none for now. None at the end."""

    def progress(self) -> Optional[float]:
        """The share that has been read, if the length is known."""


class RawReader:
    """`opening` keeps the first bytes that are not all zeros, to judge their format by."""

    def __init__(self, file: ByteInput, layout: Layout) -> None:
        assert layout.format and layout.channels
        self._file, self.format, self._channels = file, layout.format, layout.channels
        self._is_big_endian = bool(layout.is_big_endian)
        self._row_bytes = layout.channels * raw.TYPES[layout.format][1]
        self._end, self._spare = layout.end, b""
        self.opening = b""
        file.start_at(layout.start or 0)

    def read(self, most: int) -> Optional[Floats]:
        count = most * self._row_bytes - len(self._spare)
        if self._end is not None:
            count = max(min(count, self._end - self._file.position), 0)
        more = self._file.read(count, LONGEST_WAIT)
        if more == b"":
            return None
        data = self._spare + (more or b"")
        whole = len(data) - len(data) % self._row_bytes
        data, self._spare = data[:whole], data[whole:]
        if len(self.opening) < BYTES_KEPT and data.strip(b"\0"):
            self.opening += data[:BYTES_KEPT]
        return raw.to_floats(data, self.format, self._is_big_endian).reshape(-1, self._channels)

    def progress(self) -> Optional[float]:
        end = self._end or self._file.size
        return min(self._file.position / end, 1) if end else None


class _Unseekable(soundfile.SoundFile):
    """soundfile seeks after each read, which fails in a FLAC file that was never closed."""

    def seekable(self) -> bool:
        return False


class SoundReader:
    """Whatever libsndfile reads. The samples may be known to `end` before the file does."""

    def __init__(self, file: ByteInput, end: Optional[int] = None) -> None:
        self._file, self._end = file, end or file.size or 1
        try:
            self._sound = _Unseekable(os.dup(file.descriptor))
        except RuntimeError as error:
            raise self._damage(error) from None
        self.kind: str = self._sound.format
        self.layout = Layout(rate=self._sound.samplerate, channels=self._sound.channels)

    def read(self, most: int) -> Optional[Floats]:
        try:
            rows: Floats = self._sound.read(most, "float32", always_2d=True)
        except RuntimeError as error:
            raise self._damage(error) from None
        if len(rows):
            return rows
        # libsndfile stops in silence at a size that is stale, and after an Ogg's first stream.
        if self._end - self._position() > LONGEST_TRAILER:
            warnings.warn(
                f"{self._file.name} was read only to {int(100 * self.progress())}%, where its "
                "header or its first stream ends; convert it to WAV with ffmpeg",
                InputWarning,
            )
        return None

    def progress(self) -> float:
        return min(self._position() / self._end, 1)

    def _position(self) -> int:
        return os.lseek(self._file.descriptor, 0, os.SEEK_CUR)

    def _damage(self, error: RuntimeError) -> ValueError:
        reason = str(error).rpartition(": ")[2]
        return ValueError(f"{self._file.name} is damaged, or in an unknown encoding: {reason}")


class ArrayReader:
    def __init__(self, rows: Floats) -> None:
        self._rows, self._position = rows, 0

    def read(self, most: int) -> Optional[Floats]:
        rows = self._rows[self._position : self._position + most]
        self._position += len(rows)
        return np.asarray(rows) if len(rows) else None

    def progress(self) -> Optional[float]:
        return self._position / max(len(self._rows), 1)
