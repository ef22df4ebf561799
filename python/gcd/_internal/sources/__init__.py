# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples and audio from files, pipes and radios, for gr_gcd listen and gr_gcd rx."""
from .blocks import Watch
from .inputs import (
    Audio,
    Input,
    Samples,
    Signal,
    from_array,
    from_block,
    from_radio,
    from_recording,
)
from .layout import Layout
from .radio import Radio
from .recordings import open_audio, open_samples

__all__ = [
    "Audio",
    "Input",
    "Layout",
    "Radio",
    "Samples",
    "Signal",
    "Watch",
    "from_array",
    "from_block",
    "from_radio",
    "from_recording",
    "open_audio",
    "open_samples",
]
