# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's blocks: file_sender, burst_transmitter, burst_receiver, file_receiver."""
import itertools
import threading
from pathlib import Path
from typing import Any, Iterable, Optional, Union

import numpy as np
import pmt
from gnuradio import gr

from .. import _native
from .._internal.files import check_writable, write_whole
from .._internal.python_block import WORK_DONE, KeptAlive
from .._internal.text import printable
from .._native import code
from . import frames

Code = Union[code, str]
IN, OUT = pmt.intern("in"), pmt.intern("out")

BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2}
SAMPLES_PER_SYMBOL = 4
AMPLITUDE = 0.5  # the rms of the transmitted samples


class file_sender(KeptAlive, gr.sync_block):
    """A file, or bytes, as a stream of frames. It is sent `repeat` times, or for ever if 0."""

    def __init__(
        self,
        source: Union[str, Path, bytes],
        link_code: Code = frames.DEFAULT_CODE,
        repeat: int = 1,
    ) -> None:
        size = frames.frame_bytes(code(link_code))
        if repeat < 0:
            raise ValueError(f"repeat is {repeat} but must be a count, or 0 for ever")
        if not isinstance(source, bytes):
            frames.check_file_size(Path(source).stat().st_size, size)
        content = source if isinstance(source, bytes) else Path(source).read_bytes()
        frames.check_file_size(len(content), size)
        super().__init__("file_sender", None, [np.uint8])
        self.frame_count = frames.frame_count(len(content), size)
        self._content, self._size, self._repeat = content, size, repeat
        self._rewind()

    def _rewind(self) -> None:
        rounds: Iterable[int] = range(self._repeat) if self._repeat else itertools.count()
        content, size = self._content, self._size
        self._frames = (frame for _ in rounds for frame in frames.split(content, size))
        self._unsent = b""

    def start(self) -> bool:
        # unlock() empties the buffers, and the transmitter then expects a frame's start.
        self._unsent = self._unsent[len(self._unsent) % self._size :]
        return True

    def work(self, input_items: Any, output_items: Any) -> int:
        self._unsent = self._unsent or b"".join(itertools.islice(self._frames, 16))
        piece, self._unsent = (
            self._unsent[: len(output_items[0])],
            self._unsent[len(output_items[0]) :],
        )
        output_items[0][: len(piece)] = np.frombuffer(piece, np.uint8)
        if not piece:
            self._rewind()  # for a second run
        return len(piece) or WORK_DONE


class burst_transmitter(_native.burst_transmitter):
    """Frames of k / 8 bytes in; bursts at four samples per symbol out."""

    def __init__(self, link_code: Code = frames.DEFAULT_CODE, modulation: str = "bpsk") -> None:
        chosen = code(link_code)
        frames.frame_bytes(chosen)
        super().__init__(chosen, modulation)


class burst_receiver(_native.burst_receiver):
    """Samples in; on the port "out", a PDU of k / 8 bytes for each burst that passes its CRC.

    The metadata holds the decoder's findings, "es_n0" in dB and "frequency_offset" in cycles
    per sample. Further keywords are decoder options.
    """

    def __init__(
        self, link_code: Code = frames.DEFAULT_CODE, modulation: str = "bpsk", **options: Any
    ) -> None:
        chosen = code(link_code)
        frames.frame_bytes(chosen)
        super().__init__(chosen, modulation, **options)

    def describe(self, rate: float) -> str:
        """What aiming an antenna needs, at `rate` samples a second."""
        status = self.status()
        signal = (
            f"Es/N0 {status.es_n0:.1f} dB  offset {status.frequency_offset * rate / 1e3:+.1f} kHz"
        )
        return (
            f"level {status.level:.1f} dBFS  {signal + '  ' if status.bursts else ''}"
            f"frames {status.frames} of {status.bursts} bursts"
        )


class file_receiver(KeptAlive, gr.basic_block):
    """Frames as PDUs on "in". Once a file is whole and its digest right, and never before,
    it is written to `path` and sent on "out"."""

    def __init__(self, path: Union[str, Path, None] = None, quiet: bool = False) -> None:
        self._path = Path(path) if path else None
        if self._path:
            check_writable(self._path)
        super().__init__("file_receiver", None, None)
        self.content: Optional[bytes] = None
        self._quiet = quiet
        self._assembler = frames.Assembler()
        self._lock = threading.Lock()
        self._is_whole = threading.Event()
        self._log = gr.logger("file_receiver")
        self.message_port_register_in(IN)
        self.message_port_register_out(OUT)
        self.set_msg_handler(IN, self._receive)

    def report(self) -> str:
        """How many frames have arrived, and which are missing."""
        with self._lock:
            return self._assembler.report()

    def wait(self, seconds: Optional[float] = None) -> bool:
        """Whether the file has been delivered within that time."""
        return self._is_whole.wait(seconds)

    def preview(self) -> str:
        """The file's start as printable text, once it is whole."""
        return printable((self.content or b"")[:80])

    def stop(self) -> bool:
        for pdu in self.waiting_at(IN):
            self._receive(pdu)
        if self.content is None and not self._quiet:
            self._log.warn(f"no whole file: {self.report()}")
        return True

    def _receive(self, pdu: Any) -> None:
        try:
            frame = _native.read_pdu(pdu, [])[0]
        except ValueError as error:
            self._log.warn(f"dropped a message: {error}")
            return
        with self._lock:
            content = self._assembler.add(frame)
        if content is None:
            return
        self.content = content
        self.message_port_pub(
            OUT, pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(content), list(content)))
        )
        try:
            if self._path:
                write_whole(self._path, content)
                self._log.info(f"wrote {len(content)} bytes to {self._path}")
        except OSError as error:
            self._log.error(f"cannot write {self._path}: {error}")
        self._is_whole.set()
