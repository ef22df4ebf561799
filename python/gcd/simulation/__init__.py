# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates by Monte Carlo: simulate(Experiment("golay:24,12", [1, 2, 3]))."""
from .experiment import Experiment
from .results import Counts, Point, Results
from .runner import simulate
from .storage import load, save

__all__ = ["Counts", "Experiment", "Point", "Results", "load", "save", "simulate"]
