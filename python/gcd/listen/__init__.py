# SPDX-License-Identifier: GPL-3.0-or-later
"""From a radio or a recording to frames that other programs read: gr_gcd listen's parts."""
from .blocks import frame_output
from .formats import Frame
from .offline import receive

__all__ = ["Frame", "frame_output", "receive"]
