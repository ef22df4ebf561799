# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks in a flowgraph, against the library alone."""
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable, Iterator, Sequence

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu
from numpy.typing import NDArray

from ... import code, decoder, gcd_decoder, linear_encoder, pdu_decoder
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from .timing import Clock, Effort, Job, Trial, best_in_turns, decoding, timed

PASSES = 24  # over the same frames, so that starting a flowgraph is a small part
MOST_PDUS = 1 << 13
# At an Eb/N0 where 2 to 20 frames in 10000 are decoded wrongly, polar ones by a list of 8.
TYPICAL_CODES = (
    ("golay:24,12", 4.5),
    ("bch:63,45", 4.5),
    ("polar:128,64,crc=crc11", 3.5),
    ("polar:256,128,crc=crc11", 2.9),
    ("polar:1024,512,crc=crc11", 2.0),
)


def quiet(block: Any) -> Any:
    """Some frames are meant to be lost, and the tables should not be buried in the log."""
    block.set_log_level("error")
    return block


def quiet_decoder(chosen: code, **options: Any) -> Any:
    return quiet(gcd_decoder(chosen, **options))


@contextmanager
def stream_trials(frames: NDArray[Any]) -> Iterator[Callable[..., Trial]]:
    """Gives a function from what makes a chain of blocks to a trial of it on these `frames`."""

    def run(make_chain: Callable[[], Sequence[Any]], clock: Clock) -> float:
        # Of the in-tree sources, file_source takes the least time from the decoder's cores.
        graph, source = gr.top_block(), blocks.file_source(frames.itemsize, file.name, False)
        chain = make_chain()
        graph.connect(source, *chain, blocks.null_sink(1 if chain else frames.itemsize))
        return timed(graph.run, PASSES * len(frames), clock)

    with tempfile.NamedTemporaryFile() as file:
        file.writelines([frames.tobytes()] * PASSES)
        file.flush()
        yield lambda make_chain, clock=time.process_time: partial(run, make_chain, clock)


def pdu_trial(
    make_block: Callable[[], Any],
    packets: NDArray[Any],
    clock: Clock = time.process_time,
    ports: tuple[str, str] = ("in", "out"),
) -> Trial:
    """Each row is a PDU, and all wait from the start. A second block takes what comes out."""
    messages = [pmt.cons(pmt.make_dict(), pmt.to_pmt(each)) for each in packets[:MOST_PDUS]]

    def run() -> float:
        graph, block = gr.top_block(), quiet(make_block())
        graph.msg_connect(block, ports[1], pdu.pdu_split(False), "pdu")
        post, port = block.to_basic_block()._post, pmt.intern(ports[0])
        for message in messages:
            post(port, message)
        post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        return timed(graph.run, len(messages), clock)

    return run


def trivial_pdu_trial(packets: NDArray[Any]) -> Trial:
    """Of GNU Radio's PDU Set, which adds one entry to the metadata."""
    make = partial(pdu.pdu_set, pmt.intern("seen"), pmt.PMT_T)
    return pdu_trial(make, packets, ports=("pdus", "pdus"))


def _with_two_blocks(chosen: code, **options: Any) -> Callable[[], Sequence[Any]]:
    return lambda: [quiet_decoder(chosen, **options), blocks.pack_k_bits_bb(8), blocks.copy(1)]


def _typical_frames(effort: Effort) -> Iterator[tuple[code, float, Any]]:
    for spec, ebn0 in TYPICAL_CODES:
        chosen = code(spec)
        yield chosen, ebn0, noisy_frames(chosen, effort.frames(2 * max(chosen.n, 64)), ebn0)


def defaults(effort: Effort) -> list[Row]:
    """Flowgraphs on default settings: Mbit/s of payload. Two stock blocks follow the decoder"""
    rows: list[Row] = []
    clock = time.perf_counter
    for chosen, ebn0, sent in _typical_frames(effort):
        with stream_trials(sent.llrs) as decoding_in, stream_trials(sent.payloads) as encoding_in:
            trials: dict[str, Trial] = {
                "encoder": encoding_in(lambda: [linear_encoder(chosen)], clock),
                "decoder": decoding_in(_with_two_blocks(chosen), clock),
                "PDUs of one frame": pdu_trial(partial(pdu_decoder, chosen), sent.llrs, clock),
                "decode_bits()": partial(timed, *decoding(chosen, sent.llrs), clock),
            }
            times = best_in_turns(trials, effort)
        rates = {name: chosen.k / each for name, each in times.items()}
        rows.append({"code": chosen.spec, "Eb/N0": ebn0, **rates})
    return rows


def tags(effort: Effort) -> list[Row]:
    """A stream decoder and two stock blocks: CPU microseconds per frame, and times those"""
    rows: list[Row] = []
    for chosen, ebn0, sent in _typical_frames(effort):
        with stream_trials(sent.llrs) as trial:
            settings: dict[str, dict[str, Any]] = {
                "no tags": {"tags": False},
                "default x": {},
                "ok alone x": {"tag_keys": ["ok"]},
                "all tags x": {"tags": True},
            }
            trials: dict[str, Trial] = {
                name: trial(_with_two_blocks(chosen, **each)) for name, each in settings.items()
            }
            times = best_in_turns(trials, effort)
        untagged = times.pop("no tags")
        rows.append(
            {
                "code": chosen.spec,
                "not ok, %": 100 * float(np.mean(~decoder(chosen).decode(sent.llrs).ok)),
                "no tags": untagged,
                **{name: each / untagged for name, each in times.items()},
            }
        )
    return rows


def pdus(effort: Effort) -> list[Row]:
    """PDUs of one frame that wait: CPU microseconds each, and what is beyond their decoding"""
    rows: list[Row] = []
    for chosen, _, sent in _typical_frames(effort):
        llrs = np.tile(sent.llrs, (PASSES, 1))[:MOST_PDUS]
        trials: dict[str, Trial] = {
            "decode()": partial(timed, partial(decoder(chosen).decode, llrs), len(llrs)),
            "PDU decoder": pdu_trial(partial(pdu_decoder, chosen), llrs),
            "PDU Set": trivial_pdu_trial(llrs),
        }
        times = best_in_turns(trials, effort)
        beyond = times["PDU decoder"] - times["decode()"]
        rows.append({"code": chosen.spec, **times, "beyond, x PDU Set": beyond / times["PDU Set"]})
    return rows


def _run_side_by_side(jobs: Sequence[Job]) -> None:
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(lambda job: [job[0]() for _ in range(PASSES // len(jobs))], jobs))


def streams(effort: Effort) -> list[Row]:
    """Source, stream decoder and sink: microseconds per frame, and what a second thread gains"""
    rows: list[Row] = []
    for spec, ebn0, list_size in (
        ("rm:64,42", 4.0, 1),
        ("polar:128,64,crc=crc11", 3.0, 8),
        ("polar:1024,512,crc=crc11", 1.75, 8),
        ("polar:1024,512,crc=crc11", 1.75, 32),
        ("polar:1024,512,crc=crc11", 1.75, 128),
    ):
        chosen = code(spec)
        llrs = noisy_frames(
            chosen, max(effort.frames(chosen.n) // max(list_size // 16, 1), 2), ebn0
        ).llrs
        library = [decoding(chosen, llrs, list_size=list_size) for _ in range(2)]
        make, clock = partial(quiet_decoder, chosen, list_size=list_size), time.perf_counter

        def side_by_side(jobs: Sequence[Job]) -> Trial:
            return partial(timed, partial(_run_side_by_side, jobs), PASSES * len(llrs), clock)

        with stream_trials(llrs) as trial:
            trials: dict[str, Trial] = {
                "library": side_by_side(library[:1]),
                "block": trial(lambda: [make()], clock),
                "two decoders": side_by_side(library),
                "two threads": trial(lambda: [make(threads=2)], clock),
            }
            times = best_in_turns(trials, effort)
        two_threads, two_decoders = times.pop("two threads"), times.pop("two decoders")
        rows.append(
            {
                "code": spec,
                "L": list_size,
                **times,
                "% of library": 100 * times["library"] / times["block"],
                "threads=2 x": times["block"] / two_threads,
                "two library decoders x": times["library"] / two_decoders,
            }
        )
    return rows
