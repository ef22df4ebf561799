# SPDX-License-Identifier: GPL-3.0-or-later
"""A station on a pipe of audio, with clients that come, stall and go.

GCD_SOAK_HOURS=24 makes it a day of audio.
"""
import os
import socket
import subprocess
import threading
from collections import deque
from pathlib import Path

import numpy as np

from stations import StationCase, read_kiss
from support import free_port

HOURS = float(os.environ.get("GCD_SOAK_HOURS", 0.2))
RATE, VISITS = 22050, 1000


def resources(process):
    """Memory in MB, threads and descriptors."""
    folder = Path(f"/proc/{process.pid}")
    pages = int((folder / "statm").read_text().split()[1])
    counts = [len(os.listdir(folder / name)) for name in ("task", "fd")]
    return pages * os.sysconf("SC_PAGESIZE") / 1e6, *counts


class qa_soak(StationCase):
    def test_no_frame_is_lost_and_nothing_grows(self):
        frames, port = self.packets(20), free_port()
        bursts = [self.audio([each], RATE, 1200) for each in frames]
        pieces = [np.concatenate([each, self.source.normal(0, 0.2, RATE)]) for each in bursts]
        count = round(HOURS * 3600 * RATE / len(pieces[0]))
        pieces = [(2e4 * each).clip(-32768, 32767).astype("<i2").tobytes() for each in pieces]
        flags = ("--audio-file", "-", "--rate", RATE, "--serve", f"kiss:{port}")
        station = self.start("gr_gcd", "listen", "ax25", *flags, stdin=subprocess.PIPE)
        station.stderr.readline()
        received, stalled, used, visits = [], deque(), [], 0
        with socket.create_connection(("127.0.0.1", port)) as stayer:
            reader = threading.Thread(target=lambda: received.append(stayer.makefile("rb").read()))
            reader.start()
            for at in range(count):
                station.stdin.write(pieces[at % len(pieces)])
                while visits < VISITS * (at + 1) / count:
                    self.visit(port, visits % 4, stalled)
                    visits += 1
                used.append(resources(station))
            errors = self.finish(station)[1]
            reader.join()
        for client in stalled:
            client.close()
        self.assertEqual(read_kiss(*received), [frames[at % len(frames)] for at in range(count)])
        self.assertNotIn("warning", errors)
        # The first third is for settling.
        _, middle, end = (part.max(axis=0) for part in np.array_split(np.array(used), 3))
        print("memory in MB, threads and descriptors:", middle, "then", end)
        np.testing.assert_array_less(end - middle, [5, 1, 10])

    def visit(self, port, habit, stalled):
        client = socket.create_connection(("127.0.0.1", port))
        if habit == 1:
            client.sendall(self.source.bytes(999))
        if habit == 2:
            client.shutdown(socket.SHUT_WR)
        if habit < 2:
            return client.close()
        stalled.append(client)
        if len(stalled) > 20:
            stalled.popleft().close()
