# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers on recordings from the air, beside what other receivers get from them."""
import sys
from collections import Counter

import numpy as np
from gnuradio import blocks, gcd, gr
from gnuradio.gcd.listen import receive, signals
from scipy.io import wavfile

from support import DATA, TestCase, needs_data, records, source_of

SIGNALS = DATA / "signals"
PACKETS = {
    "reaktor_hello_world.wav": (9600, {"preset": "cc11xx", "sync_word": "0x352E352E"}),
    "lucky_7.wav": (4800, {"preset": "si446x", "length": 35}),
}


def mode_s_samples(name):
    is_bytes = name.endswith("cu8")
    parts = np.fromfile(SIGNALS / "modes" / name, np.uint8 if is_bytes else np.int16)
    return (parts.astype(np.float32) - 127.5 * is_bytes).view(np.complex64)


@needs_data
class qa_recordings(TestCase):
    def heard(self, protocol, path, *flags):
        kind = "--iq-file" if protocol == "adsb" else "--audio-file"
        return self.call("gr_gcd", "listen", protocol, kind, path, *flags, "--print", "hex").split()

    def test_untouched_recordings_give_what_any_peer_gets(self):
        for protocol, folder in (("adsb", "modes"), ("ais", "ais"), ("ax25", "ax25")):
            rows, theirs, ours = records(f"signals/{folder}/peers.jsonl"), set(), set()
            count = 0
            for name in {row.get("file", "long_beach.wav") for row in rows}:
                flags = {
                    "adsb": ("--rate", 2e6 if name.endswith("cu8") else 2.4e6),
                    "ax25": ("--baud", 1200 if name.startswith(("swia", "tanu")) else 9600),
                }.get(protocol, ())
                found = self.heard(protocol, SIGNALS / folder / name, *flags)
                peers = [row for row in rows if row.get("file", name) == name]
                best = max(Counter(row["decoder"] for row in peers).values())
                self.assertGreaterEqual(len(found), best, name)
                theirs |= {row["frame"] for row in peers}
                ours |= set(found)
                count += len(found)
            self.assertGreaterEqual(count, {"adsb": 385, "ais": 69, "ax25": 14}[protocol])
            self.assertGreaterEqual(len(ours & theirs), 0.97 * len(theirs), protocol)

    def test_a_satellite_whose_clock_is_3_percent_fast(self):
        for flags, remark in (((), r"; sent at 12[34]\d baud"), (("--baud", 1240), ".*")):
            path = SIGNALS / "off_clock/ao27.wav"
            process = self.start("gr_gcd", "listen", "ax25", "--audio-file", path, *flags)
            self.assertRegex(self.finish(process)[1], rf"\n3 frames, \d repaired{remark}\n$")

    def test_with_added_noise(self):
        self.call(sys.executable, SIGNALS / "with_noise.py", self.folder)
        for protocol, name, flags, least in (
            ("adsb", "modes_10.cu8", ("--rate", 2e6), 175),
            ("adsb", "modes_14.cu8", ("--rate", 2e6), 128),
            ("ax25", "ax25_0.5.wav", ("--baud", 9600), 118),
            ("ax25", "ax25_0.6.wav", ("--baud", 9600), 113),
            ("ais", "ais_2200.wav", (), 65),
        ):
            found = self.heard(protocol, name, *flags)
            lists = (SIGNALS / name.partition("_")[0]).glob("*.jsonl")
            true = {row["frame"] for path in lists for row in records(path)}
            if protocol == "adsb":
                true |= set(self.heard(protocol, SIGNALS / "modes/modes1.cu8", *flags))
            self.assertEqual(set(found) - true, set(), name)
            counted = [each for each in found if protocol != "adsb" or int(each[:2], 16) >> 3 == 17]
            self.assertGreaterEqual(len(counted), least, name)

    def test_repairs_gain_a_decibel_on_packets(self):
        source = np.random.default_rng(1)
        for name, (baud, settings) in PACKETS.items():
            rows = [row for row in records("signals/crc16/soft.jsonl") if row["file"] == name]
            audio = wavfile.read(SIGNALS / "crc16" / name)[1].astype(np.float32)

            def frames(values, repair=True):
                deframer = gcd.crc_deframer(**settings, repair=repair)
                found = receive(values, gcd.fsk_demodulator(48000, baud), deframer)
                return [frame.content.hex() for frame in found]

            true = [row["frame"][:-4] for row in rows]
            self.assertEqual(frames(audio), true)
            length = 4 * len(rows[0]["frame"]) * 48000 // baud
            starts = [int(row["start_s"] * 48000) for row in rows]
            cuts = np.concatenate([audio[at - 2000 : at + length + 500] for at in starts] * 30)
            level = audio[starts[0] :][:length].std()

            def half_lost_at(repair):
                """The added noise, in dB."""
                for decibels in np.arange(-16, 6, 0.25):
                    noisy = signals.noisy(cuts, level * 10 ** (decibels / 20), source)
                    if sum(each in true for each in frames(noisy, repair)) < 15 * len(true):
                        return decibels

            gain = half_lost_at(True) - half_lost_at(False)
            self.assertGreaterEqual(gain, 1, name)

    def test_nothing_is_found_backwards_or_by_the_wrong_receiver(self):
        for name in {row["file"] for row in records("signals/modes/peers.jsonl")}:
            receiver = gcd.mode_s_receiver(2e6 if name.endswith("cu8") else 2.4e6)
            self.assertEqual(receive(mode_s_samples(name)[::-1], receiver), [], name)
        for path in SIGNALS.glob("*/*.wav"):
            for kind, make in (
                ("ais", lambda: gcd.hdlc_deframer(9, 126, sender="ais")),
                ("ax25", lambda: gcd.hdlc_deframer(g3ruh=True)),
                ("crc16", lambda: gcd.crc_deframer("si446x")),
            ):
                for step in (-1,) if path.parent.name == kind else (-1, 1):
                    audio = wavfile.read(path)[1][::step]
                    found = receive(audio, gcd.fsk_demodulator(48000, 9600), make())
                    self.assertEqual(found, [], (path.name, kind))

    def test_real_mode_s_frames_with_their_parity_scrambled(self):
        source, samples = np.random.default_rng(1), mode_s_samples("modes1.cu8")
        frames = receive(samples, gcd.mode_s_receiver(2e6))
        for _ in range(40):
            decoys = samples.copy()
            for frame in frames[1:]:  # the first makes the aircraft known
                end = round(frame.seconds) + 16 + 16 * len(frame.content)
                bits = decoys[end - 48 : end].reshape(24, 2)
                inverted = source.random(24) < 0.5
                bits[inverted] = bits[inverted, ::-1]
            noisy = signals.noisy(decoys, source.uniform(0, 10), source)
            # Between the decoys lie whole frames whose preambles the recording has cut off.
            for found in receive(noisy, gcd.mode_s_receiver(2e6)):
                nearest = min(frames, key=lambda frame: abs(frame.seconds - found.seconds))
                if abs(nearest.seconds - found.seconds) < 16:
                    self.assertEqual(found.content[:-3], nearest.content[:-3])

    def test_real_ais_frames_with_their_last_bits_scrambled(self):
        source, audio = np.random.default_rng(1), wavfile.read(SIGNALS / "ais/long_beach.wav")[1]
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(source_of(audio / 1.0), gcd.fsk_demodulator(48000, 9600), sink)
        graph.run()
        frames = receive(sink.data(), gcd.hdlc_deframer(9, 126, sender="ais"))
        soft, decoys = np.pad(sink.data(), 40), []
        for frame in frames * 150:
            decoys.append(soft[int(frame.seconds) :][: 8 * len(frame.content) + 90].copy())
            decoys[-1][-50:-34] *= source.choice((-1, 1), 16)
        noisy = signals.noisy(np.concatenate(decoys), 0.3, source)
        found = receive(noisy, gcd.hdlc_deframer(9, 126, sender="ais", new_sender_margin=0))
        false = {frame.content for frame in found} - {frame.content for frame in frames}
        self.assertLessEqual(len(false), len(decoys) / 1000)
