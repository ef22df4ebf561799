# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes with chains of steps, kinds of input and mixes of options, drawn at random."""
import math

import numpy as np
from gnuradio import gcd

from channels import awgn, send

KINDS = ("soft", "hard", "known bits", "erasures", "hard, known bits", "hard, erasures")
OUTER_CRCS = ("0xB", "0x13", "0x13,init=0xF", "crc6", "crc8,xorout=0x55")


def choose(source, *choices):
    return choices[source.integers(len(choices))]


def short_family(source):
    """With so few payload bits that every codeword can be listed."""
    k = int(source.integers(4, 12))
    n = k + int(source.integers(8, 50))
    crc = choose(source, "none", "none", "crc6", "0xB")
    return choose(
        source,
        f"random:{n},{k},seed={n}",
        choose(source, "golay:24,12", "hamming:15,11", "bch:31,11", "bch:63,10", "rm:64,7"),
        f"crc:{k + 16},{k}",
        f"polar:{choose(source, 32, 64)},{k},crc={crc}",
        f"polar:{n + 12},{k},crc={crc}",
        f"pac:{choose(source, 32, 64)},{k}",
        choose(source, f"nr-uci:{n + 20},{k}", f"nr-uci:{n + 30},12", f"nr-dci:108,{k},rnti=9"),
    )


def long_family(source):
    return choose(
        source,
        choose(source, "bch:63,45", "ebch:64,51", "mode-s:56,32", "crc:88,72", "rm:64,42"),
        choose(source, "polar:128,64", "polar:100,68", "polar:72,20", "pac:128,64"),
        choose(source, "polar:128,96,crc=crc16", "polar:100,60,crc=crc11", "polar:140,40,crc=crc6"),
        choose(source, "nr-uci:108,32", "nr-dci:108,20", "nr-dci:216,37,rnti=5", "nr-uci:1101,361"),
    )


def draw_step(source, code):
    positions = "/".join(map(str, source.choice(code.n, source.integers(1, 5), replace=False)))
    return choose(
        source,
        f"shorten={positions}",
        f"shorten={code.n - source.integers(2, 7)}-{code.n - 1}",
        f"puncture={positions}",
        "whitening=pn9",
        f"interleaver={choose(source, 'triangular', 'random')}",
        f"outer_crc={choose(source, *OUTER_CRCS)}",
        f"outer_crc={choose(source, *OUTER_CRCS)}",
    )


def spec_of(parts):
    return ",".join(parts)


def draw_chain(source, family):
    """A family's spec and up to three steps, which leave a code that is one to one."""
    parts = [family(source)]
    for _ in range(source.integers(4)):
        longer = parts + [draw_step(source, gcd.code(spec_of(parts)))]
        try:
            code = gcd.code(spec_of(longer))
            if code.n > 200 or (code.n > 7 and len(code.generator_matrix()) == code.k):
                parts = longer
        except ValueError:  # the step leaves no payload
            pass
    return parts


def draw_frames(source, code, frames, kind):
    """The frames that were sent, and their true LLRs as that kind of input."""
    ebn0 = source.uniform(0, 5) + 2 * kind.startswith("hard")
    sent = send(code, frames, awgn, ebn0, seed=source.integers(1 << 30))
    llrs = sent.llrs
    if kind.startswith("hard"):
        flips = math.erfc(math.sqrt(code.rate * 10 ** (ebn0 / 10))) / 2
        llrs = np.where(llrs > 0, 1, -1) * math.log((1 - flips) / flips)
    marked = source.random(llrs.shape) < 0.06
    if kind.endswith("known bits"):
        marked[:, 0] = True
        llrs = np.where(marked, np.where(sent.codewords, np.inf, -np.inf), llrs)
    if kind.endswith("erasures"):
        llrs = np.where(marked, choose(source, 0, np.nan), llrs)
    return sent, llrs.astype(np.float32)


def draw_options(source, code):
    """A mix that the code's decoder takes, without limits."""
    for _ in range(100):
        options = {
            "algorithm": choose(source, *["auto"] * 6, "osd", "scl"),
            "list_size": choose(source, None, None, 1, 4, 16),
            "crc_mode": choose(source, "select", "select", "fold"),
            "adaptive": choose(source, False, False, True),
            "either_sign": choose(source, False, False, True),
            "soft_output": choose(source, False, False, True),
        }
        if options["algorithm"] == "osd" and min(code.k, code.n - code.k) > 18:
            continue  # it would spend its whole budget on many frames
        try:
            gcd.decoder(code, **options)
            return options
        except ValueError:
            continue
    raise AssertionError(f"no options suit {code.spec}")


def inverting(source, llrs, options):
    """With either_sign, half of the frames arrive inverted."""
    inverts = (source.random((len(llrs), 1)) < 0.5) & options["either_sign"]
    return np.where(inverts, -llrs, llrs)
