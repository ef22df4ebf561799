# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder achieves, counted while it runs. monitor.window draws it, and needs Qt."""
from .counter import Tally, error_counter

__all__ = ["Tally", "error_counter"]
