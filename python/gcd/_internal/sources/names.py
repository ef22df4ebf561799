# SPDX-License-Identifier: GPL-3.0-or-later
"""What recorders write into a file's name."""
import re
from pathlib import Path

from .layout import Layout
from .raw import FORMATS

EXTENSIONS = {**{name: name for name in FORMATS}, "cfile": "cf32", "fc32": "cf32"}
CLOCK = r"\d\d-\d\d-\d\d"

# Each pattern is narrow, since a person's "2.4M" or "48kHz" may mean a rate or a center.
GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc")  # gqrx_DATE_TIME_144800000_1800000_fc.raw
RTL_433 = re.compile(  # g001_433.92M_250k.cu8
    r"(?<![a-zA-Z\d.])(\d+(?:\.\d+)?)M(?:Hz)?_(\d+(?:\.\d+)?)k(?:sps)?(?![a-zA-Z])"
)
CENTERS = (
    re.compile(r"_(\d+)(k?)Hz_(?:IQ|RF)"),  # SDRSharp_DATE_TIME_162000000Hz_IQ.wav, and HDSDR's
    re.compile(CLOCK + r"_(\d+)(k?)Hz"),  # a later SDR#'s 12-00-00_162000000Hz.wav
    re.compile(r"_(\d+)(k?)Hz_" + CLOCK),  # SDR++'s baseband_162000000Hz_12-00-00_DATE.wav
)


def read(path: Path) -> Layout:
    named = Layout(EXTENSIONS.get(path.suffix[1:].lower()))
    if found := GQRX.search(path.name):
        return named.over(Layout("cf32", float(found[2]) or None, float(found[1]) or None))
    if found := RTL_433.search(path.name):
        center, rate = float(found[1] + "e6"), float(found[2] + "e3")
        return named._replace(rate=rate or None, center=center or None)
    for pattern in CENTERS:
        if found := pattern.search(path.name):
            return named._replace(center=float(found[1]) * (1e3 if found[2] else 1) or None)
    return named
