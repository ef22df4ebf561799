# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets over any link, and a burst radio link. docs/radio-link.md describes their formats."""
from .blocks import burst_receiver, burst_transmitter, file_receiver, file_sender
from .frames import DEFAULT_CODE
from .packets import packet_receiver, packet_sender
from .radios import radio_sink, radio_source

__all__ = [
    "DEFAULT_CODE",
    "burst_receiver",
    "burst_transmitter",
    "file_receiver",
    "file_sender",
    "packet_receiver",
    "packet_sender",
    "radio_sink",
    "radio_source",
]
