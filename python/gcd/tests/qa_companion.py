# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC blocks and the examples, through GRC's own compiler."""
import logging
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import yaml
from gnuradio import gcd, gr
from gnuradio.gcd import nr
from gnuradio.grc.core.platform import Platform

from support import BLOCK_FILES, BUILD, SOURCE, STORED, TestCase, wait_until

logging.disable()  # GRC logs a traceback for each mistake that the tests make
PLATFORM = Platform(
    name="GNU Radio Companion Compiler",
    prefs=gr.prefs(),
    version=gr.version(),
    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
)
PLATFORM.build_library()
DEFINITIONS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text()) for path in BLOCK_FILES
}
POLAR = "polar:32,8,crc=crc6"


class Canvas:
    """A flowgraph that ends by itself, with whatever each block needs around it."""

    def __init__(self):
        self.blocks, self.connections = [], []

    def add(self, kind, name=None, /, **parameters):
        name = name or f"b{len(self.blocks)}"
        self.blocks.append(
            {
                "name": name,
                "id": kind,
                "parameters": {key: str(value) for key, value in parameters.items()},
                "states": {"coordinate": [0, 0], "rotation": 0, "state": "enabled"},
            }
        )
        return name

    def place(self, kind, /, **parameters):
        definition = DEFINITIONS[kind]
        if any(
            each["id"] == "code" and each["default"] == "code" for each in definition["parameters"]
        ):
            parameters.setdefault("code", self.add("variable_gcd_code", spec=POLAR))
        name = self.add(kind, **parameters)
        inputs = definition.get("inputs", [])[: 2 if parameters.get("algorithm") == "genie" else 1]
        for index, port in enumerate(inputs):
            if port["domain"] == "message":
                source = self.add(
                    "blocks_vector_source_x", type="byte", vector=[0] * 8, repeat=False
                )
                tagger = self.add("blocks_stream_to_tagged_stream", type="byte", packet_len=8)
                feeder = self.add("pdu_tagged_stream_to_pdu", type="byte")
                self.connections += [
                    [source, "0", tagger, "0"],
                    [tagger, "0", feeder, "0"],
                    [feeder, "pdus", name, "in"],
                ]
            else:
                item = (
                    port["dtype"]
                    if "$" not in port["dtype"]
                    else "float"
                    if parameters.get("input", "float") == "float"
                    else "byte"
                )
                source = self.add(
                    "blocks_vector_source_x", type=item, vector="[1] * 256", repeat=False
                )
                self.connections.append([source, "0", name, str(index)])
        for port in definition.get("outputs", []):
            if port["domain"] == "stream":
                self.connections.append(
                    [name, "0", self.add("blocks_null_sink", type=port["dtype"]), "0"]
                )
        return name

    def save(self, path):
        options = {
            "parameters": {"id": "canvas", "generate_options": "no_gui", "run_options": "run"},
            "states": {"coordinate": [0, 0], "rotation": 0, "state": "enabled"},
        }
        path.write_text(
            yaml.dump(
                {
                    "options": options,
                    "blocks": self.blocks,
                    "connections": self.connections,
                    "metadata": {"file_format": 1},
                }
            )
        )
        return path


class qa_companion(TestCase):
    def compile(self, path):
        self.call("grcc", "-o", self.folder, path)
        return self.folder / (
            yaml.safe_load(path.read_text())["options"]["parameters"]["id"] + ".py"
        )

    def errors_of(self, canvas):
        graph = PLATFORM.make_flow_graph(str(canvas.save(self.folder / "canvas.grc")))
        graph.rewrite()
        graph.validate()
        return "\n".join(graph.get_error_messages())

    def test_every_block_compiles_and_runs_with_every_enumerated_option(self):
        (self.folder / "g.txt").write_text("1 1 0\n0 1 1\n")
        needs = {
            "variable_gcd_matrix_code": {"path": self.folder / "g.txt"},
            "variable_gcd_derived_code": {"code": "'bch:31,21'"},
            "gcd_file_sender": {"path": self.folder / "g.txt"},
        }
        for kind, definition in DEFINITIONS.items():
            with self.subTest(kind):
                self.assertGreater(len(definition["documentation"]), 100)
                if kind.startswith("gcd_radio"):  # the radio examples run them
                    continue
                canvas = Canvas()
                canvas.place(kind, **needs.get(kind, {}))
                for parameter in definition["parameters"]:
                    for choice in parameter.get("options", []):
                        canvas.place(kind, **{**needs.get(kind, {}), parameter["id"]: choice})
                self.call(sys.executable, self.compile(canvas.save(self.folder / "canvas.grc")))

    def test_options_reach_the_objects(self):
        canvas = Canvas()
        canvas.add(
            "variable_gcd_polar_code",
            "chosen",
            n=8,
            k=4,
            crc="none",
            frozen=[0, 1, 2, 4],
            systematic=True,
            bit_reversed=False,
        )
        canvas.add("variable", "paths", value=4)
        canvas.add(
            "variable_gcd_fec_encoder_def",
            "grid",
            code="chosen",
            ndim=2,
            dim1=3,
            dim2=2,
            packed=False,
        )
        decoder = canvas.place(
            "gcd_polar_scl_gcd_decoder",
            code="chosen",
            list_size="paths",
            tree="4/4",
            stop_margin="'auto'",
            positive_means=0,
            options="precision=float32",
        )
        graph = runpy.run_path(str(self.compile(canvas.save(self.folder / "canvas.grc"))))[
            "canvas"
        ]()
        graph.set_paths(5)
        options = getattr(graph, decoder).options()
        self.assertEqual(
            [
                options[name]
                for name in ("list_size", "tree", "stop_margin", "positive_means", "precision")
            ],
            [5, "4/4", "auto", 0, "float32"],
        )
        self.assertEqual(graph.chosen.spec, "polar:8,4,crc=none,frozen=0/1/2/4,systematic=true")
        self.assertEqual(
            (np.shape(graph.grid), len({id(each) for row in graph.grid for each in row})),
            ((3, 2), 6),
        )

    def test_file_names_stay_file_names(self):
        canvas = Canvas()
        names = [
            "two words.txt",
            "it's.txt",
            'say "hi".txt',
            "back\\new.txt",
            "'); print('x",
            "${id} %s {0}.txt",
        ]
        for index, name in enumerate(names):
            (self.folder / name).write_text("1" * (index + 2))
            canvas.add(
                "variable_gcd_matrix_code", f"code_{index}", kind="g", path=self.folder / name
            )
            canvas.place("gcd_file_sender", path=self.folder / name)
            canvas.place("gcd_file_sender", kind="text", text=name)
        graph = runpy.run_path(str(self.compile(canvas.save(self.folder / "canvas.grc"))))[
            "canvas"
        ]()
        self.assertEqual(
            [getattr(graph, f"code_{index}").n for index in range(len(names))], [2, 3, 4, 5, 6, 7]
        )

    def test_a_mistake_marks_the_block_and_says_why(self):
        for expected, kind, parameters in (
            ("not 24,13 but 23,12 or 24,12", "variable_gcd_code", {"spec": "golay:24,13"}),
            (
                "'missing.alist': No such file",
                "variable_gcd_matrix_code",
                {"path": "missing.alist"},
            ),
            ("'crc7' but must be", "variable_gcd_polar_code", {"crc": "crc7"}),
            (
                "list_size is 300 but must be from 1 to 256",
                "gcd_polar_scl_gcd_decoder",
                {"list_size": 300},
            ),
            ("tolerated_loss is '2'", "gcd_gcd_decoder", {"tolerated_loss": 2}),
            ("'pocsag' is not a polar", "gcd_polar_encoder", {"code": "gcd.code('pocsag')"}),
            ("'colour' is not a decoder option", "gcd_pdu_decoder", {"options": "colour=red"}),
            ("list_size is '0'", "variable_gcd_fec_decoder_def", {"list_size": 0}),
            ("needs a CRC", "gcd_burst_transmitter", {"code": "'polar:256,128'"}),
        ):
            canvas = Canvas()
            canvas.place(kind, **parameters)
            self.assertIn(expected, self.errors_of(canvas))

    def test_a_block_fresh_from_the_library_shows_no_mistake(self):
        canvas = Canvas()
        canvas.add("variable_gcd_polar_code", "code")
        for kind in DEFINITIONS:
            graph = PLATFORM.make_flow_graph(str(canvas.save(self.folder / "canvas.grc")))
            block = graph.new_block(kind)
            graph.rewrite()
            self.assertEqual(
                block.params["check"].get_error_messages() if "check" in block.params else [],
                [],
                kind,
            )

    def run_in_window(self, example, report):
        """Runs a Qt example under Xvfb, with `report` as a line of Python to poll."""
        script = self.compile(example)
        driver = (
            "import runpy, sys, time\nfrom gnuradio import blocks\nfrom PyQt5 import Qt\n"
            "application = Qt.QApplication([])\n"
            f"graph = runpy.run_path({str(script)!r})[{script.stem!r}]()\n" + report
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

    def test_the_loopback_example_delivers_its_text(self):
        report = """
graph.set_noise(1)
graph.start()
graph.show()
while graph.collector.content is None:
    application.processEvents()
graph.stop()
graph.wait()
print(graph.collector.content)
"""
        self.assertIn(
            "b'Hello over the air'",
            self.run_in_window(SOURCE / "examples/link_loopback.grc", report),
        )

    def test_the_radio_examples_work_with_the_program(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        (self.folder / "message.txt").write_text("on the air")
        transmitter, receiver = (
            self.compile(SOURCE / f"examples/link_{end}.grc") for end in ("tx", "rx")
        )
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
        process = self.start(sys.executable, receiver, *radio)
        wait_until((self.folder / "received.bin").exists)
        process.kill()
        self.assertEqual((self.folder / "received.bin").read_text(), "on the air")

    def test_the_packet_examples_carry_every_length(self):
        for name in ("packet_tx", "packet_rx"):
            self.call(
                "grcc",
                "-u",
                Path(gr.prefix()) / f"share/gnuradio/examples/digital/packet/{name}.grc",
            )
        for example, first in (
            ("ofdm_packets", "to_stream, 'pdus'"),
            ("packet_loopback", "padder, 'in'"),
        ):
            script = self.compile(SOURCE / f"examples/{example}.grc")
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
        payload = nr.pack_bch(nr.BchMessage("011110101111000000000000", sfn_lsb4=2), 500, 8)
        (2 * gcd.code("nr-bch").encode(payload).astype(np.float32) - 1).tofile(
            self.folder / "pbch.f32"
        )
        output = self.call(sys.executable, self.compile(SOURCE / "examples/nr_pbch.grc"))
        self.assertIn("(system_frame_number . 978)", output)
