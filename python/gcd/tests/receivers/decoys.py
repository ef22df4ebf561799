# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames in all but their CRC, which is random. Whatever is made of them is false."""
import numpy as np
from gnuradio.gcd import crc_deframer, fsk_iq_demodulator, hdlc_deframer, mode_s_receiver
from gnuradio.gcd.listen import receive, signals
from gnuradio.gcd.listen.air import Transmitter, on_air


def false_mode_s(source, count, deviation):
    addresses = [source.bytes(3) for _ in range(50)]
    true = [signals.mode_s_frame(b"\x8d" + each + source.bytes(7)) for each in addresses]
    decoys = [
        bytes([first]) + addresses[at % 50] + source.bytes(3 if first < 0x80 else 10)
        for at, first in enumerate(source.choice([0x8D, 0x8D, 0x5D, 0x20, 0xA0], count))
    ]
    loud, weak = (signals.mode_s_samples(each, 2.4e6, source) for each in (true, decoys))
    samples = signals.noisy(np.concatenate([4 * loud, weak]), deviation, source)
    return sum(frame.content not in true for frame in receive(samples, mode_s_receiver()))


def false_hdlc(source, count, deviation):
    header = source.bytes(16)
    decoys = [header + source.bytes(size) for size in source.integers(4, 60, count)]
    levels = signals.line_coded(signals.hdlc_bits(decoys), g3ruh=True)
    deframer = hdlc_deframer(g3ruh=True, new_sender_margin=0)
    return len(receive(signals.noisy(levels, deviation, source), deframer))


def false_from_iq(source, count, ebn0):
    header, sender = source.bytes(16), Transmitter(9600, 2400)
    decoys = (header + source.bytes(size) for size in source.integers(4, 60, count))
    levels = (signals.line_coded(signals.hdlc_bits([each])) for each in decoys)
    samples = on_air([sender.burst(each, 48e3) for each in levels], 5, ebn0, source, gap=20)
    deframer = hdlc_deframer(new_sender_margin=0)
    return len(receive(samples, fsk_iq_demodulator(48e3, 9600), deframer))


def false_packets(source, count, deviation):
    levels = np.concatenate(
        [
            signals.cc11xx_levels(source.bytes(size), int(source.integers(1, 1 << 16)))
            for size in source.integers(4, 60, count)
        ]
    )
    deframer = crc_deframer("cc11xx", new_sender_margin=0)
    return len(receive(signals.noisy(levels, deviation, source), deframer))
