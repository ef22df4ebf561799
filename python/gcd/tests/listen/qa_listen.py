# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd listen: its sources, and its outputs as parsers of their definitions read them."""
import json
import signal
import socket
import subprocess
import tarfile
import wave

import numpy as np
from gnuradio.gcd.listen import Frame, signals
from gnuradio.gcd.listen.formats import FORMATS
from scipy.io import wavfile

from stations import ADDRESSES, AIS, StationCase, read_beast, read_kiss, read_nmea
from support import BUILD, free_port


class qa_listen(StationCase):
    def test_iq_files_of_every_format(self):
        parts = self.mode_s().view(np.float32)
        for name, values in (
            ("cu8", (127.5 * (parts + 1)).round().astype(np.uint8)),
            ("cs8", (127 * parts).round().astype(np.int8)),
            ("cs16", (2047 * parts).round().astype(np.int16)),
            ("cf32", parts),
        ):
            (self.folder / "a.bin").write_bytes(values.tobytes() + b"\0")
            flags = ("--format", name, "--rate", 2.4e6)
            self.assertEqual(self.heard("adsb", "--iq-file", "a.bin", *flags), self.squitters)
        with subprocess.Popen(["cat", self.folder / "a.bin"], stdout=subprocess.PIPE) as cat:
            found = self.heard("adsb", "--iq-file", "-", *flags, stdin=cat.stdout)
        self.assertEqual(found, self.squitters)
        wavfile.write(self.folder / "iq.wav", 2400000, parts.reshape(-1, 2))
        self.assertEqual(self.heard("adsb", "--iq-file", "iq.wav"), self.squitters)

    def test_sigmf_off_center_at_a_high_rate(self):
        samples = np.pad(self.mode_s(12e6), (0, 100))  # for the resampler's delay
        samples = samples * np.exp(2j * np.pi * np.arange(len(samples)) / 4)
        (20000 * samples.view(float)).astype(">i2").tofile(self.folder / "a.sigmf-data")
        meta = {
            "global": {"core:datatype": "ci16_be", "core:sample_rate": 12e6},
            "captures": [{"core:frequency": 1087e6}],
        }
        (self.folder / "a.sigmf-meta").write_text(json.dumps(meta))
        with tarfile.open(self.folder / "b.sigmf", "w") as archive:
            for kind in ("meta", "data"):
                archive.add(self.folder / f"a.sigmf-{kind}", f"b/b.sigmf-{kind}")
        for name in ("a.sigmf-meta", "a.sigmf-data", "a", "b.sigmf"):
            self.assertEqual(self.heard("adsb", "--iq-file", name), self.squitters, name)
        meta["global"]["core:datatype"] = "rf32_le"
        (self.folder / "a.sigmf-meta").write_text(json.dumps(meta))
        self.assertRefused("core:datatype is 'rf32_le'", "listen", "adsb", "--iq-file", "a")

    def test_sigmf_of_every_complex_datatype(self):
        parts = self.mode_s().view(np.float32).astype(float)
        for datatype in "cu8 ci8 cu16_le cu16_be ci32_le ci32_be cu32_le cf64_le cf64_be".split():
            kind, size = datatype[1], int(datatype[2:].partition("_")[0]) // 8
            values = parts if kind == "f" else (parts + (kind == "u")) * 2.0 ** (8 * size - 1)
            order = ">" if datatype.endswith("be") else "<"
            values.astype(f"{order}{kind}{size}").tofile(self.folder / "a.sigmf-data")
            meta = {"global": {"core:datatype": datatype, "core:sample_rate": 2.4e6}}
            (self.folder / "a.sigmf-meta").write_text(json.dumps(meta))
            self.assertEqual(self.heard("adsb", "--iq-file", "a"), self.squitters, datatype)

    def test_rtl_433s_names_need_no_prefix(self):
        samples = signals.noisy(self.fm([AIS], 192e3, -15e3), 0.01, self.source)
        for name in ("162.04M_192k.cu8", "g001_162.04M_192k.cu8", "x-162.04MHz_192ksps.cu8"):
            (128 * (samples.view(np.float32) + 1)).astype(np.uint8).tofile(self.folder / name)
            self.assertEqual(read_nmea(self.listen("ais", "--iq-file", name)[0]), [("B", AIS)])

    def test_only_the_last_repeater_that_was_used_has_a_star(self):
        def address(name, last):
            return bytes(2 * each for each in name.ljust(6).encode()) + bytes([last])

        stations = (
            ("APRS", 0xE0),
            ("N0CALL", 0xE0),
            ("DIGI1", 0xE0),
            ("DIGI2", 0xE0),
            ("WIDE2", 0x63),
        )
        frame = b"".join(address(*each) for each in stations) + b"\x03\xf0>hello"
        wavfile.write(self.folder / "a.wav", 48000, self.audio([frame], baud=1200))
        output = self.listen("ax25", "--audio-file", "a.wav")[0]
        self.assertEqual(output, b"N0CALL>APRS,DIGI1,DIGI2*,WIDE2-1:>hello\n")

    def test_wav_files_of_every_kind(self):
        frames = self.packets()
        for rate, baud, kind, scale in (
            (8000, 1200, np.uint8, 127),
            (44100, 1200, np.int16, 3e4),
            (22050, 9600, np.int32, 2e9),
            (96000, 9600, np.float32, 1),
            (48000, 4800, np.float64, 1),
        ):
            audio = self.audio(frames, rate, baud, g3ruh=baud > 1200) + (kind == np.uint8)
            wavfile.write(self.folder / "a.wav", rate, (scale * audio).astype(kind))
            self.assertEqual(self.heard("ax25", "--audio-file", "a.wav", "--baud", baud), frames)
        with wave.open(str(self.folder / "a.wav"), "wb") as file:  # 24 bits, both channels alike
            file.setparams((2, 3, 48000, 0, "NONE", ""))
            values = np.repeat(2e9 * self.audio(frames, baud=1200), 2).astype("<i4")
            file.writeframes(values.view(np.uint8).reshape(-1, 4)[:, 1:].tobytes())
        self.assertEqual(self.heard("ax25", "--audio-file", "a.wav"), frames)

    def test_both_ais_channels_as_nmea(self):
        first, second = [AIS, self.source.bytes(53)], [self.source.bytes(53), AIS[::-1]]
        low, high = self.fm(first, 288e3, -25e3), self.fm(second, 288e3, 25e3)
        size = min(len(low), len(high))
        (low[:size] + high[:size]).astype(np.complex64).tofile(self.folder / "a.cf32")
        output = self.listen("ais", "--iq-file", "a.cf32", "--rate", 288e3, "--center", 162e6)[0]
        self.assertCountEqual(
            read_nmea(output), [("A", each) for each in first] + [("B", each) for each in second]
        )
        sentence = b"!AIVDM,1,1,,A,15RTgt0PAso;90TKcjM8h6g208CQ,0*4A\r\n"  # among gpsd's samples
        ((channel, content),) = read_nmea(sentence)
        self.assertEqual(int.from_bytes(content[1:5], "big") >> 2, 371798000)  # its MMSI
        self.assertEqual(FORMATS["nmea"].encode(Frame(content, channel=channel)), sentence)

    def test_a_device_until_ctrl_c(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        frames = self.packets()
        for flags, samples, sent, tuning in (
            (["adsb"], 4 * self.mode_s(2.5e6), self.squitters, "1090000000 2500000 20"),
            (
                ["ax25", "--baud", 9600, "--frequency", 435e6, "--gain", 7],
                self.fm(frames, 2.5e6, 96e3, g3ruh=True),
                frames,
                "434904000 2500000 7",
            ),
        ):
            air = np.concatenate([samples, np.zeros(1_000_000)]).astype(np.complex64)
            signals.noisy(air, 0.05, self.source).tofile(self.folder / "loopback.iq")
            process = self.start(
                "gr_gcd", "listen", *flags, "--device", "gcd_loopback", "--print", "hex"
            )
            self.assertEqual(
                [bytes.fromhex(process.stdout.readline().decode()) for _ in sent], sent
            )
            process.send_signal(signal.SIGINT)
            self.assertRegex(self.finish(process)[1], rf"{len(sent)} frames, \d+ repaired\n$")
            self.assertIn(tuning, (self.folder / "loopback.iq.rx").read_text())

    def test_all_outputs_at_once(self):
        self.mode_s().tofile(self.folder / "a.cf32")
        (self.folder / "log").write_text("earlier\n")
        port = free_port()
        process = self.start(
            *("gr_gcd", "listen", "adsb", "--iq-file", "a.cf32", "--rate", 2.4e6),
            *("--print", "avr", "--write", "hex:log", "--serve", f"beast:{port}"),
            "--wait-for-client",
        )
        self.assertEqual(process.stderr.readline().decode(), f"serving on 127.0.0.1:{port}\n")
        with socket.create_connection(("127.0.0.1", port)) as client:
            ticks, frames = zip(*read_beast(client.makefile("rb").read()))
        self.assertEqual(list(frames), self.squitters)
        np.testing.assert_allclose(np.diff(ticks), 12 * 161.5, atol=12)
        texts = [each.hex() for each in self.squitters]
        self.assertEqual(
            self.finish(process)[0].decode().split(), [f"*{t.upper()};" for t in texts]
        )
        self.assertEqual((self.folder / "log").read_text().split(), ["earlier", *texts])

    def test_kiss_is_exact_and_text_holds_no_control_character(self):
        frames = [ADDRESSES + b"\x03\xf0hi\x1b[2J\r\x9b", bytes(range(256)), b"\xdb\xdc\xc0" * 9]
        wavfile.write(self.folder / "a.wav", 48000, self.audio(frames, baud=1200))
        output = self.listen(
            "ax25", "--audio-file", "a.wav", "--print", "text", "--write", "kiss:k"
        )
        self.assertEqual(read_kiss((self.folder / "k").read_bytes()), frames)
        self.assertRegex(output[0], rb"\A([ -~]+\n){3}\Z")
        self.assertIn(b"N0CALL-7>APRS,WIDE1-1*:hi<0x1b>[2J<0x0d><0x9b>\n", output[0])

    def test_mistakes_name_their_cause(self):
        self.mode_s().tofile(self.folder / "a.cf32")
        (self.folder / "empty.cu8").touch()
        (self.folder / "cut.wav").write_bytes(b"RIFF\0\0")
        wavfile.write(self.folder / "a.wav", 48000, np.ones((9, 2), np.int16))
        iq = ("--iq-file", "a.cf32", "--rate", 2.4e6)
        for expected, *arguments in (
            ("give --rate", "adsb", *iq[:2]),
            ("give --format", "adsb", "--iq-file", "-", *iq[2:]),
            ("holds no samples", "adsb", "--iq-file", "empty.cu8", *iq[2:]),
            ("No such file", "ais", "--audio-file", "missing.wav"),
            ("is not a WAV", "ais", "--audio-file", "a.cf32"),
            ("is damaged", "ais", "--audio-file", "cut.wav"),
            ("do not hold the signal", "adsb", *iq[:3], 1e6),
            ("--baud does not go with adsb", "adsb", *iq, "--baud", 1200),
            ("adsb has avr, hex, beast", "adsb", *iq, "--print", "kiss"),
            ("is also an input", "adsb", *iq, "--write", "hex:a.cf32"),
            ("needs a --frequency", "ax25", "--device", "gcd_loopback"),
            ("write 144.8M", "ax25", *iq, "--frequency", 144.8, "--center", 144.775),
            ("must be a number such as 2.4M", "adsb", *iq[:3], "2,4M"),
            ("soapysdr-module-lms7", "adsb", "--device", "driver=lime"),
            ("Debian has none of that name", "adsb", "--device", "driver=sdrplay"),
            ("is a folder", "ais", "--audio-file", "."),
            ("--bind needs --serve", "adsb", *iq, "--bind", "127.0.0.1"),
            ("--format does not go with 'a.wav'", "ais", "--iq-file", "a.wav", "--format", "cu8"),
            (
                "--swap-iq does not go with --audio-file",
                "ais",
                "--audio-file",
                "a.wav",
                "--swap-iq",
            ),
            ("--min-evidence does not go", "ais", *iq, "--no-repair", "--min-evidence", 9),
            ("an address is needed", "ais", *iq, "--send", "nmea:10110"),
            ("a port's number is needed", "ais", *iq, "--send", "hex:127.0.0.1"),
        ):
            self.assertRefused(expected, "listen", *arguments)
