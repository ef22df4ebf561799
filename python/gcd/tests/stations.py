# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of gr_gcd listen share: made signals, and parsers of its outputs."""
import functools
import re

import numpy as np
from gnuradio.gcd.listen import signals

from support import TestCase

AIS = bytes.fromhex("04577fd260200005e2955b1351003811ffa400c041")
ADDRESSES = bytes(2 * each for each in b"APRS  0N0CALL7WIDE1 q")[:-1] + b"\xe3"


def read_beast(data):
    """(ticks, frame) of each message."""
    messages = re.findall(rb"\x1a([23])((?:[^\x1a]|\x1a\x1a)*)", data, re.S)
    bodies = [(kind, body.replace(b"\x1a\x1a", b"\x1a")) for kind, body in messages]
    assert all(len(body) == {b"2": 14, b"3": 21}[kind] for kind, body in bodies)
    return [(int.from_bytes(body[:6], "big"), body[7:]) for _, body in bodies]


def read_kiss(data):
    frames = [each for each in data.split(b"\xc0") if each]
    assert all(each[0] == 0 for each in frames)
    escapes = {b"\xdb\xdc": b"\xc0", b"\xdb\xdd": b"\xdb"}
    return [re.sub(rb"\xdb.", lambda m: escapes[m[0]], each[1:], flags=re.S) for each in frames]


def read_nmea(data):
    """(channel, frame) of each message."""
    messages, bits = [], ""
    for line in data.decode().split("\r\n")[:-1]:
        body, checksum = re.fullmatch(r"!(AIVDM,.*)\*(..)", line).groups()
        assert len(line) <= 80 and functools.reduce(int.__xor__, body.encode()) == int(checksum, 16)
        _, count, number, _, channel, text, fill = body.split(",")
        bits += "".join(f"{code - 48 - 8 * (code > 88):06b}" for code in text.encode())
        if count == number:
            bits = bits[: len(bits) - int(fill)]
            messages.append((channel, int(bits, 2).to_bytes(len(bits) // 8, "big")))
            bits = ""
    return messages


class StationCase(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(5)
        self.squitters = [
            signals.mode_s_frame(b"\x8d\x1a\x1a" + self.source.bytes(8)) for _ in range(20)
        ] + [signals.mode_s_frame(b"\x5d\x1a\x32\x33")]

    def listen(self, *arguments, **settings):
        return self.finish(self.start("gr_gcd", "listen", *arguments, **settings))

    def heard(self, *arguments, **settings):
        output = self.listen(*arguments, "--print", "hex", **settings)[0]
        return [bytes.fromhex(line) for line in output.decode().splitlines()]

    def mode_s(self, rate=2.4e6):
        clean = signals.mode_s_samples(self.squitters, rate, self.source)
        return signals.noisy(0.5 * clean, 0.02, self.source)

    def audio(self, frames, rate=48000, baud=9600, g3ruh=False):
        bits = signals.hdlc_bits(map(signals.with_fcs, frames), flags=8)
        tones = (1200, 2200) if baud == 1200 else None
        clean = signals.discriminator_audio(
            signals.line_coded(bits, g3ruh=g3ruh), rate, baud, tones
        )
        return signals.noisy(0.5 * clean, 0.03, self.source)

    def fm(self, frames, rate, offset, **line_code):
        frequency = 4800 * self.audio(frames, rate, **line_code).astype(float) + offset
        return 0.4 * np.exp(2j * np.pi * np.cumsum(frequency) / rate)

    def packets(self, count=3):
        return [ADDRESSES + self.source.bytes(30) for _ in range(count)]
