# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's blocks: file_sender, burst_transmitter, burst_receiver, file_receiver."""
import itertools
import threading
import time
from pathlib import Path
from typing import Any, Iterable, Optional, Union

import numpy as np
import pmt
from gnuradio import filter, gr

from .._native import code, linear_encoder, pdu_decoder
from ..files import check_writable, write_whole
from . import frames
from .burst import GAP, SAMPLES_PER_SYMBOL, BurstFormat, pulse
from .synchronizer import Synchronizer

Code = Union[code, str]
IN, OUT = pmt.intern("in"), pmt.intern("out")

# The rms of the transmitted samples, which keeps their peaks below 1.
AMPLITUDE = 0.5


class file_sender(gr.sync_block):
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
        rounds: Iterable[int] = range(repeat) if repeat else itertools.count()
        self._frames = (frame for _ in rounds for frame in frames.split(content, size))
        self._unsent = b""

    def work(self, input_items: Any, output_items: Any) -> int:
        self._unsent = self._unsent or b"".join(itertools.islice(self._frames, 16))
        piece, self._unsent = (
            self._unsent[: len(output_items[0])],
            self._unsent[len(output_items[0]) :],
        )
        output_items[0][: len(piece)] = np.frombuffer(piece, np.uint8)
        return len(piece) or -1


class _burst_builder(gr.basic_block):
    def __init__(self, burst: BurstFormat) -> None:
        super().__init__("burst_builder", [np.uint8], [np.complex64])
        self._burst = burst
        self.set_output_multiple(burst.length + GAP)
        self.set_relative_rate(burst.length + GAP, burst.code_bits)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self._burst.code_bits]

    def general_work(self, input_items: Any, output_items: Any) -> int:
        bits, size = self._burst.code_bits, self._burst.length + GAP
        count = min(len(input_items[0]) // bits, len(output_items[0]) // size)
        for index in range(count):
            output_items[0][index * size : (index + 1) * size] = self._burst.modulate(
                input_items[0][index * bits : (index + 1) * bits]
            )
        self.consume_each(count * bits)
        return count * size


class burst_transmitter(gr.hier_block2):
    """Frames of k / 8 bytes in; bursts at four samples per symbol out."""

    def __init__(self, link_code: Code = frames.DEFAULT_CODE, modulation: str = "bpsk") -> None:
        chosen = code(link_code)
        frames.frame_bytes(chosen)
        self._builder = _burst_builder(BurstFormat(chosen.n, modulation))
        super().__init__(
            "burst_transmitter",
            gr.io_signature(1, 1, gr.sizeof_char),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        shaper = filter.interp_fir_filter_ccf(
            SAMPLES_PER_SYMBOL, pulse() * AMPLITUDE * np.sqrt(SAMPLES_PER_SYMBOL)
        )
        self.connect(self, linear_encoder(chosen, packed=True), self._builder, shaper, self)


class _burst_finder(gr.sync_block):
    def __init__(self, burst: BurstFormat) -> None:
        super().__init__("burst_finder", [np.complex64], None)
        self._synchronizer = Synchronizer(burst)
        self.message_port_register_out(OUT)

    def work(self, input_items: Any, output_items: Any) -> int:
        for burst in self._synchronizer.feed(input_items[0]):
            metadata = pmt.to_pmt({"es_n0": burst.es_n0, "frequency_offset": burst.frequency})
            self.message_port_pub(
                OUT, pmt.cons(metadata, pmt.init_f32vector(len(burst.llrs), burst.llrs.tolist()))
            )
        return len(input_items[0])


class burst_receiver(gr.hier_block2):
    """Samples in; on the port "out", a PDU of k / 8 bytes for each burst that passes its CRC.

    The metadata holds the decoder's findings, "es_n0" in dB and "frequency_offset" in cycles
    per sample. Further keywords are decoder options.
    """

    def __init__(
        self, link_code: Code = frames.DEFAULT_CODE, modulation: str = "bpsk", **options: Any
    ) -> None:
        chosen = code(link_code)
        frames.frame_bytes(chosen)
        self._finder = _burst_finder(BurstFormat(chosen.n, modulation))
        decoder = pdu_decoder(chosen, packed=True, on_fail="drop", **options)
        super().__init__(
            "burst_receiver", gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        )
        self.message_port_register_hier_out("out")
        matched = filter.fir_filter_ccf(1, pulse())
        matched.set_min_output_buffer(0, 1 << 17)  # long calls spread Python's overhead
        self.connect(self, matched, self._finder)
        self.msg_connect(self._finder, "out", decoder, "in")
        self.msg_connect(decoder, "out", self, "out")


class file_receiver(gr.basic_block):
    """Frames as PDUs on "in". Once a file is whole and its digest right, and never before,
    it is written to `path` and sent on "out"."""

    def __init__(self, path: Union[str, Path, None] = None, quiet: bool = False) -> None:
        self._path = Path(path) if path else None
        if self._path:
            check_writable(self._path)
        super().__init__("file_receiver", None, None)
        self.content: Optional[bytes] = None
        self.last_frame_at: Optional[float] = None  # by time.monotonic()
        self._quiet = quiet
        self._assembler = frames.Assembler()
        self._lock = threading.Lock()
        self._log = gr.logger("file_receiver")
        self.message_port_register_in(IN)
        self.message_port_register_out(OUT)
        self.set_msg_handler(IN, self._receive)

    def report(self) -> str:
        """How many frames have arrived, and which are missing."""
        with self._lock:
            return self._assembler.report()

    def stop(self) -> bool:
        if self.content is None and not self._quiet:
            self._log.warn(f"no whole file: {self.report()}")
        return True

    def _receive(self, pdu: Any) -> None:
        if not (pmt.is_pair(pdu) and pmt.is_u8vector(pmt.cdr(pdu))):
            self._log.warn("dropped a message that is not a PDU of bytes")
            return
        self.last_frame_at = time.monotonic()
        with self._lock:
            content = self._assembler.add(bytes(pmt.u8vector_elements(pmt.cdr(pdu))))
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
