# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder or a link achieves, counted while it runs. Their windows need Qt."""
from .counter import Tally, error_counter
from .link_status import LinkStatus, link_monitor

__all__ = ["LinkStatus", "Tally", "error_counter", "link_monitor"]
