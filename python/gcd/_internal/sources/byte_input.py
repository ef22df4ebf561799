# SPDX-License-Identifier: GPL-3.0-or-later
"""A file or a pipe, which can be looked into before it is read."""
import os
import select
import stat
import weakref
from pathlib import Path
from typing import Optional

from ..files import STANDARD_INPUT


def is_stream(path: Path) -> bool:
    return str(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir())


class ByteInput:
    """`size` is None for a pipe or a device. The path - is standard input."""

    def __init__(self, path: Path) -> None:
        is_standard = str(path) == "-"
        self.name = "standard input" if is_standard else repr(str(path))
        self.descriptor = os.dup(STANDARD_INPUT) if is_standard else os.open(path, os.O_RDONLY)
        weakref.finalize(self, os.close, self.descriptor)
        status = os.fstat(self.descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise ValueError(f"{self.name} is a folder but must be a file")
        # A shell may hand on a file that another program has read a part of.
        is_file = stat.S_ISREG(status.st_mode) and not os.lseek(self.descriptor, 0, os.SEEK_CUR)
        self.size: Optional[int] = status.st_size if is_file else None
        self.position = 0
        self._unread = b""

    def peek(self, offset: int, count: int) -> bytes:
        """Waits for so many bytes, and gives fewer only at the end."""
        if self.size is not None:
            return os.pread(self.descriptor, count, min(offset, self.size))
        while (missing := offset + count - len(self._unread)) > 0:
            more = self._receive(missing, None)
            if not more:
                break
            self._unread += more
        return self._unread[offset : offset + count]

    def start_at(self, offset: int) -> None:
        if self.size is None:
            self.peek(0, offset)
            self._unread = self._unread[offset:]
        self.position = offset

    def read(self, most: int, seconds: float) -> Optional[bytes]:
        """What has arrived, which is nothing at the end. None if `seconds` pass first."""
        data: Optional[bytes]
        if self.size is not None:
            data = os.pread(self.descriptor, most, self.position)
        elif self._unread:
            data, self._unread = self._unread[:most], self._unread[most:]
        else:
            data = self._receive(most, seconds)
        self.position += len(data or b"")
        return data

    def _receive(self, most: int, seconds: Optional[float]) -> Optional[bytes]:
        is_ready = select.select([self.descriptor], [], [], seconds)[0]
        return os.read(self.descriptor, most) if is_ready else None
