# SPDX-License-Identifier: GPL-3.0-or-later
"""fsk_iq_demodulator, and listen on samples, with thermal noise before them."""
from dataclasses import replace

import numpy as np
import pmt
from gnuradio import analog, blocks, digital, gcd, gr
from gnuradio.gcd.listen import receive, signals
from gnuradio.gcd.listen.air import Transmitter, on_air
from scipy.io import wavfile
from scipy.signal import firwin, oaconvolve

from qa_deframers import messages_of
from decoys import false_from_iq
from support import TestCase

RATE = 48e3
GMSK = Transmitter(9600, 2400)
APRS = Transmitter(1200, 3000, (1200, 2200))


def levels_of(frame, flags=4):
    return signals.line_coded(signals.hdlc_bits([signals.with_fcs(frame)], flags))


class Case(TestCase):
    def setUp(self):
        super().setUp()
        self.source = np.random.default_rng(3)

    def frames(self, count, size=21):
        return [b"\x04sender, 16 long" + self.source.bytes(size - 16) for _ in range(count)]

    def air(self, sent, sender, ebn0, rate=RATE, **more):
        bursts = [sender.burst(levels_of(each, 6), rate) for each in sent]
        return on_air(bursts, rate / sender.baud, ebn0, self.source, **more)

    def right(self, found, sent):
        """How many were found. None may be false, or come twice."""
        self.assertLessEqual(set(found), set(sent))
        self.assertEqual(len(set(found)), len(found))
        return len(found)


class qa_iq_demodulator(Case):
    def received(self, air, sender, rate=RATE, **repair):
        demodulator = gcd.fsk_iq_demodulator(rate, sender.baud, None, *sender.tones or ())
        return [each.content for each in receive(air, demodulator, gcd.hdlc_deframer(**repair))]

    def count(self, sender, ebn0, nominal=None, rate=RATE, frames=40, size=21, **more):
        sent = self.frames(frames, size)
        air = self.air(sent, sender, ebn0, rate, **more)
        return self.right(self.received(air, nominal or sender, rate), sent)

    def test_it_hears_what_a_discriminator_cannot(self):
        for sender, ebn0 in ((GMSK, 6), (APRS, 12)):
            sent = self.frames(40)
            air = self.air(sent, sender, ebn0)
            self.assertGreater(self.right(self.received(air, sender), sent), 32)
            tones = dict(zip(("mark", "space"), sender.tones or ()))
            plain = gcd.fsk_demodulator(RATE, sender.baud, **tones)
            found = receive(air, analog.quadrature_demod_cf(1), plain, gcd.hdlc_deframer())
            self.assertLess(len(found), 4)

    def test_any_index_frequency_and_sample_rate(self):
        for index, offset, rate in (
            (0.5, -15e3, 48e3),
            (0.63, 7e3, 50e3),
            (1, 300, 44.1e3),
            (1.7, -4e3, 250e3),
            (3.2, 9e3, 96e3),
            (5, -2e3, 96e3),
        ):
            sender = Transmitter(4800, 2400 * index, offset=offset)
            self.assertGreater(self.count(sender, 11, rate=rate), 37, index)

    def test_transmitters_that_drift_settle_fade_and_echo(self):
        for fault in (
            {"drift": 5000},
            {"settling": 800},
            {"fading": 0.3},
            {"echo": 0.4j},
            {"drift": -2000, "settling": -500, "fading": 0.2, "echo": 0.3},
        ):
            self.assertGreater(self.count(replace(GMSK, **fault), 9, GMSK), 36, fault)

    def test_a_clock_that_is_off(self):
        for error in (0.02, -0.03):
            sender = replace(GMSK, baud=9600 * (1 + error))
            self.assertGreater(self.count(sender, 9, GMSK, frames=100), 84, error)

    def test_aprs_at_any_deviation_and_off_tune(self):
        for fault in ({"deviation": 2000}, {"deviation": 4500}, {"offset": -9e3}, {"baud": 1224}):
            self.assertGreater(self.count(replace(APRS, **fault), 20, APRS, frames=20), 18, fault)

    def test_strong_bursts_all_arrive_even_back_to_back(self):
        for sender in (GMSK, APRS):
            for ebn0, gap in ((20, 150), (50, 150), (30, 8)):
                self.assertEqual(self.count(sender, ebn0, gap=gap), 40, (sender, ebn0))

    def test_a_burst_that_follows_at_once_gets_its_own_timing(self):
        self.assertGreater(self.count(GMSK, 30, frames=400, gap=2), 360)

    def test_heavy_weak_traffic_does_not_become_the_background(self):
        sent = self.frames(1500)
        found = set(self.received(self.air(sent, GMSK, 4.5, gap=20), GMSK))
        self.assertGreater(len(found & set(sent[-300:])), 100)

    def test_a_long_burst_is_followed_through_a_doppler_shift(self):
        sender = replace(GMSK, offset=2000, drift=-3000)
        self.assertEqual(self.count(sender, 10, frames=5, size=500), 5)

    def test_the_clock_is_reported(self):
        air = self.air(self.frames(5), replace(GMSK, baud=9800), 15)
        found = messages_of(air, gcd.fsk_iq_demodulator(RATE, 9600), gcd.hdlc_deframer())
        bauds = [pmt.to_python(pmt.car(each))["baud"] for each in found]
        np.testing.assert_allclose(bauds, [9800] * 5, rtol=0.002)

    def test_gnu_radios_modulator_and_the_sign_of_a_bit(self):
        bits = self.source.integers(0, 2, 3000)
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(
            blocks.vector_source_b(np.packbits(bits).tolist()),
            digital.gmsk_mod(5, 0.35),
            gcd.fsk_iq_demodulator(RATE, 9600),
            sink,
        )
        graph.run()
        self.assertAlmostEqual(len(sink.data()), len(bits), delta=10)
        self.assertIn(bytes(bits[100:-100].tolist()), bytes(x > 0 for x in sink.data()))

    def test_packets_with_a_crc(self):
        sent = [self.source.bytes(30) for _ in range(40)]
        sender = Transmitter(4800, 5000, offset=6e3)
        bursts = [sender.burst(signals.cc11xx_levels(each), RATE) for each in sent]
        air = on_air(bursts, 10, 10, self.source)
        found = receive(air, gcd.fsk_iq_demodulator(RATE, 4800), gcd.crc_deframer("cc11xx"))
        self.assertGreater(self.right([each.content[1:] for each in found], sent), 36)

    def test_packets_are_repaired_in_pairs_too(self):
        sent = [self.source.bytes(20) for _ in range(300)]
        bursts = [GMSK.burst(np.pad(signals.cc11xx_levels(x), 8, "wrap"), RATE) for x in sent]
        air, counts = on_air(bursts, 5, 4.5, self.source), []
        for repair in (False, True):
            chain = gcd.fsk_iq_demodulator(RATE, 9600), gcd.crc_deframer("cc11xx", repair=repair)
            found = {each.content[1:] for each in receive(air, *chain)}
            self.assertLessEqual(len(found - set(sent)), 1)
            counts.append(len(found))
        self.assertGreater(counts[1], counts[0] + 50)

    def test_repairs_find_errors_in_pairs(self):
        sent = self.frames(300)
        air = self.air(sent, GMSK, 4.5)
        plain = self.right(self.received(air, GMSK, repair=False), sent)
        self.assertGreater(self.right(self.received(air, GMSK), sent), plain + 50)

    def test_decoys_and_noise_give_next_to_nothing(self):
        self.assertLessEqual(false_from_iq(self.source, 2000, 5), 2)
        noise = signals.noisy(np.zeros(1_000_000, np.complex64), 1, self.source)
        self.assertEqual(self.received(noise, GMSK) + self.received(noise, APRS), [])

    def test_any_level_and_any_sample(self):
        for sender in (GMSK, APRS):
            sent = self.frames(5)
            air = self.air(sent, sender, 25)
            for scale in (1e-12, 1e9):
                self.assertEqual(self.received(scale * air, sender), sent, (sender, scale))
            for value in (np.nan, np.inf, 3e38, 1e-42, 0, 1):
                hostile = np.full(20000, value, np.complex64)
                found = self.received(np.concatenate([hostile, air, hostile]), sender)
                self.assertEqual(found, sent, (sender, value))

    def test_mistakes_name_their_cause(self):
        for expected, *arguments in (
            ("2 to 10000 times the baud rate", 9600, 9600),
            ("2 to 10000 times the baud rate", RATE, np.nan),
            ("max_offset is -1", RATE, 9600, -1),
            ("mark and space are 1200 and 0", RATE, 1200, None, 1200),
        ):
            self.assertRaisesRegex(ValueError, expected, gcd.fsk_iq_demodulator, *arguments)


class qa_listen_to_weak_signals(Case):
    def listen(self, air, protocol):
        air.astype(np.complex64).tofile(self.folder / "a.cf32")
        return self.printed(protocol, "--iq-file", "a.cf32", "--rate", RATE)

    def printed(self, *arguments):
        output, _ = self.finish(self.start("gr_gcd", "listen", *arguments, "--print", "hex"))
        return [bytes.fromhex(line) for line in output.decode().splitlines()]

    def test_weak_frames_arrive_and_strong_ones_only_once(self):
        for protocol, sender, weak in (("ais", GMSK, 6), ("ax25", APRS, 12)):
            for ebn0, least in ((weak, 33), (30, 40)):
                sent = self.frames(40)
                found = self.listen(self.air(sent, sender, ebn0), protocol)
                self.assertGreaterEqual(self.right(found, sent), least, (protocol, ebn0))

    def test_audio_whose_noise_came_before_the_discriminator(self):
        for ebn0, least in ((15, 30), (30, 40)):
            sent = self.frames(40)
            channel = oaconvolve(self.air(sent, APRS, ebn0), firwin(61, 5500, fs=RATE))
            audio = np.angle(channel[1:] * channel[:-1].conj())
            wavfile.write(self.folder / "a.wav", int(RATE), (8000 * audio).astype(np.int16))
            found = self.printed("ax25", "--audio-file", "a.wav")
            self.assertGreaterEqual(self.right(found, sent), least, ebn0)

    def test_a_station_outside_the_model_is_left_to_the_discriminator(self):
        sent = self.frames(20)
        air = self.air(sent, replace(GMSK, deviation=1000), 30)
        self.assertEqual(self.listen(air, "ais"), sent)

    def test_a_burst_beneath_another(self):
        sent, slots = self.frames(60), []
        for strong, weak in zip(sent[::2], sent[1::2]):
            above = 4 * replace(GMSK, offset=300).burst(levels_of(strong), RATE)
            beneath = replace(GMSK, offset=-200).burst(levels_of(weak), RATE)
            slots.append(np.zeros(1400, np.complex64))
            slots[-1][: len(above)] += above
            slots[-1][23 : 23 + len(beneath)] += beneath
        found = self.listen(on_air(slots, 5, 14, self.source), "ais")
        self.assertGreater(self.right(found, sent), 50)
