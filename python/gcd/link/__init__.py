# SPDX-License-Identifier: GPL-3.0-or-later
"""A burst radio link that moves a file. docs/radio-link.md describes its frames."""
from .blocks import burst_receiver, burst_transmitter, file_receiver, file_sender
from .frames import DEFAULT_CODE
from .radios import radio_sink, radio_source

__all__ = [
    "DEFAULT_CODE",
    "burst_receiver",
    "burst_transmitter",
    "file_receiver",
    "file_sender",
    "radio_sink",
    "radio_source",
]
