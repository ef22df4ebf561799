# SPDX-License-Identifier: GPL-3.0-or-later
"""TS 38.212's encoders, step by step as the standard writes them. Slow, and independent of the
library."""
import json
from fractions import Fraction
from math import ceil

import numpy as np

from support import KNOWN

POLYNOMIALS = {
    6: (6, 5, 0),
    11: (11, 10, 9, 5, 0),
    24: (24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0),
}

TABLES = json.loads((KNOWN / "ts38212_tables.json").read_text())
SEQUENCE = TABLES["reliability_sequence"]
INPUT_PATTERN = TABLES["input_interleaver"]
SUBBLOCKS = TABLES["subblock_interleaver"]


def parity(bits, length):  # 5.1
    word = list(bits) + [0] * length
    for first in range(len(bits)):
        if word[first]:
            for power in POLYNOMIALS[length]:
                word[first + length - power] ^= 1
    return word[len(bits) :]


def mother_length(k, e, n_max):  # 5.3.1
    exponent = (e - 1).bit_length()
    shorter = e <= Fraction(9, 8) * 2 ** (exponent - 1) and Fraction(k, e) < Fraction(9, 16)
    return 2 ** max(min(exponent - shorter, (8 * k - 1).bit_length(), n_max), 5)


def subblock_pattern(n):  # 5.4.1.1
    return [SUBBLOCKS[32 * i // n] * (n // 32) + i % (n // 32) for i in range(n)]


def is_punctured(k, e, n):
    return e < n and Fraction(k, e) <= Fraction(7, 16)


def mother_word(c, e, n_max, n_pc=0):
    k = len(c)
    n = mother_length(k, e, n_max)
    n_wm = int(n_pc and e - k + 3 > 192)  # 6.3.1.3.1
    pattern = subblock_pattern(n)
    frozen = set(pattern[e:])
    if is_punctured(k, e, n):
        bound = (
            Fraction(3 * n, 4) - Fraction(e, 2)
            if e >= Fraction(3 * n, 4)
            else Fraction(9 * n, 16) - Fraction(e, 4)
        )
        frozen = set(pattern[: n - e]) | set(range(ceil(bound)))
    chosen = [i for i in SEQUENCE if i < n and i not in frozen][-(k + n_pc) :]
    checks = chosen[: n_pc - n_wm]  # 5.3.1.2
    if n_wm:
        lightest = min(bin(i).count("1") for i in chosen[n_pc:])
        checks.append([i for i in chosen[n_pc:] if bin(i).count("1") == lightest][-1])

    u, cells, remaining = np.zeros(n, np.uint8), [0] * 5, iter(c)
    for i in range(n):
        cells = cells[1:] + cells[:1]
        if i in checks:
            u[i] = cells[0]
        elif i in chosen:
            u[i] = next(remaining)
            cells[0] ^= u[i]
    kernel = np.ones((1, 1), np.uint8)
    while len(kernel) < n:
        kernel = np.kron(np.array([[1, 0], [1, 1]], np.uint8), kernel)
    return u @ kernel % 2


def select_bits(d, k, e):  # 5.4.1.2
    n = len(d)
    y = d[subblock_pattern(n)]
    return [y[(i + n - e) if is_punctured(k, e, n) else i % n] for i in range(e)]


def polar_block(c, e, n_max, n_pc=0):
    return select_bits(mother_word(c, e, n_max, n_pc), len(c), e)


def interleave(bits):  # 5.4.1.3
    side = next(t for t in range(1, 200) if t * (t + 1) // 2 >= len(bits))
    remaining = iter(bits)
    rows = [[next(remaining, None) for _ in range(side - i)] for i in range(side)]
    return [rows[i][j] for j in range(side) for i in range(side - j) if rows[i][j] is not None]


def interleave_input(c):  # 5.3.1.1
    return [c[i - (164 - len(c))] for i in INPUT_PATTERN if i >= 164 - len(c)]


def segments(payload, e):  # 5.2.1 and 6.3.1.2.1
    a = len(payload)
    count = 2 if (a >= 360 and e >= 1088) or a >= 1013 else 1
    parts = np.reshape([0] * (-a % count) + list(payload), (count, -1)).tolist()
    return [part + parity(part, 6 if a <= 19 else 11) for part in parts]


def uci(payload, e):  # 6.3.1.3 to 6.3.1.5
    blocks = segments(payload, e)
    coded = [
        bit
        for c in blocks
        for bit in interleave(polar_block(c, e // len(blocks), 10, 3 if 18 <= len(c) <= 25 else 0))
    ]
    return coded + [0] * (e - len(coded))


def dci(payload, e, rnti):  # 7.3.1 to 7.3.4
    a = list(payload) + [0] * (12 - len(payload))
    mask = [0] * 8 + [int(bit) for bit in f"{rnti:016b}"]
    c = a + [bit ^ other for bit, other in zip(parity([1] * 24 + a, 24), mask)]
    return polar_block(interleave_input(c), e, 9)


def small_block(payload, e):  # 5.3.3.3 and 5.4.3
    basis = np.reshape(TABLES["small_block_basis"], (32, 11))
    return np.resize(basis[:, : len(payload)] @ payload % 2, e)


def gold_sequence(seed, length):  # TS 38.211, 5.2.1
    first, second = [1] + [0] * 30, [seed >> bit & 1 for bit in range(31)]
    for n in range(1600 + length):
        first.append(first[n + 3] ^ first[n])
        second.append(second[n + 3] ^ second[n + 2] ^ second[n + 1] ^ second[n])
    return [first[n] ^ second[n] for n in range(1600, 1600 + length)]


def bch_payload(bits, cell_id, l_max):  # 7.1.1 and 7.1.2, on the MIB and the 8 timing bits
    pattern = TABLES["pbch_payload_interleaver"]
    sfn, half_frame, ssb = [*range(1, 7), *range(24, 28)], [28], [29, 30, 31]
    others = [i for i in range(32) if i not in sfn + half_frame + ssb]
    place = dict(zip(sfn + half_frame + ssb + others, pattern))
    a = [bits[i] for i in sorted(place, key=place.get)]
    spared = {place[i] for i in [25, 26] + half_frame + ssb * (l_max == 64)}
    m, v = 32 - len(spared), 2 * bits[25] + bits[26]
    sequence = iter(gold_sequence(cell_id, 4 * m)[v * m :])
    return [bit if i in spared else bit ^ next(sequence) for i, bit in enumerate(a)]
