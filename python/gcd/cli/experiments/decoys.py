# SPDX-License-Identifier: GPL-3.0-or-later
"""How often the receivers report a frame that was not sent.

A decoy is a frame in all but its CRC, which is random, and comes from a sender that the
receiver knows. Whatever is made of it is false.
"""
from typing import Any, Callable, Iterator

import numpy as np

from ... import crc_deframer, fsk_demodulator, fsk_iq_demodulator, hdlc_deframer, mode_s_receiver
from ..._internal.tables import Row
from ...listen import receive, signals
from ...listen.air import Transmitter, on_air
from ...listen.protocols import AIS_LENGTHS, BELL_202
from .study import Study

Source = np.random.Generator
BATCH = 5000


def false_mode_s(source: Source, count: int, deviation: float) -> int:
    addresses = [source.bytes(3) for _ in range(50)]
    true = [signals.mode_s_frame(b"\x8d" + each + source.bytes(7)) for each in addresses]
    decoys = [
        bytes([first]) + addresses[at % 50] + source.bytes(3 if first < 0x80 else 10)
        for at, first in enumerate(source.choice([0x8D, 0x8D, 0x5D, 0x20, 0xA0], count))
    ]
    loud, weak = (signals.mode_s_samples(each, 2.4e6, source) for each in (true, decoys))
    samples = signals.noisy(np.concatenate([4 * loud, weak]), deviation, source)
    return sum(frame.content not in true for frame in receive(samples, mode_s_receiver()))


def false_hdlc(source: Source, count: int, deviation: float) -> int:
    header = source.bytes(16)
    decoys = [header + source.bytes(size) for size in source.integers(4, 60, count)]
    levels = signals.line_coded(signals.hdlc_bits(decoys), g3ruh=True)
    deframer = hdlc_deframer(g3ruh=True, new_sender_margin=0)
    return len(receive(signals.noisy(levels, deviation, source), deframer))


def false_from_iq(source: Source, count: int, ebn0: float) -> int:
    header, sender = source.bytes(16), Transmitter(9600, 2400)
    decoys = (header + source.bytes(size) for size in source.integers(4, 60, count))
    levels = (signals.line_coded(signals.hdlc_bits([each])) for each in decoys)
    samples = on_air([sender.burst(each, 48e3) for each in levels], 5, ebn0, source, gap=20)
    deframer = hdlc_deframer(new_sender_margin=0)
    return len(receive(samples, fsk_iq_demodulator(48e3, 9600), deframer))


def false_packets(source: Source, count: int, deviation: float) -> int:
    levels = np.concatenate(
        [
            signals.cc11xx_levels(source.bytes(size), int(source.integers(1, 1 << 16)))
            for size in source.integers(4, 60, count)
        ]
    )
    deframer = crc_deframer("cc11xx", new_sender_margin=0)
    return len(receive(signals.noisy(levels, deviation, source), deframer))


def _on_decoys(study: Study, source: Source) -> Iterator[Row]:
    for name, false_frames, batches, noise_levels in (
        ("mode_s_receiver", false_mode_s, 5, (0.1, 0.15, 0.2, 0.25)),
        ("hdlc_deframer", false_hdlc, 1, (0.2, 0.3, 0.36, 0.42, 0.5)),
        ("fsk_iq_demodulator, hdlc_deframer", false_from_iq, 1, (4, 5.5)),
        ("crc_deframer", false_packets, 1, (0.2, 0.3, 0.36, 0.42, 0.5)),
    ):
        batches *= study.pick(1, 10)
        found = [
            sum(false_frames(source, BATCH, noise) for _ in range(batches))
            for noise in noise_levels
        ]
        yield {
            "block": name,
            "decoys": batches * BATCH * len(noise_levels),
            "false frames": sum(found),
            "rate at the worst noise": max(found) / (batches * BATCH),
        }


def _on_noise(study: Study, source: Source) -> Iterator[Row]:
    seconds = study.pick(20, 600)
    chains: dict[str, Callable[[], list[Any]]] = {
        "adsb": lambda: [mode_s_receiver()],
        "ais": lambda: [fsk_demodulator(48e3, 9600), hdlc_deframer(*AIS_LENGTHS, sender="ais")],
        "ax25, 9600 baud": lambda: [fsk_demodulator(48e3, 9600), hdlc_deframer(g3ruh=True)],
        "ax25, 1200 baud": lambda: [fsk_demodulator(48e3, 1200, **BELL_202), hdlc_deframer()],
        "cc11xx": lambda: [fsk_demodulator(48e3, 9600), crc_deframer("cc11xx")],
        "9600 baud from IQ": lambda: [fsk_iq_demodulator(48e3, 9600), hdlc_deframer(*AIS_LENGTHS)],
        "1200 baud from IQ": lambda: [fsk_iq_demodulator(48e3, 1200, **BELL_202), hdlc_deframer()],
    }
    for name, chain in chains.items():
        kind = "complex64" if name == "adsb" or name.endswith("IQ") else "float32"
        silence = np.zeros(12_000_000 if name == "adsb" else 240_000, kind)  # five seconds
        found = sum(
            len(receive(signals.noisy(silence, 1, source), *chain())) for _ in range(seconds // 5)
        )
        yield {"receiver": name, "seconds": seconds, "false frames": found}


def false_frames(study: Study) -> None:
    """The receivers' false frames on decoys and on noise"""
    source = np.random.default_rng(1)
    study.table("Frames with a random CRC.", list(_on_decoys(study, source)))
    study.table("White noise.", list(_on_noise(study, source)))
