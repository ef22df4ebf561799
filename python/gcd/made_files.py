# SPDX-License-Identifier: GPL-3.0-or-later
"""Made recordings, so that the example flowgraphs run without one. They last until exit."""
import functools
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from . import code, nr
from .listen import demos, signals
from .listen.protocols import BELL_202, BELL_202_BAUD

_folder = tempfile.TemporaryDirectory(prefix="gr-gcd-")
AUDIO_RATE = 48000
MIB = "011110101111000000000000"  # with 2 in its low bits, the system frame number is 978


@functools.cache
def ax25_wav() -> str:
    """The path of a few APRS packets, as an FM receiver's audio."""
    bits = signals.hdlc_bits(map(signals.with_fcs, demos.aprs_frames()), flags=20)
    tones = BELL_202["mark"], BELL_202["space"]
    audio = signals.discriminator_audio(signals.line_coded(bits), AUDIO_RATE, BELL_202_BAUD, tones)
    path = Path(_folder.name, "packets.wav")
    wavfile.write(path, AUDIO_RATE, signals.noisy(audio / 4, 0.15, np.random.default_rng(1)))
    return str(path)


@functools.cache
def pbch_floats(cell_id: int, positive_means: int) -> str:
    """The path of one broadcast block's 864 soft bits, in noise."""
    payload = nr.pack_bch(nr.BchMessage(MIB, sfn_lsb4=2), cell_id, l_max=8)
    levels = np.where(code("nr-bch").encode(payload) == positive_means, 1, -1)
    path = Path(_folder.name, f"pbch-{cell_id}-{positive_means}.f32")
    signals.noisy(levels, 1.5, np.random.default_rng(1)).tofile(path)
    return str(path)
