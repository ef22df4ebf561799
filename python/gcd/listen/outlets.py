# SPDX-License-Identifier: GPL-3.0-or-later
"""Where frames go. Sending never waits, so no reader can hold the receiver up."""
import os
import select
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Optional, Protocol

from ..files import check_writable
from .formats import Frame, format_named

LONGEST_BACKLOG = 1 << 22  # bytes that a reader may fall behind a live signal
MOST_CLIENTS = 64
LOOPBACK = "127.0.0.1"


class Outlet(Protocol):
    name: str
    dropped: int  # frames that a reader was too slow for
    error: Optional[OSError]

    def send(self, frame: Frame) -> None:
        ...

    def flush(self, seconds: float) -> bool:
        """Whether all was taken in that time."""


class StreamOutlet:
    """A file or a pipe. If `is_live`, frames are dropped rather than kept without limit."""

    def __init__(self, form: str, descriptor: int, name: str, is_live: bool) -> None:
        self._format = format_named(form)
        if not self._format.is_text and os.isatty(descriptor):
            raise ValueError(f"{form} is binary, and {name} is a terminal; redirect it")
        self.name, self.dropped = name, 0
        self.error: Optional[OSError] = None
        self._descriptor, self._is_live = descriptor, is_live
        self._waiting: list[bytes] = []
        self._backlog = 0
        self._changed = threading.Condition()
        threading.Thread(target=self._write, daemon=True).start()

    @classmethod
    def appending(cls, form: str, path: Path, is_live: bool) -> "StreamOutlet":
        format_named(form)
        check_writable(path)
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
        return cls(form, descriptor, repr(str(path)), is_live)

    def send(self, frame: Frame) -> None:
        data = self._format.encode(frame)
        with self._changed:
            if self.error or (self._is_live and self._backlog > LONGEST_BACKLOG):
                self.dropped += 1
            else:
                self._waiting.append(data)
                self._backlog += len(data)
                self._changed.notify_all()

    def flush(self, seconds: float) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: bool(self.error) or not self._backlog, seconds)

    def _write(self) -> None:
        while not self.error:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting)
                data = b"".join(self._waiting)
                self._waiting.clear()
            unsent = memoryview(data)
            try:
                while unsent:
                    select.select([], [self._descriptor], [])  # it may be a non-blocking pipe
                    unsent = unsent[os.write(self._descriptor, unsent) :]
            except OSError as error:
                self.error = error
            with self._changed:
                self._backlog -= len(data)
                self._changed.notify_all()


class TcpOutlet:
    """A server. A client that falls far behind is disconnected; what clients send is ignored."""

    def __init__(self, form: str, port: int, address: str = LOOPBACK) -> None:
        self._format = format_named(form)
        if not 0 < port < 65536:
            raise ValueError(f"the port is {port} but must be from 1 to 65535")
        if not address:  # to a socket, that would mean every interface
            raise ValueError(f"the address is empty but must be one such as {LOOPBACK} or 0.0.0.0")
        self.name, self.dropped = f"{address}:{port}", 0
        self.error: Optional[OSError] = None
        self.has_client = threading.Event()
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        try:
            self._server = socket.create_server((address, port), family=family)
        except OSError as error:
            raise ValueError(f"cannot serve on {self.name}: {error.strerror}") from None
        self._server.setblocking(False)
        self._backlogs: dict[socket.socket, bytearray] = {}
        self._talking: set[socket.socket] = set()
        self._lock = threading.Lock()
        threading.Thread(target=self._serve, daemon=True).start()

    def send(self, frame: Frame) -> None:
        data = self._format.encode(frame)
        with self._lock:
            for client, backlog in list(self._backlogs.items()):
                backlog += data
                self._push(client)

    def flush(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while True:
            with self._lock:
                is_done = not any(self._backlogs.values())
            if is_done or time.monotonic() > deadline:
                return is_done
            time.sleep(0.01)

    def _push(self, client: socket.socket) -> None:
        backlog = self._backlogs[client]
        try:
            with suppress(BlockingIOError):
                del backlog[: client.send(backlog)]
            if len(backlog) <= LONGEST_BACKLOG:
                return
        except OSError:
            pass
        del self._backlogs[client]
        self._talking.discard(client)
        client.close()

    def _accept(self) -> None:
        client, _ = self._server.accept()
        if len(self._backlogs) >= MOST_CLIENTS:
            client.close()
            return
        client.setblocking(False)
        self._backlogs[client] = bytearray()
        self._talking.add(client)
        self.has_client.set()

    def _ignore(self, client: socket.socket) -> None:
        """One that has stopped sending may still be reading."""
        self._talking.remove(client)
        if client.recv(1 << 16):
            self._talking.add(client)

    def _serve(self) -> None:
        while True:
            with self._lock:
                readers = [self._server, *self._talking]
                writers = [client for client, backlog in self._backlogs.items() if backlog]
            try:
                readable, writable, _ = select.select(readers, writers, [], 0.1)
            except (OSError, ValueError):  # send() has just closed one
                continue
            with self._lock:
                for client in self._backlogs.keys() & writable:
                    self._push(client)
                for client in self._talking.intersection(readable):
                    with suppress(OSError):
                        self._ignore(client)
                if self._server in readable:
                    with suppress(OSError):
                        self._accept()
