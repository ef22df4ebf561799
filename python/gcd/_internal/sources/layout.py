# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of how a recording holds its samples."""
from typing import NamedTuple, Optional


class Layout(NamedTuple):
    """None stands for what is not known."""

    format: Optional[str] = None  # of raw.TYPES
    rate: Optional[float] = None  # samples a second
    center: Optional[float] = None  # in Hz
    channels: Optional[int] = None
    is_big_endian: Optional[bool] = None
    start: Optional[int] = None  # in bytes
    end: Optional[int] = None

    def over(self, other: "Layout") -> "Layout":
        """This, with its gaps filled from the `other`."""
        return other._replace(
            **{name: value for name, value in self._asdict().items() if value is not None}
        )
