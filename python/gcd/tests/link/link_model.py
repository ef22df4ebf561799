# SPDX-License-Identifier: GPL-3.0-or-later
"""Format 1 of the link's bursts, as docs/radio-link.md words it."""
import hashlib

import numpy as np
from gnuradio.filter import firdes


def _signs(name, count):
    stream = hashlib.shake_128(f"gr-gcd link {name}".encode()).digest(-(-count // 8))
    return 1 - 2.0 * np.unpackbits(np.frombuffer(stream, np.uint8))[:count]


def bursts(codewords, modulation):
    levels = np.ones(
        (
            len(codewords),
            -(-codewords.shape[1] // 2) * 2 if modulation == "qpsk" else codewords.shape[1],
        )
    )
    levels[:, : codewords.shape[1]] = 2.0 * codewords - 1
    levels *= _signs("whitening", levels.shape[1])
    data = levels.view(complex) / np.sqrt(2) if modulation == "qpsk" else levels
    places = 256 + np.arange(data.shape[1]) * 17 // 16
    known = np.append(_signs("known", places[-1] + 1 + 128), np.zeros(64))
    symbols = np.tile(known.astype(complex), (len(data), 1))
    symbols[:, places] = data
    impulses = np.kron(symbols.ravel(), [1, 0, 0, 0])
    pulse = np.array(firdes.root_raised_cosine(1, 4, 1, 0.35, 45))
    return np.convolve(impulses, pulse / np.linalg.norm(pulse))[: len(impulses)]
