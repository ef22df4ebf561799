# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets over frames: how long a lone one takes, and how many pass."""
import math
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, Callable, Iterator

import numpy as np
from gnuradio import analog, blocks, digital, gcd, gr

from ... import link
from ..._internal.network import LOOPBACK
from ..._internal.tables import Row
from .timing import Effort, microseconds_per_frame

SIZE = 1316  # seven packets of MPEG-TS
SIZE_FRAMED = SIZE + 23
BURST_SECONDS, BURST_BYTES = 4 * 2623 / 1e6, 128  # of the default link
STREAM_CODE, STREAM_BITS_PER_SECOND = "polar:256,128,crc=crc11", 250e3
PATIENCE = 30  # seconds

Crossing = Callable[[bytes], None]  # returns once the packet has arrived


def _wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise ValueError("a packet did not arrive")
        time.sleep(0.0005)


@contextmanager
def _running(graph: gr.top_block) -> Iterator[None]:
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()


def _free_port() -> str:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return str(probe.getsockname()[1])


@contextmanager
def _through_programs() -> Iterator[Crossing]:
    program = [sys.executable, "-c", "from gnuradio.gcd.cli import main; main()"]
    air, port = ["--zmq", _free_port()], _free_port()
    with ExitStack() as stack:
        own = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        own.bind((LOOPBACK, 0))
        own.settimeout(PATIENCE)
        for words in (
            ["rx", "--udp", str(own.getsockname()[1])],
            ["tx", "--udp", port, "--esn0", "4"],
        ):
            process = subprocess.Popen([*program, *words, *air], stderr=subprocess.PIPE)
            stack.enter_context(process)
            stack.callback(process.terminate)
        assert process.stderr
        next(line for line in process.stderr if line.startswith(b"sending"))

        def cross(packet: bytes) -> None:
            own.sendto(packet, (LOOPBACK, int(port)))
            own.recv(SIZE)

        yield cross


@contextmanager
def _through_frame_sync() -> Iterator[Crossing]:
    graph, channel = gr.top_block(), blocks.add_ff()
    sender, receiver = link.packet_sender(STREAM_CODE), link.packet_receiver(STREAM_CODE)
    graph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.5, 1), (channel, 1))
    graph.connect(
        sender,
        gcd.linear_encoder(STREAM_CODE),
        digital.chunks_to_symbols_bf([-1, 1]),
        blocks.throttle(gr.sizeof_float, 2 * STREAM_BITS_PER_SECOND),
        channel,
        gcd.frame_sync(STREAM_CODE),
        gcd.gcd_decoder(STREAM_CODE),
        receiver,
    )

    def cross(packet: bytes) -> None:
        count = receiver.delivered_count()
        sender.send(packet)
        _wait_for(lambda: receiver.delivered_count() > count)

    with _running(graph):
        yield cross


def delay(effort: Effort) -> list[Row]:
    """A lone packet of 1316 bytes: milliseconds until it arrives, beyond its time on the air"""
    rows: list[Row] = []
    source = np.random.default_rng(1)
    for name, way, on_air in (
        ("tx and rx", _through_programs, math.ceil(SIZE_FRAMED / BURST_BYTES) * BURST_SECONDS),
        ("frame_sync", _through_frame_sync, 8 * SIZE_FRAMED / STREAM_BITS_PER_SECOND),
    ):
        times = []
        with way() as cross:
            cross(b"the link is up")
            for _ in range(10 * effort.rounds):
                time.sleep(source.uniform(0.05, 0.15))
                start = time.perf_counter()
                cross(source.bytes(SIZE))
                times.append(1e3 * (time.perf_counter() - start - on_air))
        rows.append(
            {
                "through": name,
                "on the air": 1e3 * on_air,
                "median": float(np.median(times)),
                "worst": max(times),
            }
        )
    return rows


def _pass(contents: list[bytes], **options: Any) -> int:
    """Returns the items that went from the sender to the receiver."""
    graph, sender, receiver = gr.top_block(), link.packet_sender(**options), link.packet_receiver()
    graph.connect(sender, receiver)
    for each in contents:
        sender.send(each)
    sender.end()
    graph.run()
    if receiver.delivered_count() != len(contents):
        raise ValueError("a packet did not arrive")
    return int(sender.nitems_written(0))


def framing(effort: Effort) -> list[Row]:
    """Packets to frames and back: Mbit/s, and what framing adds"""
    rows: list[Row] = []
    source = np.random.default_rng(1)
    for size in (40, SIZE, 65535):
        contents = [source.bytes(size) for _ in range(4 * effort.frames(size + 100))]
        times = microseconds_per_frame(
            {
                name: (partial(_pass, contents, packed=packed), len(contents))
                for name, packed in (("as bytes", True), ("as bits", False))
            },
            effort,
        )
        speeds = {name: 8 * size / each for name, each in times.items()}
        added = 100 * (_pass(contents) / (size * len(contents)) - 1)
        rows.append({"bytes": size, **speeds, "% added": added})
    return rows
