# SPDX-License-Identifier: GPL-3.0-or-later
"""A hash of an encoder, which exposes a changed code file. Stored results and pickles hold it."""
import hashlib

import numpy as np

from .. import _native


def fingerprint(code: _native.code) -> str:
    probes = np.frombuffer(hashlib.shake_128(b"gr-gcd").digest(32 * code.k), np.uint8) & 1
    return hashlib.sha256(code.encode(probes.reshape(32, code.k)).tobytes()).hexdigest()[:16]
