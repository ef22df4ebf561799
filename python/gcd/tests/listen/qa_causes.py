# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd listen says of its input, and when it hears nothing."""
import signal
import subprocess
import sys
from itertools import dropwhile

import numpy as np
from gnuradio.gcd.listen import signals
from gnuradio.gcd._internal.sources import raw
from scipy.io import wavfile

from stations import AIS, StationCase

IMPATIENT = """
import sys
from gnuradio.gcd.cli import main, station
station.FIRST_INQUIRY, station.STATUS_PAUSE = 1, 0.1
sys.exit(main())
"""


def encoded(samples, form):
    parts = np.asarray(samples, np.complex64).view(np.float32)
    if form == "cf32":
        return parts.tobytes()
    scale, shift, kind = {
        "cu8": (127, 127.5, "u1"),
        "cs8": (127, 0, "i1"),
        "cs16": (3e4, 0, "<i2"),
    }[form]
    return (scale * parts.clip(-1, 1) + shift).round().astype(kind).tobytes()


class qa_causes(StationCase):
    def said(self, content, protocol, *flags, source="--iq-file"):
        (self.folder / "a").write_bytes(content)
        return self.listen(protocol, source, "a", *flags)[1].splitlines()

    def noise(self, count, deviation=0.02):
        return signals.noisy(np.zeros(count, complex), deviation, self.source)

    def burst_in_noise(self, offset, **line_code):
        """Far into the recording, which a look at its opening would miss."""
        samples = self.noise(240_000 * 15)
        burst = self.fm(self.packets(1), 240e3, offset, **line_code)
        samples[240_000 * 9 :][: len(burst)] += burst
        return samples

    def test_good_input_draws_only_what_was_assumed_its_level_and_the_count(self):
        tone = self.fm(self.packets(), 240e3, 0, baud=1200)
        self.assertEqual(
            self.said(encoded(tone, "cs16"), "ax25", "--format", "cs16", "--rate", "240k"),
            [
                "ax25 at 1200 baud, from 'a' as cs16, 240 kS/s, taken as centered on the signal",
                f"read {len(tone) / 240e3:.1f} s, level -8.7 dBFS, 0.0% clipped",  # 0.4 * 3e4
                "3 frames, 0 repaired",
            ],
        )

    def test_each_format_is_told_from_the_others(self):
        for name, samples in (
            ("weak noise", self.noise(50_000, 0.01)),
            ("loud noise", self.noise(50_000, 0.2)),
            ("Mode S", self.mode_s()),
            ("FM at full scale", 2.4 * self.fm([AIS] * 9, 240e3, 0)),
        ):
            for form in raw.FORMATS:
                for taken in raw.FORMATS:
                    found = raw.likelier_format(encoded(samples, form), taken)
                    self.assertEqual(found, None if form == taken else form, (name, form, taken))
        for form in raw.FORMATS:
            self.assertIsNone(raw.likelier_format(encoded(self.noise(50_000, 3), form), form), form)
        self.assertIsNone(raw.likelier_format(self.source.bytes(1 << 16), "cu8"))

    def test_the_cause_is_named(self):
        tuned = ("--frequency", "144.86M", "--center", "144.8M")
        beside = self.burst_in_noise(60e3, baud=1200)
        fast = self.burst_in_noise(0, g3ruh=True)
        for expected, samples, *flags in (
            ("give --swap-iq", beside.conj(), *tuned),
            ("frames +60 kHz from the center; check --frequency", beside),
            (
                "frames +60 kHz from the center, at 144.86 MHz",
                beside,
                *tuned[2:],
                tuned[0],
                "144.8M",
            ),
            # The radio's own clock says 144.86 MHz, but --frequency takes the true one.
            ("at 144.867 MHz", beside, *tuned[2:], tuned[0], "144.8M", "--ppm", 50),
            ("give --baud 9600", fast),
            ("give --baud 1200", beside, *tuned, "--baud", 9600),
            ("give --format cu8", fast, "--format", "cs8"),
            # A sender's clock may be 4% off, so 240000 passes for that.
            ("give --rate 250000", fast, "--baud", 9600, "--rate", "1024k"),
            ("the input is silent", self.noise(240_000, 0.002)),
            ("of the input is clipped; lower the gain", self.noise(240_000, 2)),
            ("no signal stands out from the noise", self.noise(2_400_000)),
            ("signal -80 kHz from the center is too weak, or of", self.fm([AIS] * 9, 240e3, -80e3)),
        ):
            form = ("--format", "cu8", "--rate", "240k")
            *_, count, cause = self.said(encoded(samples, "cu8"), "ax25", *form, *flags)
            self.assertEqual(count, "0 frames, 0 repaired", expected)
            self.assertIn(expected, cause)
        found = self.said(encoded(beside.conj(), "cu8"), "ax25", *form, *tuned, "--swap-iq")
        self.assertEqual(found[-1], "1 frames, 0 repaired")

    def test_the_cause_is_named_for_the_other_protocols_and_for_audio(self):
        wide = self.mode_s(12e6)
        wide = wide * np.exp(2j * np.pi * np.arange(len(wide)) / 4)
        audio = (2e4 * self.audio(self.packets(), 24000, 1200)).astype("<i2").tobytes()
        ships = self.fm([AIS] * 3, 240e3, 90e3)
        for expected, content, *arguments in (
            ("give --rate 2400000", encoded(self.mode_s(), "cf32"), "adsb", "--rate", "3.2M"),
            ("frames +9", encoded(ships, "cf32"), "ais", "--rate", "240k"),
            (
                "--swap-iq",
                encoded(wide.conj(), "cf32"),
                "adsb",
                "--rate",
                "12M",
                "--center",
                "1087M",
            ),
        ):
            self.assertIn(expected, self.said(content, *arguments)[-1])
        values = self.audio(self.packets(), 48000, 1200)
        for expected, content in (
            ("give --rate 24000", audio),
            ("silent", bytes(9999)),
            ("looks like 32-bit floats", values.astype("<f4").tobytes()),
            ("looks like 8-bit", (128 + 100 * values).astype("u1").tobytes()),
            ("no signal stands out", self.source.bytes(1 << 19)),  # an open squelch
        ):
            said = self.said(content, "ax25", "--rate", "48k", source="--audio-file")
            self.assertIn(expected, said[-1])

    def test_a_live_input_is_told_its_fault_while_it_runs_but_not_that_it_is_quiet(self):
        audio = self.audio(self.packets(), g3ruh=True)
        for values, is_fault in ((audio, True), (self.noise(48000, 0.1).real, False)):
            flags = ("listen", "ax25", "--audio-file", "-", "--rate", "48k")
            process = self.start(sys.executable, "-c", IMPATIENT, *flags, stdin=subprocess.PIPE)
            process.stdin.write((2e4 * values).astype("<i2").tobytes())
            process.stdin.flush()
            lines = [process.stderr.readline().decode() for _ in range(5)]
            warned = [line for line in lines if "warning" in line]
            self.assertEqual(len(warned), is_fault, lines)
            self.assertEqual("give --baud 9600" in "".join(warned), is_fault)
            process.send_signal(signal.SIGTERM)
            self.assertIn("nothing was heard", self.finish(process)[1])

    def test_progress_through_a_file_is_shown(self):
        wavfile.write(self.folder / "a.wav", 8000, self.noise(8000 * 900, 0.1).real)
        flags = ("listen", "ax25", "--audio-file", "a.wav")
        process = self.start(sys.executable, "-c", IMPATIENT, *flags)
        lines = dropwhile(lambda line: "dBFS" not in line, map(bytes.decode, process.stderr))
        shares = []
        while len(set(shares)) < 2:
            line = next(lines)
            self.assertRegex(line, r"^\d+% read; 0 frames, 0 repaired; level -(19|20)\.\d dBFS")
            shares.append(int(line.partition("%")[0]))
        self.assertLess(shares[0], shares[-1])
