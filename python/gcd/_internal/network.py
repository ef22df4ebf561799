# SPDX-License-Identifier: GPL-3.0-or-later
"""Addresses as users type them, and UDP sockets."""
import os
import socket
import struct
from contextlib import suppress
from typing import Any, Optional

LOOPBACK = "127.0.0.1"
# Linux's option for a socket's statistics, and the place of its drops among them.
SO_MEMINFO, DROPS = 55, struct.Struct("32xI")


def split_address(text: str) -> tuple[str, str]:
    """The host and the port, of which either may be empty. An IPv6 host stands in brackets."""
    if text.isdecimal():
        return "", text
    has_port = ":" in text.rpartition("]")[2]
    host, _, port = text.rpartition(":") if has_port else (text, "", "")
    return host.strip("[]"), port


def check_address(address: str, port: int) -> str:
    """Returns the two as a name."""
    if not 0 < port < 65536:
        raise ValueError(f"the port is {port} but must be from 1 to 65535")
    if not address:  # to a socket, that would mean every interface
        raise ValueError(f"the address is empty but must be one such as {LOOPBACK}")
    return f"[{address}]:{port}" if ":" in address else f"{address}:{port}"


def _resolve(address: str, port: int) -> tuple[socket.AddressFamily, Any]:
    found = socket.getaddrinfo(address, port, type=socket.SOCK_DGRAM)
    # Of a name's addresses, IPv4's comes first, since most programs use that alone.
    family, *_, place = min(found, key=lambda each: each[0] != socket.AF_INET)
    return family, place


class UdpSender:
    """Sends without waiting."""

    def __init__(self, address: str, port: int) -> None:
        self.name = check_address(address, port)
        try:
            self._family, self._address = _resolve(address, port)
        except (OSError, UnicodeError) as error:
            raise ValueError(f"cannot send to {self.name}: {error}") from None
        self._socket: Optional[socket.socket] = None

    def send(self, datagram: bytes) -> None:
        """Raises OSError if it is known not to arrive."""
        try:
            sender = self._socket or self._connect()
            sender.send(datagram)
            if number := sender.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                raise OSError(number, os.strerror(number))
        except OSError:
            self.close()  # the next may have another route
            raise

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None

    def _connect(self) -> socket.socket:
        """Only a connected socket learns that nobody listens."""
        self._socket = socket.socket(self._family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        self._socket.connect(self._address)
        return self._socket


class UdpListener:
    """Receives the datagrams that are sent to a port."""

    def __init__(self, address: str, port: int, patience: float) -> None:
        self.name = check_address(address, port)
        try:
            family, place = _resolve(address, port)
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
            self._socket.bind(place)
        except (OSError, UnicodeError) as error:
            raise ValueError(f"cannot take datagrams on {self.name}: {error}") from None
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._socket.settimeout(patience)

    def receive(self) -> Optional[bytes]:
        """None if nothing comes for `patience` seconds."""
        with suppress(socket.timeout):
            return self._socket.recv(1 << 16)
        return None

    def overflows(self) -> int:
        """The datagrams that came faster than they were received, where the system tells."""
        with suppress(OSError, struct.error):
            return int(
                *DROPS.unpack(self._socket.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, DROPS.size))
            )
        return 0
