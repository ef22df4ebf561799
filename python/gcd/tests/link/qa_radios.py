# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios that are steered while they run, and drivers with bad habits."""
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from gnuradio import analog, blocks, gr
from gnuradio.gcd import link
from gnuradio.gcd._internal.sources import Radio
from gnuradio.gcd._internal.sources.radio import filter_width

from support import BUILD, TestCase, wait_until

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")

DEVICE_RATE, TONE = 2.5e6, 110e3
# At the loopback's lower edge, it must be tuned above the signal.
STEPS = (("frequency", 24.1e6), ("ppm", -700), ("frequency", 1.7e9))
FLOWGRAPH = """
import sys
from gnuradio import blocks, gr
from gnuradio.gcd import link
graph, kind = gr.top_block(), sys.argv[1]
radio = getattr(link, kind)(sys.argv[2], 434e6)
zeros, head, end = blocks.null_source(8), blocks.head(8, 1000), blocks.null_sink(8)
graph.connect(*((zeros, head, radio) if kind == "radio_sink" else (radio, head, end)))
graph.run()
print("ended:", radio.failure())
"""


def tone_in(samples, rate):
    """The frequency of the strongest one, to a hertz, that is not the DC spike at 400 kHz."""
    size = 1 << 21
    frequencies = np.fft.fftfreq(size, 1 / rate)
    spectrum = abs(np.fft.fft(samples * np.hanning(len(samples)), size))
    return frequencies[np.argmax(spectrum * (abs(abs(frequencies) - 4e5) > 1e4))]


class qa_radios(TestCase):
    def device(self, habits=""):
        return f"driver=gcd_loopback,path={self.folder / 'air'},{habits}"

    def running(self, *chain):
        graph = gr.top_block()
        graph.connect(*chain)
        graph.start()
        self.addCleanup(lambda: (graph.stop(), graph.wait()))

    def steered(self, radio):
        """After each step: the wanted frequency, and the true center and rate of the device."""
        settings = {"frequency": 434e6, "ppm": 40}
        for name, value in STEPS:
            settings[name] = value
            getattr(radio, f"set_{name}")(value)
            speed, frequency = 1 + settings["ppm"] / 1e6, settings["frequency"]
            center = radio.device.get_frequency(0) * speed
            self.assertAlmostEqual(center - frequency, 4e5 if frequency < 25e6 else -4e5, delta=1)
            self.assertAlmostEqual(radio.tuning_offset, frequency - center, delta=1)
            yield frequency, center, DEVICE_RATE * speed

    def test_a_source_hears_the_true_frequency_after_each_change(self):
        radio, heard = link.radio_source(self.device(), 434e6, ppm=40), blocks.vector_sink_c()
        self.running(radio, heard)
        for frequency, center, rate in self.steered(radio):
            heard.reset()
            tone = 2 * np.exp(2j * np.pi * (frequency + TONE - center) / rate * np.arange(100_000))
            with open(self.folder / "air", "ab") as air:
                air.write(tone.astype(np.complex64).tobytes())
            wait_until(lambda: len(heard.data()) > 39_000)
            samples = np.array(heard.data()[5000:35_000])
            # The main resampler may leave 30 ppm, but not the 740 of the change.
            self.assertAlmostEqual(tone_in(samples, 1e6), TONE, delta=5)

    def test_a_sink_radiates_the_true_frequency_after_each_change(self):
        radio, air = link.radio_sink(self.device(), 434e6, ppm=40), self.folder / "air"
        air.touch()
        self.running(analog.sig_source_c(1e6, analog.GR_COS_WAVE, TONE, 0.5), radio)
        for frequency, center, rate in self.steered(radio):
            behind_the_queue = air.stat().st_size + 8 * 34 * 65536
            wait_until(lambda: air.stat().st_size > behind_the_queue + 8 * 65536)
            samples = np.fromfile(air, np.complex64, 65536, offset=behind_the_queue // 8 * 8)
            radiated = center + tone_in(samples, rate)
            self.assertAlmostEqual(radiated, frequency + TONE, delta=5)

    def test_gain_and_antenna_change_and_go_back_to_their_defaults(self):
        for make in (link.radio_source, link.radio_sink):
            radio = make(self.device(f"label={make.__name__}"), 434e6, gain=3, antenna="B")
            for gain, antenna, expected in ((None, "", (20, "A")), (33.5, "B", (33.5, "B"))):
                radio.set_gain(gain)
                radio.set_antenna(antenna)
                self.assertEqual((radio.device.get_gain(0), radio.device.get_antenna(0)), expected)
                self.assertEqual(radio.gain, expected[0])

    def test_a_refused_value_leaves_the_old_one(self):
        radio = link.radio_source(self.device(), 1799.9e6, gain=7, antenna="B")
        device = radio.device
        for setter, value, reason in (
            (radio.set_frequency, 2e9, "must be from 2.4e\\+07"),
            (radio.set_frequency, float("nan"), "above 0"),
            (radio.set_frequency, 1.15e9, "PLL is not locked"),
            (radio.set_ppm, -900, "must be from 2.4e\\+07"),
            (radio.set_ppm, 2000, "ppm is 2000"),
            (radio.set_gain, 41, "from 0 to 40"),
            (radio.set_antenna, "C", "Antenna C"),
        ):
            self.assertRaisesRegex(ValueError, reason, setter, value)
            self.assertEqual(
                (device.get_frequency(0), device.get_gain(0), device.get_antenna(0)),
                (1799.5e6, 7, "B"),
            )
            self.assertEqual((radio.tuning_offset, radio.gain), (4e5, 7))

    def test_the_analog_filter_holds_the_signal_and_lets_no_aliases_in(self):
        for kind in ("source", "sink"):
            for rate, fills_band, expected in (
                (1e6, False, 1.75e6),
                (4e6, False, 10e6),
                (2.4e6, True, 3.5e6),
            ):
                radio = Radio(kind, self.device(), 434e6, rate, fills_band=fills_band)
                self.assertEqual(radio.device.get_bandwidth(0), expected)
        for ranges, expected in (
            ([(2e5, 56e6, 3e5)], 2e6),
            ([(5e6, 1e8, 0)], 5e6),
            ([(2e5, 2e5, 0), (6e5, 6e5, 0)], 6e5),
        ):
            self.assertEqual(filter_width(ranges, 1.4e6, 2.1e6), expected)
        stubborn = link.radio_source(self.device("throws=setBandwidth"), 434e6)
        self.assertEqual(stubborn.device.get_bandwidth(0), 28e6)

    def test_more_gain_is_less_reduction_on_an_sdrplay(self):
        radio, reductions = link.radio_source(self.device("stages=sdrplay"), 434e6), []
        for gain in range(49):
            radio.set_gain(gain)
            reductions.append(sum(radio.device.get_gain(0, stage) for stage in ("IFGR", "RFGR")))
        self.assertEqual(reductions, list(range(59 + 9, 19, -1)))

    def ends_of(self, habits, commands):
        """The status and the log of each, on a device of its own."""

        def run(numbered):
            number, (command, habit) = numbered
            (self.folder / f"{number}").write_bytes(bytes(2_000_000))
            process = self.start(*command, f"driver=gcd_loopback,path={number},{habit}")
            log = b"".join(process.communicate(timeout=60)).decode()
            return command, habit, process.returncode, log

        cases = [(command, habit) for habit in habits for command in commands]
        with ThreadPoolExecutor(3) as pool:
            return list(pool.map(run, enumerate(cases)))

    def test_a_driver_that_fails_ends_each_program_with_its_reason(self):
        reasons = {
            "throws=activateStream/closeStream": "cannot start: activateStream is refused",
            "throws=readStream/writeStream": "has failed: (read|write)Stream is refused",
            "throws=closeStream,unplug=1,error=1": "no samples for 5 s; is it plugged in",
        }
        closing = {"throws=closeStream": "cannot stop: closeStream is refused"}
        commands = [
            ("gr_gcd", *words, "--frequency", "434M", "--device")
            for words in (("listen", "ax25"), ("rx",), ("tx", "--text", "a"))
        ]
        ends = self.ends_of(reasons, commands) + self.ends_of(closing, commands[2:])
        for command, habit, status, log in ends:
            self.assertEqual(status, 1, (command, log))
            self.assertRegex(log.splitlines()[-1], f"^gr_gcd: .*{(reasons | closing)[habit]}")
            self.assertLess(len(log.splitlines()), 100)

    def test_a_driver_that_fails_ends_a_flowgraph_and_is_logged(self):
        reasons = {
            "throws=setupStream": "cannot start: setupStream is refused",
            "throws=closeStream": "cannot stop: closeStream is refused",
            "unplug=0,error=1": "no samples for 5 s",
        }
        commands = [(sys.executable, "-c", FLOWGRAPH, f"radio_{x}") for x in ("source", "sink")]
        for command, habit, status, log in self.ends_of(reasons, commands):
            self.assertEqual(status, 0, log)
            for start in (":error:", "ended:"):
                self.assertRegex(log, f"{start} device .*{reasons[habit]}")
            self.assertLess(len(log.splitlines()), 100)
