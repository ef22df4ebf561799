# SPDX-License-Identifier: GPL-3.0-or-later
"""Senders whose clocks are off, levels that step, and radios whose crystals are off."""
import re
import signal

import numpy as np
import pmt
from gnuradio import gcd
from gnuradio.gcd.listen import receive, signals
from scipy.signal import resample_poly

from qa_deframers import messages_of
from support import BUILD, TestCase

BELL_202 = {"mark": 1200, "space": 2200}


class Case(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(2)

    def frames(self, count, size=21):
        return [b"\x04sender, 16 long" + self.source.bytes(size - 16) for _ in range(count)]

    def burst(self, frame, rate, baud, g3ruh=False):
        bits = signals.hdlc_bits([signals.with_fcs(frame)], 8 if g3ruh else 4)
        tones = tuple(BELL_202.values()) if baud < 2000 else None
        return signals.discriminator_audio(signals.line_coded(bits, g3ruh=g3ruh), rate, baud, tones)


class qa_clocks(Case):
    def chain(self, baud):
        tones = BELL_202 if baud == 1200 else {}
        return gcd.fsk_demodulator(10 * baud, baud, **tones), gcd.hdlc_deframer()

    def bursts(self, sent, baud, errors):
        parts = []
        for frame, error in zip(sent, errors):
            parts += [self.source.normal(0, 1.5, self.source.integers(1000, 8000))]
            parts += [self.burst(frame, 10 * baud, baud * (1 + error))]
        return np.concatenate(parts)

    def test_each_burst_has_its_own_clock_and_that_is_reported(self):
        errors = [0.04, -0.04, 0, 0.005, -0.01, 1 / 30, -0.0005, 0.02] * 3
        for baud in (1200, 4800, 9600):
            sent, (demodulator, deframer) = self.frames(len(errors)), self.chain(baud)
            audio = signals.noisy(self.bursts(sent, baud, errors), 0.2, self.source)
            found = messages_of(audio, demodulator, deframer)
            self.assertEqual([bytes(pmt.u8vector_elements(pmt.cdr(each))) for each in found], sent)
            bauds = np.array([pmt.to_python(pmt.car(each))["baud"] for each in found])
            np.testing.assert_allclose(bauds / baud - 1, errors, atol=0.003)
            self.assertAlmostEqual(demodulator.found_baud() / baud, 1.02, delta=0.003)

    def test_a_clock_error_of_2_percent_costs_under_half_a_decibel(self):
        sent = self.frames(400)
        for baud, deviation in ((1200, 0.57), (9600, 1.1)):

            def count(errors, noise):
                audio = signals.noisy(self.bursts(sent, baud, errors), noise, self.source)
                return len(receive(audio, *self.chain(baud)))

            on_time = count([0] * 400, deviation * 10 ** (0.5 / 20))
            self.assertTrue(50 < on_time < 300, on_time)
            self.assertGreater(count([0.02, -0.02] * 200, deviation), on_time)

    def test_a_frame_beside_a_step_in_level(self):
        for baud in (1200, 9600):
            for decibels in (20, 30, 40):
                gain, sent, parts = 10 ** (decibels / 20), self.frames(30), []
                for at, frame in enumerate(sent):
                    burst = signals.noisy(self.burst(frame, 10 * baud, baud), 0.2, self.source)
                    loud_noise = self.source.normal(0, gain, self.source.integers(1000, 3000))
                    # Between loud frames, and between stretches of loud noise.
                    parts += [(burst + 0.3) * gain ** (at % 2)] if at < 20 else [loud_noise, burst]
                found = receive(np.concatenate(parts), *self.chain(baud))
                self.assertEqual([each.content for each in found], sent, (baud, decibels))


class qa_crystals(Case):
    RATE = 240e3

    def air(self, sent, offsets, levels, baud=9600, g3ruh=False):
        """Half the frames are lost at a level of 0.62, and by a discriminator at 1."""
        parts = []
        for frame, offset, level in zip(sent, offsets, levels):
            hertz = 2400 * self.burst(frame, self.RATE, baud, g3ruh).astype(float) + offset
            parts += [np.zeros(self.source.integers(5000, 9000))]
            parts += [level * np.exp(2j * np.pi * np.cumsum(hertz) / self.RATE)]
        return signals.noisy(np.concatenate([*parts, np.zeros(9000)]), 1.3, self.source) / 100

    def recorded(self, samples, center, ppm):
        """By a radio that was set to `center` and RATE."""
        times = np.arange(len(samples)) / self.RATE
        shifted = samples * np.exp(-2j * np.pi * center * ppm / 1e6 * times)
        shifted.astype(np.complex64).tofile(self.folder / "a.cf32")
        return "--iq-file", "a.cf32", "--rate", self.RATE

    def listen(self, *arguments):
        output, status = self.finish(self.start("gr_gcd", "listen", *arguments))
        return output.decode().splitlines(), status

    def test_ais_finds_the_error_and_names_the_value_to_give(self):
        sent = self.frames(10)
        air = self.air(sent, [-25e3, 25e3] * 5, [5] * 10)
        exact, status = self.listen("ais", *self.recorded(air, 162e6, 0), "--center", 162e6)
        self.assertEqual([line.split(",")[4] for line in exact], ["A", "B"] * 5)
        self.assertEqual(status.splitlines()[-1], "10 frames, 0 repaired")
        for ppm, flags, advice in (
            (40, (), 40),
            (-98, ("--center", 162e6), -98),
            (98, (), 98),
            (150, ("--ppm", 150), None),
            (150, ("--ppm", 100, "--center", 162e6), 150),
            (40, ("--center", 162e6, "--frequency", 162e6 * (1 - 40e-6)), None),
        ):
            lines, status = self.listen("ais", *self.recorded(air, 162e6, ppm), *flags)
            self.assertCountEqual(lines, exact, (ppm, flags))
            given = re.findall(r"give --ppm (-?\d+)", status)
            self.assertEqual(len(given), advice is not None, status)
            self.assertAlmostEqual(int(*given), advice or 0, delta=2)

    def test_once_found_60_ppm_cost_weak_frames_under_half_a_decibel(self):
        for protocol, center, offsets, flags in (
            ("ais", 162e6, [-25e3, 25e3] * 200, ()),
            ("ax25", 144.8e6, [0] * 400, ("--baud", 9600, "--frequency", 144.8e6)),
        ):
            counts = []
            for ppm, level in ((0, 0.62 * 10 ** (-0.5 / 20)), (60, 0.62)):
                air = self.air(self.frames(400), offsets, [5] + [level] * 399, g3ruh=bool(flags))
                source = (*self.recorded(air, center, ppm), "--center", center)
                counts.append(len(self.listen(protocol, *source, *flags)[0]))
            self.assertTrue(50 < counts[0] < 300 and counts[0] < counts[1], counts)

    def test_neither_a_neighbour_nor_a_mistuned_sender_costs_a_frame(self):
        sent = self.frames(12)
        air = self.air(sent, [9e3] * 4 + [0] * 8, [9] * 4 + [1.5] * 8, 1200)
        times = np.arange(len(air)) / self.RATE
        voice = np.exp(2j * np.pi * (-14e3 * times + 0.4 * np.sin(2 * np.pi * 700 * times)))
        air += 0.1 * voice * (times % 0.7 < 0.3)
        lines, _ = self.listen("ax25", *self.recorded(air, 0, 0), "--print", "hex")
        self.assertCountEqual(lines, [each.hex() for each in sent])

    def test_ais_messages_of_every_length(self):
        sent = [b"\x04" + self.source.bytes(size - 1) for size in (5, 7, 8, 9, 126, 133)]
        source = self.recorded(self.air(sent, [0] * 6, [5] * 6), 0, 0)
        self.assertEqual(self.listen("ais", *source, "--print", "hex")[0], [x.hex() for x in sent])

    def test_mode_s_and_the_link_take_ppm_on_files(self):
        frame = signals.mode_s_frame(b"\x8d" + self.source.bytes(10))
        samples = np.pad(signals.mode_s_samples([frame], 2e6, self.source), 9000)
        signals.noisy(samples, 0.02, self.source).tofile(self.folder / "a.cf32")
        flags = ("--iq-file", "a.cf32", "--rate", 2e6, "--ppm", -50, "--print", "hex")
        self.assertEqual(self.listen("adsb", *flags)[0], [frame.hex()])

        # 500 ppm put the link 217 kHz off, and its clock further than it follows.
        link = ("--iq-file", "a.cf32", "--frequency", 434e6)
        self.call("gr_gcd", "tx", "--text", "on tune", *link)
        sent = np.fromfile(self.folder / "a.cf32", np.complex64)
        mistuned = sent * np.exp(-2j * np.pi * 0.217 * np.arange(len(sent)))
        resample_poly(mistuned, 2001, 2000).astype(np.complex64).tofile(self.folder / "a.cf32")
        self.assertRefused("no whole file", "rx", *link)
        self.assertEqual(self.call("gr_gcd", "rx", *link, "--ppm", 500), "on tune")

        self.call("gr_gcd", "tx", "--text", "on tune", *link, "--ppm", 500)
        played = resample_poly(np.fromfile(self.folder / "a.cf32", np.complex64), 2000, 2001)
        played *= np.exp(2j * np.pi * 0.217 * np.arange(len(played)))
        played.astype(np.complex64).tofile(self.folder / "a.cf32")
        self.assertEqual(self.call("gr_gcd", "rx", *link), "on tune")

    def test_a_device_is_set_lower_if_its_crystal_is_fast(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        radio = ("--device", "gcd_loopback", "--frequency", 434e6, "--ppm", 100)
        self.call("gr_gcd", "tx", "--text", "on tune", *radio)
        self.assertEqual(self.call("gr_gcd", "rx", *radio), "on tune")
        for end in ("tx", "rx"):
            tuning = float((self.folder / f"loopback.iq.{end}").read_text().split()[0])
            self.assertAlmostEqual(tuning * 1.0001, 433.6e6, delta=1)

        frame = signals.mode_s_frame(b"\x8d" + self.source.bytes(10))
        samples = np.pad(2 * signals.mode_s_samples([frame], 2.5e6, self.source), 200_000)
        signals.noisy(samples, 0.05, self.source).tofile(self.folder / "loopback.iq")
        process = self.start("gr_gcd", "listen", "adsb", *radio[:2], *radio[4:], "--print", "hex")
        self.assertEqual(process.stdout.readline().decode().strip(), frame.hex())
        process.send_signal(signal.SIGINT)
        self.finish(process)
        tuning = float((self.folder / "loopback.iq.rx").read_text().split()[0])
        self.assertAlmostEqual(tuning * 1.0001, 1090e6, delta=1)

    def test_mistakes_name_their_cause(self):
        source = self.recorded(np.ones(100), 0, 0)
        for expected, *arguments in (
            ("ppm is 5000 but must be", "listen", "ais", *source, "--ppm", 5000),
            ("--ppm needs the signal's --frequency", "listen", "ax25", *source, "--ppm", 50),
            (
                "--ppm does not go with --audio-file",
                "listen",
                "ais",
                "--audio-file",
                "a",
                "--ppm",
                5,
            ),
            ("the baud rate is 300", "listen", "ax25", *source, "--baud", 300),
            ("--ppm needs the --frequency", "rx", *source[:2], "--ppm", 50),
        ):
            self.assertRefused(expected, *arguments)
