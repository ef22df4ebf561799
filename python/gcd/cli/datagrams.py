# SPDX-License-Identifier: GPL-3.0-or-later
"""What tx --udp and rx --udp put before a packet_sender, and behind a packet_receiver."""
import argparse
import math
import threading
import time
from contextlib import suppress
from typing import Any, Callable

import pmt
from gnuradio import gr

from .._internal.network import LOOPBACK, UdpListener, UdpSender, split_address
from .._internal.python_block import KeptAlive
from .._native import read_pdu
from ..link import packet_sender
from .running import StatusLine, run_flowgraph, say, warn

IN = pmt.intern("in")
STATUS_SECONDS = 10
LAST_CALL_SECONDS = 0.2  # for which a port is still read at the end


def address(text: str) -> tuple[str, int]:
    """The type of --udp."""
    host, port = split_address(text.removeprefix("udp://"))
    if not port.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} must be a port, or such as {LOOPBACK}:5000")
    return host or LOOPBACK, int(port)


class Intake:
    """Gives a port's datagrams to a `sender`."""

    def __init__(self, host: str, port: int, sender: packet_sender) -> None:
        self._listener, self._sender = UdpListener(host, port, LAST_CALL_SECONDS / 2), sender
        self.name = self._listener.name
        self._closes_at = math.inf

    def run(self, graph: gr.top_block, is_done: Callable[[], bool]) -> None:
        """Until that says so, or Ctrl-C, which is the usual end."""
        reader = threading.Thread(target=self._read, daemon=True)
        status = StatusLine(self._counts, STATUS_SECONDS, longest=600)

        def poll() -> bool:
            status.update()
            return is_done()

        def close() -> None:
            self._closes_at = time.monotonic() + LAST_CALL_SECONDS
            reader.join()
            self._sender.end()

        reader.start()
        with suppress(KeyboardInterrupt):
            run_flowgraph(graph, poll, close)
        say(self._counts())

    def _read(self) -> None:
        while time.monotonic() < self._closes_at:
            if (datagram := self._listener.receive()) is not None:
                self._sender.send(datagram)

    def _counts(self) -> str:
        sender = self._sender
        dropped = sender.dropped_count() + sender.malformed_count() + self._listener.overflows()
        sent, waiting = sender.sent_count(), sender.waiting_count()
        return f"datagrams: {sent} sent, {waiting} waiting, {dropped} dropped"


class datagram_sink(KeptAlive, gr.basic_block):
    """Sends each PDU on "in" as a datagram. `refused` counts those that are known not to arrive."""

    def __init__(self, host: str, port: int) -> None:
        self._sender = UdpSender(host, port)
        super().__init__("datagram_sink", None, None)
        self.destination, self.refused = self._sender.name, 0
        self._reasons: set[str] = set()
        self.message_port_register_in(IN)
        self.set_msg_handler(IN, self._send)

    def stop(self) -> bool:
        for pdu in self.waiting_at(IN):
            self._send(pdu)
        return True

    def _send(self, pdu: Any) -> None:
        try:
            self._sender.send(read_pdu(pdu, [])[0])
        except OSError as error:
            self.refused += 1
            if error.strerror not in self._reasons:
                self._reasons.add(error.strerror)
                warn(f"cannot send to {self.destination}: {error.strerror}")
