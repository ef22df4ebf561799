# SPDX-License-Identifier: GPL-3.0-or-later
"""Each form in which people record a signal gives the frames of the clean one."""
import os
import pty
import select
import struct
import subprocess
import sys
import threading

import numpy as np
import soundfile
from gnuradio.gcd._internal import sources
from scipy.io import wavfile
from scipy.signal import resample_poly

from stations import AIS, StationCase, read_nmea
from support import wait_until

LIST = b"LIST" + struct.pack("<I", 4) + b"INFO"


def chunk(name, content):
    return name + struct.pack("<I", len(content)) + content + bytes(len(content) % 2)


def wav_header(rate, channels, size, extra=b"", mark=b"RIFF", width=2):
    frame = width * channels
    form = chunk(b"fmt ", struct.pack("<HHIIHH", 1, channels, rate, frame * rate, frame, 8 * width))
    body = b"WAVE" + extra + form + b"data" + struct.pack("<I", size)
    return mark + struct.pack("<I", size and (size + len(body)) % 2**32) + body


def pcm(values):
    parts = (
        np.asarray(values, np.complex64).view(np.float32) if values.dtype.kind == "c" else values
    )
    return (2e4 * parts).astype("<i2").tobytes()


class qa_recorded_forms(StationCase):
    def piped(self, content, *arguments):
        """In pieces that cut samples in two."""
        read, write = os.pipe()

        def feed():
            with open(write, "wb", buffering=0) as pipe:
                for at in range(0, len(content), 1001):
                    pipe.write(content[at : at + 1001])
                    wait_until(lambda: not select.select([read], [], [], 0)[0])

        threading.Thread(target=feed).start()
        with open(read) as pipe:
            return self.heard(*arguments, stdin=pipe)

    def test_audio_in_every_container(self):
        frames = self.packets()
        audio = self.audio(frames, 22050, 1200)
        for name, subtype in (
            ("a.flac", "PCM_16"),
            ("a.ogg", "VORBIS"),
            ("a.aiff", "PCM_24"),
            ("a.wav", "ULAW"),
            ("a.rf64", "FLOAT"),
        ):
            soundfile.write(self.folder / name, audio, 22050, subtype)
            self.assertEqual(self.heard("ax25", "--audio-file", name), frames, name)
        # A FLAC file that was written to a pipe has 0 for its length.
        flac = bytearray((self.folder / "a.flac").read_bytes())
        flac[22:26] = bytes(4)
        (self.folder / "open.flac").write_bytes(flac)
        self.assertEqual(self.heard("ax25", "--audio-file", "open.flac"), frames)
        # This beginning is also that of an MP3 frame.
        (self.folder / "a.raw").write_bytes(b"\xff\xfb\x90\x00" + pcm(audio))
        self.assertEqual(self.heard("ax25", "--audio-file", "a.raw", "--rate", "22.05k"), frames)

    def test_a_damaged_recording_gives_its_frames_and_an_error(self):
        frames = self.packets(12)
        soundfile.write(self.folder / "a.flac", self.audio(frames, 22050, 1200), 22050)
        content = (self.folder / "a.flac").read_bytes()
        (self.folder / "a.flac").write_bytes(content[: len(content) // 2])
        process = self.start("gr_gcd", "listen", "ax25", "--audio-file", "a.flac", "--print", "hex")
        output, errors = self.finish(process, 1)
        self.assertEqual(output.decode().split()[:4], [each.hex() for each in frames[:4]])
        self.assertIn("'a.flac' is damaged", errors)

    def test_a_part_that_cannot_be_read_is_told(self):
        audio = self.audio(self.packets(), 22050, 1200)
        for name in ("a.ogg", "a.au"):
            soundfile.write(self.folder / name, audio, 22050)
            self.assertNotIn("warning", self.listen("ax25", "--audio-file", name)[1])
            (self.folder / name).write_bytes(3 * (self.folder / name).read_bytes())
            errors = self.listen("ax25", "--audio-file", name)[1]
            self.assertRegex(errors, f"warning: '{name}' was read only to [34].%")
        tagged = wav_header(22050, 1, 2 * len(audio)) + pcm(audio) + chunk(b"id3 ", bytes(99999))
        (self.folder / "a.wav").write_bytes(tagged)
        self.assertNotIn("warning", self.listen("ax25", "--audio-file", "a.wav")[1])

    def test_a_wav_needs_nothing_that_gnu_radio_3_10_1_lacks(self):
        frames = self.packets()
        soundfile.write(self.folder / "a.wav", self.audio(frames, 22050, 1200), 22050)
        program = (
            "from gnuradio import gr; from gnuradio.gcd.cli import main;"
            "gr.logging.set_default_level = None;"
            "main(['listen', 'ax25', '--audio-file', 'a.wav', '--print', 'hex'])"
        )
        output = self.finish(self.start(sys.executable, "-c", program))[0]
        self.assertEqual(output.decode().lower().split(), [each.hex() for each in frames])

    def test_audio_on_a_pipe(self):
        frames = self.packets()
        audio = self.audio(frames, 24000, 1200)
        triples = (2e9 * audio).astype("<i4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()
        for content, *flags in (
            (pcm(audio), "--rate", "24k"),
            (wav_header(24000, 1, 0) + pcm(audio),),
            (wav_header(24000, 1, 100, LIST) + pcm(audio),),
            (wav_header(24000, 1, 0x7FFFFFFF, width=3) + triples,),
            (wav_header(8000, 1, 0) + pcm(audio), "--rate", 24000),
        ):
            self.assertEqual(self.piped(content, "ax25", "--audio-file", "-", *flags), frames)
        soundfile.write(self.folder / "a.ogg", audio, 24000)
        with subprocess.Popen(["cat", self.folder / "a.ogg"], stdout=subprocess.PIPE) as cat:
            process = self.start("gr_gcd", "listen", "ax25", "--audio-file", "-", stdin=cat.stdout)
            self.assertIn("must carry WAV or raw", self.finish(process, 1)[1])

    def test_the_center_and_the_rate_from_a_header_or_a_name(self):
        frames = [AIS, self.source.bytes(21)]
        samples = self.fm(frames, 240e3, 75e3)  # on 161.975 MHz, around 161.9 MHz
        data = pcm(samples)
        plain = wav_header(240000, 2, len(data)) + data
        auxi = chunk(b"auxi", struct.pack("<32xII124x", 161_900_000, 240000))
        xml = '<?xml version="1.0"?><Definition RadioCenterFreq="161900000"/>'.encode("utf-16-le")
        ds64 = chunk(b"ds64", struct.pack("<QQQI", len(data) + 72, len(data), len(samples), 0))
        floats = samples.astype(np.complex64).tobytes()
        for name, content, *flags in (
            ("auxi.wav", wav_header(240000, 2, len(data), auxi) + data),
            ("late.wav", plain + auxi),
            ("open.wav", wav_header(240000, 2, 0, auxi) + data),
            ("stale.wav", wav_header(240000, 2, 400, auxi) + data),
            ("cut.wav", wav_header(240000, 2, 2 * len(data), auxi) + data),
            (
                "xml.wav",
                wav_header(240000, 2, 2**32 - 1, ds64 + chunk(b"auxi", xml), b"RF64") + data,
            ),
            ("SDRSharp_20240101_120000Z_161900000Hz_IQ.wav", plain),
            ("HDSDR_20240101_120000Z_161900kHz_RF.wav", plain),
            ("12-00-00_161900000Hz.wav", plain),
            ("baseband_161900000Hz_12-00-00_01-01-2024.wav", plain),
            ("baseband_100000000Hz_12-00-00_01-01-2024.wav", plain, "--center", "161.9M"),
            ("gqrx_20240101_120000_161900000_240000_fc.raw", floats),
            ("g001_161.9M_240k.cs16", data),
            ("g001_161.9M_250k.cu8", data, "--rate", "240k", "--format", "cs16"),
            ("ais_2.4M_48kHz.iq", floats, "--rate", "0.24M", "--center", "161900kHz"),
        ):
            (self.folder / name).write_bytes(content)
            output, errors = self.listen("ais", "--iq-file", name, *flags)
            self.assertEqual(read_nmea(output), [("A", each) for each in frames], name)
            self.assertRegex(errors, r"\A.* 240 kS/s, centered on 161.9 MHz\n.*\n2 frames.*\n\Z")
        piped = wav_header(240000, 2, 0, auxi) + data
        self.assertEqual(self.piped(piped, "ais", "--iq-file", "-"), frames)

    def test_a_wav_whose_size_has_wrapped_is_read_whole(self):
        for trailer in (b"", LIST):
            header, path = wav_header(48000, 2, 4000), self.folder / "a.wav"
            with open(path, "wb") as file:
                file.write(header)
                file.seek(len(header) + 2**32 + 3996)  # the gap takes no room
                file.write(struct.pack("<hh", 16384, -8192) + trailer)
            reader, count = sources.open_samples(path, sources.Layout()).reader, 0
            while (rows := reader.read(1 << 17)) is not None:
                count, last = count + len(rows), rows[-1]
            self.assertEqual((count, *last), (2**30 + 1000, 0.5, -0.25))

    def test_two_channels_come_out_in_order_of_time(self):
        frames = [self.source.bytes(21) for _ in range(300)]
        audio = np.zeros((len(frames), 3000, 2), np.float32)
        for at, frame in enumerate(frames):
            burst = self.audio([frame])
            audio[at, : len(burst), int(at % 3 == 0)] = burst
        wavfile.write(self.folder / "a.wav", 48000, audio.reshape(-1, 2))
        places = [frames.index(each) for each in self.heard("ais", "--audio-file", "a.wav")]
        self.assertEqual(places, sorted(places))
        self.assertGreater(len(places), 295)

    def test_rx_reads_what_listen_does(self):
        self.call("gr_gcd", "tx", "--text", "hello", "--iq-file", "a.cf32")
        sent = np.fromfile(self.folder / "a.cf32", np.complex64)
        wide = resample_poly(sent, 12, 5)
        wide = wide * np.exp(2j * np.pi * np.arange(len(wide)) / 4.8)  # 500 kHz up
        unsigned = (127.5 + 120 * sent.view(np.float32)).round().astype(np.uint8).tobytes()
        tuned = ("--frequency", "434.42M")
        for name, content, *flags in (
            ("a.cu8", unsigned),
            ("a.bin", unsigned, "--format", "cu8"),
            ("a.wav", wav_header(1_000_000, 2, 0) + pcm(sent)),
            ("slow.wav", wav_header(250_000, 2, 0) + pcm(sent)),
            ("floats.cs8", sent.tobytes()),
            ("floats.wav", sent.tobytes()),
            ("g001_433.92M_2400k.cs16", pcm(wide), *tuned),
            ("b.cs16", pcm(wide), *tuned, "--center", "433.92M", "--file-rate", "2.4M"),
        ):
            (self.folder / name).write_bytes(content)
            self.assertEqual(self.call("gr_gcd", "rx", "--iq-file", name, *flags), "hello", name)
        self.assertRefused("give --format cu8", "rx", "--iq-file", "a.bin")
        self.assertRefused(
            "link of 1 MS/s in 'b.cs16' as cs16, 1 MS/s", "rx", "--iq-file", "b.cs16"
        )

    def test_rx_shows_a_terminal_no_control_character(self):
        text = "gr\N{LATIN SMALL LETTER U WITH DIAERESIS}n\x1b[2J\x9b\r"
        self.call("gr_gcd", "tx", "--text", text, "--iq-file", "a.cf32")
        self.assertEqual(self.call("gr_gcd", "rx", "--iq-file", "a.cf32"), text)
        screen, terminal = pty.openpty()
        with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as output:
            command = ["gr_gcd", "rx", "--iq-file", self.folder / "a.cf32"]
            subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, check=True)
            self.assertEqual(shown.read(99).decode(), text[:4] + "<0x1b>[2J<0x9b><0x0d>\r\n")
