# SPDX-License-Identifier: GPL-3.0-or-later
"""A burst's symbols: a preamble, one codeword with pilots among it, and a postamble."""
import hashlib

import numpy as np
from gnuradio.filter import firdes
from numpy.typing import NDArray

from ..results import Bits

Samples = NDArray[np.complex64]

BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2}
SAMPLES_PER_SYMBOL = 4
PREAMBLE = 256
POSTAMBLE = 128
DATA_PER_PILOT = 16
GAP = 64  # silent symbols after each burst


def pulse() -> NDArray[np.float32]:
    """The root-raised-cosine pulse, of unit energy."""
    taps = np.array(
        firdes.root_raised_cosine(1, SAMPLES_PER_SYMBOL, 1, 0.35, 11 * SAMPLES_PER_SYMBOL + 1)
    )
    return np.asarray(taps / np.linalg.norm(taps), np.float32)


def _signs(name: str, count: int) -> NDArray[np.float32]:
    """A fixed pseudo-random sequence of +-1."""
    stream = hashlib.shake_128(f"gr-gcd link {name}".encode()).digest(-(-count // 8))
    return 1 - 2 * np.unpackbits(np.frombuffer(stream, np.uint8))[:count].astype(np.float32)


class BurstFormat:
    def __init__(self, code_bits: int, modulation: str) -> None:
        if modulation not in BITS_PER_SYMBOL:
            raise ValueError(f"modulation is {modulation!r} but must be bpsk or qpsk")
        self.code_bits = code_bits
        self.bits_per_symbol = BITS_PER_SYMBOL[modulation]
        data = np.arange(-(-code_bits // self.bits_per_symbol))
        self.data_at = PREAMBLE + data + data // DATA_PER_PILOT
        self.length = int(self.data_at[-1]) + 1 + POSTAMBLE
        # The known symbols in their places, and zeros where the data go.
        self.known = _signs("known", self.length)
        self.known[self.data_at] = 0
        # Without whitening, a file of zeros would be sent as a bare carrier.
        self._whitening = _signs("whitening", len(data) * self.bits_per_symbol)

    def modulate(self, codeword: Bits) -> Samples:
        """The burst and its gap, as symbols of unit energy."""
        levels = self._whitening.copy()
        levels[: self.code_bits] *= 2 * codeword.astype(np.float32) - 1
        symbols = np.zeros(self.length + GAP, np.complex64)
        symbols[: self.length] = self.known
        symbols[self.data_at] = (
            levels if self.bits_per_symbol == 1 else levels.view(np.complex64) / np.sqrt(2)
        )
        return symbols

    def level_llrs(self, symbols: Samples, noise: float) -> NDArray[np.float32]:
        """For unit `symbols` in complex noise of this power: LLRs of the data's signs."""
        data = symbols[self.data_at].astype(np.complex64)
        levels = data.real if self.bits_per_symbol == 1 else data.view(np.float32)
        return np.asarray(levels * (4 / noise / np.sqrt(self.bits_per_symbol)), np.float32)

    def expected_symbols(self, symbols: Samples, noise: float) -> Samples:
        """The known symbols, and the mean of each data symbol given what was received."""
        levels = np.tanh(self.level_llrs(symbols, noise) / 2)
        expected = self.known.astype(np.complex64)
        expected[self.data_at] = (
            levels if self.bits_per_symbol == 1 else levels.view(np.complex64) / np.sqrt(2)
        )
        return expected

    def llrs(self, symbols: Samples, noise: float) -> NDArray[np.float32]:
        """The codeword's LLRs, positive for bit 1."""
        return (self.level_llrs(symbols, noise) * self._whitening)[: self.code_bits]
