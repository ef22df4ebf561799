# SPDX-License-Identifier: GPL-3.0-or-later
"""Where frames go. Sending never waits, so no reader can hold the receiver up."""
import fcntl
import os
import select
import selectors
import socket
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Callable, Optional

from .._internal.files import check_writable
from .._internal.network import LOOPBACK, UdpSender, check_address
from .formats import Frame, format_named

LONGEST_BACKLOG = 1 << 22  # bytes that a reader may fall behind a live signal
MOST_CLIENTS = 64
HEARTBEAT_SECONDS = 60  # readsb drops a feed after 120 s of silence, and mlat-client after 150
RETRY_SECONDS, POLL_SECONDS = 1, 0.1
QUIET_SECONDS = 600  # before a warning is repeated

Warn = Callable[[str], None]


class Outlet:
    """`error` is why writing fails just now. `lost` counts the frames that will never arrive."""

    def __init__(self, form: str, name: str, warn: Warn) -> None:
        self._format, self.name, self._warn = format_named(form), name, warn
        self._warned_at: dict[str, float] = {}
        self.lost = 0
        self.error: Optional[OSError] = None

    def send(self, frame: Frame) -> None:
        raise NotImplementedError

    def flush(self, seconds: float) -> None:
        """Waits that long at most for the readers to take what has been sent."""

    def close(self) -> None:
        """Frees the port, the file and the thread. What still waits is lost."""

    def is_closed_for_good(self) -> bool:
        return False

    def _warn_seldom(self, text: str) -> None:
        if time.monotonic() > self._warned_at.get(text, -QUIET_SECONDS) + QUIET_SECONDS:
            self._warned_at[text] = time.monotonic()
            self._warn(text)


class StreamOutlet(Outlet):
    """A file or a pipe. Frames wait while it fails, and are written once it works again.

    If `is_live`, frames are dropped rather than kept without limit. It owns the `descriptor`.
    """

    def __init__(
        self,
        form: str,
        descriptor: int,
        name: str,
        is_live: bool,
        warn: Warn = warnings.warn,
        path: Optional[Path] = None,
    ) -> None:
        super().__init__(form, name, warn)
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise ValueError(f"{name} is closed; choose another output")
        self.is_terminal = os.isatty(descriptor)
        if self.is_terminal and not self._format.is_text:
            raise ValueError(f"{form} is binary, and {name} is a terminal; redirect it")
        self._descriptor, self._is_live, self._path = descriptor, is_live, path
        self._waiting: list[bytes] = []
        self._backlog = self._written = 0  # the latter is of the first frame that waits
        self._is_open = True
        self._changed = threading.Condition()
        self._writer = threading.Thread(target=self._write_all, daemon=True)
        self._writer.start()

    @classmethod
    def appending(cls, form: str, path: Path, is_live: bool, warn: Warn) -> "StreamOutlet":
        format_named(form)
        check_writable(path)
        return cls(form, _appending_to(path), repr(str(path)), is_live, warn, path.absolute())

    def send(self, frame: Frame) -> None:
        data = self._format.encode(frame)
        with self._changed:
            has_room = self._backlog <= LONGEST_BACKLOG or not (self._is_live or self.error)
            if has_room:
                self._waiting.append(data)
                self._backlog += len(data)
                self._changed.notify_all()
                return
            self.lost += 1
        self._warn_seldom(f"{self.name} is 4 MiB behind, so frames are being lost")

    def flush(self, seconds: float) -> None:
        with self._changed:
            self._changed.notify_all()  # one that fails has a last try
            self._changed.wait_for(lambda: not self._waiting, min(seconds, POLL_SECONDS))
            self._changed.wait_for(lambda: not self._waiting or self.error, seconds)

    def close(self) -> None:
        with self._changed:
            self._is_open = False
            self._changed.notify_all()
        self._writer.join(RETRY_SECONDS)
        with self._changed:
            self.lost += len(self._waiting)
            self._waiting.clear()

    def is_closed_for_good(self) -> bool:
        """A named pipe may find another reader."""
        return isinstance(self.error, BrokenPipeError) and not self._path

    def _write_all(self) -> None:
        while self._is_open:
            with self._changed:
                if self.error or not self._waiting:
                    self._changed.wait(RETRY_SECONDS)
                frames = self._waiting[:256]
            try:
                if frames and select.select([], [self._descriptor], [], POLL_SECONDS)[1]:
                    if self.error or not self._written:
                        self._follow_path()
                    self._note_written(os.write(self._descriptor, self._next_write(frames)))
            except OSError as error:
                self._note_failure(error)
        os.close(self._descriptor)

    def _next_write(self, frames: list[bytes]) -> bytes:
        """Whole frames if it can be, of no more than a pipe that is ready takes at once."""
        data = frames[0][self._written :]
        for frame in frames[1:]:
            if len(data) + len(frame) > select.PIPE_BUF:
                break
            data += frame
        return data[: select.PIPE_BUF]

    def _follow_path(self) -> None:
        """A file that was rotated or deleted is begun anew."""
        with suppress(FileNotFoundError):
            if not self._path or os.path.samestat(self._path.stat(), os.fstat(self._descriptor)):
                return
        assert self._path
        earlier, self._descriptor = self._descriptor, _appending_to(self._path)
        os.close(earlier)
        with self._changed:  # a frame that a full disk cut short is written anew
            self._backlog, self._written = self._backlog + self._written, 0

    def _note_written(self, count: int) -> None:
        if self.error:
            self._warn(f"{self.name} works again")
        with self._changed:
            self.error, self._backlog, whole = None, self._backlog - count, 0
            count += self._written
            while whole < len(self._waiting) and count >= len(self._waiting[whole]):
                count, whole = count - len(self._waiting[whole]), whole + 1
            self._waiting[:whole], self._written = [], count
            self._changed.notify_all()

    def _note_failure(self, error: OSError) -> None:
        with self._changed:
            is_news, self.error = not self.error, error
            self._changed.notify_all()
        if is_news:
            self._warn(f"cannot write to {self.name}: {error.strerror}")


def _appending_to(path: Path) -> int:
    return os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)


class TcpOutlet(Outlet):
    """A server. A client that falls far behind is disconnected; what clients send is ignored."""

    def __init__(
        self, form: str, port: int, address: str = LOOPBACK, warn: Warn = warnings.warn
    ) -> None:
        super().__init__(form, check_address(address, port), warn)
        self.has_client = threading.Event()
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        try:
            self._server = socket.create_server((address, port), family=family)
        except OSError as error:
            raise ValueError(f"cannot serve on {self.name}: {error.strerror}") from None
        self._server.setblocking(False)
        self._backlogs: dict[socket.socket, bytearray] = {}
        # A client that has ended its side of the stream may have left, or may still be reading.
        self._ended: list[socket.socket] = []
        self._sent_at = time.monotonic()
        self._is_open = True
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def send(self, frame: Frame) -> None:
        data = self._format.encode(frame)
        with self._lock:
            self._send_to_all(data)

    def flush(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while any(list(self._backlogs.values())) and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS / 10)

    def close(self) -> None:
        self._is_open = False
        self._thread.join()
        with self._lock:
            if any(self._backlogs.values()):
                self._warn(f"a client of {self.name} has not taken the last frames")
            for client in list(self._backlogs):
                self._forget(client)
        self._server.close()

    def _send_to_all(self, data: bytes) -> None:
        self._sent_at = time.monotonic()
        for client, backlog in list(self._backlogs.items()):
            backlog += data
            self._push(client)

    def _push(self, client: socket.socket) -> None:
        backlog = self._backlogs[client]
        try:
            with suppress(BlockingIOError):
                del backlog[: client.send(backlog)]
        except OSError:
            return self._forget(client)
        if len(backlog) > LONGEST_BACKLOG:
            self._warn_seldom(f"a client of {self.name} fell 4 MiB behind, and was disconnected")
            self._forget(client)

    def _forget(self, client: socket.socket) -> None:
        del self._backlogs[client]
        if client in self._ended:
            self._ended.remove(client)
        client.close()

    def _accept(self) -> None:
        client, _ = self._server.accept()
        if len(self._backlogs) >= MOST_CLIENTS and self._ended:
            self._forget(self._ended[-1])  # one that still reads has outlasted the others
        if len(self._backlogs) >= MOST_CLIENTS:
            self._warn_seldom(f"{self.name} has {MOST_CLIENTS} clients, and turns more away")
            return client.close()
        self._backlogs[client] = bytearray()
        self.has_client.set()
        client.setblocking(False)
        # On a quiet channel, only probes find that a client or its computer is gone.
        client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        if hasattr(socket, "TCP_KEEPIDLE"):
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, HEARTBEAT_SECONDS)

    def _ignore_input(self, client: socket.socket) -> None:
        try:
            if not client.recv(1 << 16):
                self._ended.append(client)
        except BlockingIOError:
            pass
        except OSError:
            self._forget(client)

    def _wait_for_events(self) -> dict[object, int]:
        with selectors.PollSelector() as selector:  # select() fails on descriptors above 1023
            selector.register(self._server, selectors.EVENT_READ)
            with self._lock:
                for client, backlog in self._backlogs.items():
                    reads = selectors.EVENT_READ * (client not in self._ended)
                    if events := reads | selectors.EVENT_WRITE * bool(backlog):
                        selector.register(client, events)
            return {key.fileobj: events for key, events in selector.select(POLL_SECONDS)}

    def _serve(self) -> None:
        while self._is_open:
            events = self._wait_for_events()
            with self._lock:
                for client in list(self._backlogs):
                    if events.get(client, 0) & selectors.EVENT_READ:
                        self._ignore_input(client)
                    elif client in events:
                        self._push(client)
                    elif client.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                        self._forget(client)
                if self._server in events:
                    with suppress(OSError):
                        self._accept()
                if self._format.heartbeat and time.monotonic() > self._sent_at + HEARTBEAT_SECONDS:
                    self._send_to_all(self._format.heartbeat)


class UdpOutlet(Outlet):
    """A datagram for each frame, or for each line of one."""

    def __init__(self, form: str, address: str, port: int, warn: Warn = warnings.warn) -> None:
        self._sender = UdpSender(address, port)
        super().__init__(form, self._sender.name, warn)

    def send(self, frame: Frame) -> None:
        data = self._format.encode(frame)
        try:
            for datagram in data.splitlines(keepends=True) if self._format.is_text else [data]:
                self._sender.send(datagram)
        except OSError as error:
            self.lost += 1
            self._warn_seldom(f"cannot send to {self.name}: {error.strerror}")

    def close(self) -> None:
        self._sender.close()
