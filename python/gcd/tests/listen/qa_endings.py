# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_gcd listen, rx and tx end as a service should."""
import select
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from stations import AIS, StationCase, read_nmea
from support import BUILD

LISTEN = "gr_gcd listen adsb --rate 2.4M --format cf32 --iq-file"


class qa_endings(StationCase):
    def setUp(self):
        super().setUp()
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        self.mode_s().tofile(self.folder / "a.cf32")

    def shell(self, command, status):
        return self.finish(self.start("bash", "-o", "pipefail", "-c", command), status)[1]

    def test_a_signal_on_a_stalled_pipe_gives_out_the_last_frames(self):
        frames = self.packets()
        audio = (2e4 * self.audio(frames, baud=1200)).astype("<i2").tobytes()
        for number in (signal.SIGINT, signal.SIGTERM):
            flags = ("--audio-file", "-", "--rate", "48k", "--print", "hex")
            process = self.start("gr_gcd", "listen", "ax25", *flags, stdin=subprocess.PIPE)
            process.stdin.write(audio)
            process.stdin.flush()
            time.sleep(1)  # for what is still in the pipe
            process.send_signal(number)
            self.assertEqual(process.wait(30), 0)
            output, errors = self.finish(process)
            self.assertEqual(output.decode().split(), [each.hex() for each in frames])
            self.assertTrue(errors.endswith("3 frames, 0 repaired\n"), errors)

    def test_a_frame_comes_out_once_a_squelch_has_closed_behind_it(self):
        # rtl_fm -l writes over a second of zeros, and then nothing until the next signal.
        flags = ("--audio-file", "-", "--rate", "48k", "--print", "hex")
        process = self.start("gr_gcd", "listen", "ax25", *flags, stdin=subprocess.PIPE)
        for frame in self.packets():
            audio = (2e4 * self.audio([frame], baud=1200)).astype("<i2").tobytes()
            process.stdin.write(audio + bytes(2 * 48000))
            process.stdin.flush()
            self.assertTrue(select.select([process.stdout], [], [], 60)[0])
            self.assertEqual(process.stdout.readline().decode().strip(), frame.hex())
        self.finish(process)

    def test_a_radio_that_is_gone_ends_each_program_within_10_s(self):
        air = np.tile(4 * self.mode_s(2.5e6), 2)
        air.tofile(self.folder / "loopback.iq")
        commands = []
        for habit in ("unplug=1", "unplug=1,hang=1"):
            device = ("--device", f"driver=gcd_loopback,{habit}")
            commands += [
                ("listen", "adsb", *device, "--print", "hex"),
                ("rx", *device, "--frequency", "434M"),
                ("tx", "--text", "a", device[0], device[1] + ",path=b", "--frequency", "434M"),
            ]

        def run(command):
            process = self.start("gr_gcd", *command)
            next(line for line in process.stderr if b"gain" in line)
            process.wait(10)
            output, errors = self.finish(process, 1)
            self.assertIn("no samples for 5 s; is it plugged in?", errors.splitlines()[-1])
            if command[0] == "listen":
                self.assertEqual(output.decode().split()[:21], [x.hex() for x in self.squitters])

        with ThreadPoolExecutor(3) as pool:
            list(pool.map(run, commands))

    def test_a_full_disk_is_told_with_the_count_of_what_it_lost(self):
        said = self.shell(f"{LISTEN} a.cf32 --write hex:good --print hex > /dev/full", 1)
        self.assertIn("21 frames, 0 repaired, 21 lost on standard output\n", said)
        self.assertTrue(said.endswith("lost on standard output: No space left on device\n"), said)
        self.assertEqual(len((self.folder / "good").read_text().split()), 21)
        self.assertIn("No space left", self.shell("gr_gcd tx --text a --iq-file /dev/full", 1))

    def test_closed_streams(self):
        for rest in (">&-", "<&- >&- 2>&-", "2> /dev/full"):
            self.shell(f"{LISTEN} a.cf32 --write hex:out {rest}", 0)
            lines = (self.folder / "out").read_text().split()
            self.assertEqual(lines, [each.hex() for each in self.squitters], rest)
            (self.folder / "out").unlink()
        for command in (f"{LISTEN} a.cf32 >&-", f"{LISTEN} - <&-", "gr_gcd info >&-"):
            self.assertRegex(self.shell(command, 1), r"\Agr_gcd: .*\n\Z")
        endless = f"while cat a.cf32; do :; done | {LISTEN} - | head -1"
        self.assertRegex(self.shell(endless, 141), r"\d+ lost on standard output")

    def test_send_reaches_the_address_that_was_named(self):
        self.fm([AIS], 240e3, 25e3).astype(np.complex64).tofile(self.folder / "a.cf32")
        with socket.socket(type=socket.SOCK_DGRAM) as plotter:
            plotter.bind(("127.0.0.1", 0))
            plotter.settimeout(30)
            place = "nmea:{}:{}".format(*plotter.getsockname())
            output = self.listen("ais", "--iq-file", "a.cf32", "--rate", "240k", "--send", place)[0]
            self.assertEqual((read_nmea(plotter.recv(999)), output), ([("B", AIS)], b""))
