# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets of 1 to 65535 bytes over frames of any code."""
from typing import Optional, Union

from .. import _native
from .frames import DEFAULT_CODE


class packet_sender(_native.packet_sender):
    """PDUs of bytes on "in"; the payloads of frames out, for a burst_transmitter or an encoder.

    packed: whether the output is bytes, or one bit a byte. auto gives what our encoder takes,
        and otherwise bytes
    idle: whether pauses get idle fill. auto gives it to our encoder, and not to the burst link
    queue_bytes: a packet is dropped and counted if so much waits already; by default 16 MiB
    """

    def __init__(
        self,
        code: Union[_native.code, str] = DEFAULT_CODE,
        *,
        packed: Union[bool, str] = "auto",
        idle: Union[bool, str] = "auto",
        queue_bytes: Optional[int] = None,
    ) -> None:
        super().__init__(_native.code(code), packed, idle, queue_bytes)


class packet_receiver(_native.packet_receiver):
    """A decoder's stream, or a burst_receiver's PDUs on "in"; the packets on "out".

    A packet arrives whole and once, or is counted as lost.
    """

    def __init__(self, code: Union[_native.code, str] = DEFAULT_CODE) -> None:
        super().__init__(_native.code(code))
