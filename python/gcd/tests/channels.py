# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels for the tests, independent of the simulator's. Each gives LLRs of the codewords."""
import numpy as np
from gnuradio.gcd._internal.snr import NoisyFrames


def _variance(rate, ebn0):
    return 1 / (2 * rate * 10 ** (ebn0 / 10))


def fading(words, rate, source, ebn0, coherence=1):
    """BPSK. A coherence of 0 means no fading."""
    variance, n = _variance(rate, ebn0), words.shape[1]
    fades = 1
    if coherence:
        fades = source.rayleigh(np.sqrt(0.5), (len(words), n // coherence + 1))
        fades = fades.repeat(coherence, axis=1)[:, :n]
    received = fades * (2.0 * words - 1) + source.normal(0, np.sqrt(variance), words.shape)
    return 2 * fades * received / variance


def awgn(words, rate, source, ebn0):
    return fading(words, rate, source, ebn0, 0)


def qam(words, rate, source, ebn0, bits_per_axis, faded=False):
    """Gray levels behind a random interleaver, with max-log LLRs."""
    variance, n = _variance(rate * bits_per_axis, ebn0), words.shape[1]
    ranks = np.arange(2**bits_per_axis)
    labels = (ranks ^ ranks >> 1)[:, None] >> np.arange(bits_per_axis) & 1
    levels = (ranks - ranks.mean()) / ranks.std()
    order = source.permutation(n)
    groups = np.pad(words[:, order], ((0, 0), (0, -n % bits_per_axis)))
    groups = groups.reshape(len(words), -1, 1, bits_per_axis)
    sent = levels[(groups == labels).all(axis=3).argmax(axis=2)]
    fades = source.rayleigh(np.sqrt(0.5), sent.shape) if faded else np.ones(sent.shape)
    received = fades * sent + source.normal(0, np.sqrt(variance), sent.shape)
    costs = (received[..., None] - fades[..., None] * levels) ** 2 / (2 * variance)
    llrs = [costs[..., bit == 0].min(axis=2) - costs[..., bit == 1].min(axis=2) for bit in labels.T]
    return np.stack(llrs, axis=2).reshape(len(words), -1)[:, np.argsort(order)]


def erasing(words, rate, source, ebn0, share):
    return awgn(words, rate, source, ebn0) * (source.random(words.shape) >= share)


def with_pilots(words, rate, source, ebn0, share, size):
    known = source.random(words.shape) < share
    return np.where(known, (2.0 * words - 1) * size, awgn(words, rate, source, ebn0))


def jammed(words, rate, source, ebn0, share, weight):
    """A burst of interference, which the receiver knows of and weighs down."""
    n = words.shape[1]
    struck = (np.arange(n) + source.integers(n, size=(len(words), 1))) % n < share * n
    return np.where(
        struck, weight * source.standard_normal(words.shape), awgn(words, rate, source, ebn0)
    )


def flipping(words, source, errors):
    """Hard decisions with exactly so many errors a frame."""
    ranks = source.random(words.shape).argsort(axis=1)
    return words ^ (ranks < np.reshape(errors, (-1, 1)))


def send(code, frames, channel, *settings, seed=1):
    source = np.random.default_rng(seed)
    payloads = source.integers(0, 2, (frames, code.k), dtype=np.uint8)
    words = code.encode(payloads)
    llrs = channel(words, code.k / code.n, source, *settings)
    return NoisyFrames(payloads, words, llrs.astype(np.float32))
