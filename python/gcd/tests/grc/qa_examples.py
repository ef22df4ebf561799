# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples, compiled by GRC and run."""
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import yaml
from gnuradio import gcd, gr
from gnuradio.gcd import nr
from gnuradio.gcd.listen import signals
from gnuradio.gcd.simulation import Experiment, simulate
from scipy.io import wavfile

from support import BUILD, SOURCE, STORED, TestCase, free_port


class qa_examples(TestCase):
    def run_in_window(self, example, report):
        """Runs a Qt example under Xvfb, with `report` as a line of Python to poll."""
        script = self.compile(example)
        driver = (
            "import runpy, sys, time\nfrom gnuradio import blocks\nfrom PyQt5 import Qt\n"
            "application = Qt.QApplication([])\n"
            f"graph = runpy.run_path({str(script)!r})[{script.stem!r}]()\n"
            # Later releases' function probes wait for this.
            "if hasattr(graph, 'flowgraph_started'): graph.flowgraph_started.set()\n" + report
        )
        return self.call("xvfb-run", "-a", sys.executable, "-c", driver)

    def test_the_error_rate_examples_show_a_coding_gain(self):
        report = """
sinks = [blocks.vector_sink_f(), blocks.vector_sink_f()]
graph.connect(graph.rate, sinks[0])
graph.connect(graph.plain_rate, sinks[1])
graph.set_ebn0(4)
graph.start()
graph.show()
while min(len(sink.data()) for sink in sinks) < 5:
    application.processEvents()
graph.stop()
graph.wait()
print("rates", *(sum(sink.data()[:5]) / 5 for sink in sinks))
"""
        for folder in (SOURCE / "examples", STORED):
            for name in ("gcd_error_rate.grc", "polar_error_rate.grc"):
                coded, plain = map(
                    float,
                    re.search(
                        r"rates (.*) (.*)", self.run_in_window(folder / name, report)
                    ).groups(),
                )
                self.assertAlmostEqual(plain, 0.0125, delta=0.001)  # Q(sqrt(2 * 10^0.4))
                self.assertLess(coded, plain / 4)

    def test_the_stored_loopback_flowgraph_delivers_its_text(self):
        report = """
graph.set_noise(1)
graph.start()
graph.show()
while not graph.text_label:
    application.processEvents()
graph.stop()
graph.wait()
print(graph.text_label)
"""
        self.assertIn(
            "Hello over the air", self.run_in_window(STORED / "link_loopback.grc", report)
        )

    def test_the_stored_radio_flowgraphs_work_with_the_program(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        (self.folder / "message.txt").write_text("on the air")
        transmitter, receiver = (self.compile(STORED / f"link_{end}.grc") for end in ("tx", "rx"))
        radio = ["--device", "gcd_loopback", "--frequency", "433.9M"]
        self.assertIn(
            "frequency is 0 Hz but must be above 0",
            self.finish(self.start(sys.executable, transmitter, *radio[:2]), 1)[1],
        )
        self.call(sys.executable, transmitter, *radio)
        self.assertEqual(
            self.call("gr_gcd", "rx", "--device", "gcd_loopback", "--frequency", 433.9e6),
            "on the air",
        )
        self.call(sys.executable, receiver, *radio)  # it ends by itself
        self.assertEqual((self.folder / "received.bin").read_text(), "on the air")

    def test_the_packet_examples_carry_every_length(self):
        for name in ("packet_tx", "packet_rx"):
            self.call(
                "grcc",
                "-u",
                Path(gr.prefix()) / f"share/gnuradio/examples/digital/packet/{name}.grc",
            )
        for path, first in (
            (SOURCE / "examples/ofdm_packets.grc", "to_stream, 'pdus'"),
            (SOURCE / "examples/packet_loopback.grc", "padder, 'in'"),
            (Path(__file__).with_name("packet_tx_rx.grc"), "padder, 'in'"),
        ):
            script = self.compile(path)
            example = script.stem
            last = "to_pdu, 'pdus'" if "ofdm" in example else "unpadder, 'out'"
            # GNU Radio's synchronisers miss a packet now and then, so those are sent again.
            self.call(
                sys.executable,
                "-c",
                f"""
import os, random, runpy, time, pmt
from gnuradio import blocks
graph, store = runpy.run_path({str(script)!r})[{example!r}](), blocks.message_debug()
graph.msg_connect(graph.{last}, store, 'store')
graph.msg_disconnect(graph.{last}, graph.console, 'print')
graph.start()
block, port = graph.{first}
sent = [random.Random(size).randbytes(size) for size in range(1, 201)]
missing, deadline = set(sent), time.time() + 60
while missing and time.time() < deadline:
    for packet in missing:
        vector = pmt.init_u8vector(len(packet), list(packet))
        block._post(pmt.intern(port), pmt.cons(pmt.PMT_NIL, vector))
    time.sleep(1)
    for index in range(store.num_messages()):
        missing.discard(bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(index)))))
print(sorted(map(len, missing)), flush=True)
os._exit(len(missing))
""",
            )

    def test_the_broadcast_example_prints_the_mib(self):
        script = self.compile(SOURCE / "examples/nr_pbch.grc")
        self.assertIn("(system_frame_number . 978)", self.call(sys.executable, script))
        payload = nr.pack_bch(nr.BchMessage("011110101111000000000000", sfn_lsb4=3), 500, 8)
        (1 - 2 * gcd.code("nr-bch").encode(payload).astype(np.float32)).tofile(self.folder / "own")
        output = self.call(sys.executable, script, "--path", "own", "--positive-means", 0)
        self.assertIn("(system_frame_number . 979)", output)

    def test_every_example_has_comments(self):
        for path in (SOURCE / "examples").glob("*.grc"):
            self.assertGreaterEqual(path.read_text().count("comment:"), 2, path)

    def test_the_monitor_follows_the_noise_slider(self):
        report = """
def tally_at(noise):
    graph.set_noise(noise)
    # Frames are counted before they are compared, so the second span takes many calls of work().
    for frames in (graph.settling, max(300, graph.settling // 4)):
        first = graph.monitor.tally()
        while graph.monitor.tally().since(first).frames < frames:
            application.processEvents()
    return graph.monitor.tally().since(first)

graph.settling = 300_000 // graph.code.n  # more than the buffers hold
graph.throttle.set_sample_rate(3e5)
graph.start()
graph.show()
usual = graph.noise
quiet, loud = tally_at(usual / 2), tally_at(1.5 * usual)
while "bits corrected" not in graph.monitor.qwidget().findChild(Qt.QLabel).text():
    application.processEvents()
graph.stop()
graph.wait()
print(quiet.not_ok + quiet.wrong_frames, (loud.not_ok + loud.wrong_frames) / loud.frames)
print(quiet.corrected / quiet.frames, loud.corrected / loud.frames)
"""
        shutil.copy(SOURCE / "examples/matrix_code.txt", self.folder)
        for name in ("first_link", "matrix_code", "sync_word", "real_modem"):
            output = self.run_in_window(SOURCE / f"examples/{name}.grc", report)
            quiet, loud, few, many = map(float, output.split()[-4:])
            self.assertEqual(quiet, 0, name)
            self.assertGreater(loud, 0.02, name)
            self.assertGreater(many, 10 * few, name)

    def test_the_qam_example_loses_what_the_simulator_does(self):
        report = """
graph.set_es_n0(7)
graph.set_level(-20)
graph.throttle.set_sample_rate(1e8)
graph.start()
graph.show()
while graph.monitor.tally().frames < 8000:
    application.processEvents()
graph.stop()
graph.wait()
print(graph.code.spec, graph.monitor.tally().wrong_frames / graph.monitor.tally().frames)
"""
        spec, lost = self.run_in_window(SOURCE / "examples/qam_soft_bits.grc", report).split()[-2:]
        experiment = Experiment(spec, [6.8, 7.2], "esn0", errors=300, modulation="qam16")
        most, least = (row["fer"] for row in simulate(experiment).rows())
        self.assertTrue(least < float(lost) < most, (least, lost, most))

    def test_a_matrix_file_is_found_beside_its_flowgraph(self):
        script = self.compile(SOURCE / "examples/matrix_code.grc")
        shutil.copy(SOURCE / "examples/matrix_code.txt", self.folder)
        find = "from gnuradio.gcd.companion import find_file; print(find_file('matrix_code.txt'))"
        script.write_text(f"import os; os.chdir('/'); {find}")
        self.assertEqual(self.call(sys.executable, script), f"{self.folder}/matrix_code.txt\n")

    def test_the_sensor_example_gains_by_repairs(self):
        report = """
graph.throttle.set_sample_rate(1e6)
graph.start()
while graph.plain.status().frames < 200:
    application.processEvents()
graph.stop()
graph.wait()
print(graph.repairing.status().frames / graph.plain.status().frames)
"""
        output = self.run_in_window(SOURCE / "examples/sensor_packets.grc", report)
        self.assertIn("21.5 degrees", output)
        self.assertGreater(float(output.split()[-1]), 1.1)

    def test_the_receiver_examples_print_frames(self):
        source = np.random.default_rng(1)
        levels = signals.line_coded(
            signals.hdlc_bits([signals.with_fcs(b"a frame of twenty bytes")])
        )
        audio = signals.discriminator_audio(levels, 48e3, 1200, (1200, 2200))
        wavfile.write(self.folder / "packets.wav", 48000, signals.noisy(audio / 2, 0.05, source))
        script = self.compile(SOURCE / "examples/ax25_wav.grc")
        self.assertEqual(self.call(sys.executable, script).count("N0CALL>APRS:>made packet"), 5)
        output = self.call(sys.executable, script, "--path", "packets.wav")
        self.assertIn("a frame of twenty bytes\n", output)

        frame = signals.mode_s_frame(b"\x8d" + source.bytes(10))
        samples = np.pad(signals.mode_s_samples([frame], 2.4e6, source), 20000)
        signals.noisy(samples, 0.05, source).tofile(self.folder / "air")
        graph = yaml.safe_load((SOURCE / "examples/adsb_receiver.grc").read_text())
        named = {block["name"]: block for block in graph["blocks"]}
        named["radio"].update(
            id="blocks_file_source", parameters={"file": "air", "repeat": "False"}
        )
        named["server"]["parameters"]["port"] = str(free_port())
        graph["options"]["parameters"]["run_options"] = "run"
        (self.folder / "adsb.grc").write_text(yaml.dump(graph))
        self.compile(SOURCE / "examples/adsb_receiver.grc")
        output = self.call(sys.executable, self.compile(self.folder / "adsb.grc"))
        self.assertEqual(re.findall(r"^\*(.*);$", output, re.M), [frame.hex().upper()])
