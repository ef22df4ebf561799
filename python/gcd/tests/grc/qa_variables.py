# SPDX-License-Identifier: GPL-3.0-or-later
"""What the blocks of a flowgraph from GRC do when its variables change."""
import logging.handlers
import os
import runpy

import numpy as np
from gnuradio import blocks, fec, gcd, gr
from gnuradio.gcd._native import decoder_option_names

from canvas import DEFINITIONS, POLAR, Canvas
from support import BUILD, TestCase, run_stream, source_of, wait_until

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")

FIXED = "it cannot change while the flowgraph runs"
DECODERS = (
    "gcd_gcd_decoder",
    "gcd_polar_scl_gcd_decoder",
    "gcd_pdu_decoder",
    "variable_gcd_fec_decoder_def",
)


class qa_variables(TestCase):
    def setUp(self):
        super().setUp()
        self.canvas, self.log = Canvas(), logging.handlers.BufferingHandler(10_000)
        logging.getLogger("gnuradio.gcd").addHandler(self.log)
        self.addCleanup(logging.getLogger("gnuradio.gcd").removeHandler, self.log)

    def variables(self, **values):
        for name, value in values.items():
            self.canvas.add("variable", name, value=repr(value))

    def made(self):
        script = self.compile(self.canvas.save(self.folder / "canvas.grc"))
        self.graph = runpy.run_path(str(script))["canvas"]()
        return self.graph

    def said(self, **values):
        """The lines that setting these variables draws."""
        self.log.flush()
        for name, value in values.items():
            getattr(self.graph, f"set_{name}")(value)
        return [record.getMessage() for record in self.log.buffer]

    def test_every_decoder_follows_its_options(self):
        first = dict(list_size=2, max_queries="auto", either_sign=False, positive_means=1)
        self.variables(more="", **first)
        fields = {name: name for name in first}
        names = [self.canvas.place(kind, options="more", **fields) for kind in DECODERS]
        grid = self.canvas.place(DECODERS[-1], options="more", ndim=2, dim1=2, dim2=2, **fields)
        graph = self.made()
        decoders = [getattr(graph, name) for name in names] + sum(getattr(graph, grid), [])
        later = dict(list_size=4.0, max_queries=np.int64(50), either_sign=True, positive_means=0)
        for change, expected in (
            (later, later),
            ({"more": "list_size=16,min_evidence=3"}, {"list_size": 16, "min_evidence": 3}),
            ({"list_size": 8}, {"list_size": 16}),  # More Options overrules, as at the start
            ({"more": ""}, {"list_size": 8, "min_evidence": "auto", "either_sign": True}),
        ):
            self.assertEqual(self.said(**change), [])
            for decoder in decoders:
                self.assertEqual({name: decoder.options()[name] for name in expected}, expected)

    def test_a_running_decoder_takes_the_change_up(self):
        self.variables(one=1)
        code = gcd.code("golay:24,12")
        names = [self.canvas.place(x, code=code.spec, positive_means="one") for x in DECODERS[::3]]
        self.made().disconnect_all()
        stream, definition = (getattr(self.graph, name) for name in names)
        payload = np.random.default_rng(1).integers(0, 2, 12, np.uint8)
        inverted = source_of(1 - 2.0 * code.encode(payload), repeat=True)
        graph, probes = gr.top_block(), [blocks.probe_signal_vb(12) for _ in names]
        for decoder, probe in zip((stream, fec.decoder(definition, 4, 1)), probes):
            graph.connect(inverted, decoder, blocks.stream_to_vector(1, 12), probe)
        graph.start()
        self.addCleanup(lambda: (graph.stop(), graph.wait()))
        wait_until(lambda: all(list(each.level()) == list(1 - payload) for each in probes))
        self.graph.set_one(0)
        wait_until(lambda: all(list(each.level()) == list(payload) for each in probes))

    def test_options_that_need_each_other_change_together_or_in_turn(self):
        self.variables(paths=8, size=8, leaves="8/1", least=1)
        settings = dict(tree="16/16", min_evidence="least")
        together = self.canvas.place(
            DECODERS[1], list_size="paths", options="f'leaf_list_sizes={paths}/1'", **settings
        )
        in_turn = self.canvas.place(
            DECODERS[1], list_size="size", options="'leaf_list_sizes=' + leaves", **settings
        )
        graph = self.made()

        def state(name):
            options = getattr(graph, name).options()
            return options["list_size"], options["leaf_list_sizes"], options["min_evidence"]

        for paths in (2, 16):
            self.assertEqual(self.said(paths=paths), [])
            self.assertEqual(state(together), (paths, f"{paths}/1", 1))
        (line,) = self.said(size=2)
        self.assertRegex(line, f"^{in_turn}: List Size stays 8: .*leaf_list_sizes")
        self.assertEqual((self.said(least=5), state(in_turn)), ([], (8, "8/1", 5)))
        self.assertEqual((self.said(leaves="2/1"), state(in_turn)), ([], (2, "2/1", 5)))

    def test_a_refused_option_is_one_line_and_an_unchanged_one_is_left_alone(self):
        self.variables(paths=4, more="")
        name = self.canvas.place(DECODERS[0], list_size="16 // paths", options="more")
        decoder = getattr(self.made(), name)
        for change, reason in (
            ({"paths": 32}, "List Size stays 4: list_size is '0'"),
            ({"paths": 0}, "List Size stays 4: integer division"),
            ({"more": "colour=red\nblue"}, "More Options stays '': 'colour' is not a decoder"),
            ({"more": "genie"}, "More Options stays '': algorithm genie has an input"),
        ):
            (line,) = self.said(**change)
            self.assertIn(f"{name}: {reason}", line)
            self.assertEqual((self.said(**change), decoder.options()["list_size"]), ([], 4))
        decoder.set_list_size(3)
        self.assertEqual(self.said(paths=4, more="max_queries=9"), [])
        self.assertEqual([decoder.options()[x] for x in ("list_size", "max_queries")], [3, 9])

    def test_radios_follow_and_outlive_a_refusal(self):
        self.variables(frequency=434e6, gain="auto", antenna="", ppm=0, rate=1e6)
        fields = {name: name for name in ("frequency", "gain", "antenna", "ppm", "rate")}
        names = [
            self.canvas.place(
                f"gcd_radio_{kind}", device=f"gcd_loopback,path={self.folder / kind}", **fields
            )
            for kind in ("source", "sink")
        ]
        graph = self.made()
        devices = [getattr(graph, name).device for name in names]
        for change, reason, expected in (
            (dict(frequency=1e8, gain=5, antenna="B"), None, (99.6e6, 5, "B")),
            (dict(frequency=1.15e9), "Frequency (Hz) stays 100000000.0: ", (99.6e6, 5, "B")),
            (dict(gain="loud"), "Gain (dB) stays 5: ", (99.6e6, 5, "B")),
            (dict(rate=2e6), f"Sample Rate stays 1000000.0: {FIXED}", (99.6e6, 5, "B")),
            (dict(gain="auto", antenna="", ppm=1000), None, (99.6e6 / 1.001, 20, "A")),
        ):
            starts = [f"{name}: {reason}" for name in names if reason]
            lines = sorted(self.said(**change), key=lambda line: not line.startswith(names[0]))
            self.assertEqual([x[: len(start)] for x, start in zip(lines, starts)], starts)
            self.assertEqual(len(lines), len(starts))
            for each in devices:
                found = each.get_frequency(0), each.get_gain(0), each.get_antenna(0)
                self.assertEqual(found, expected)

    def test_every_other_parameter_of_every_block_says_that_it_cannot_change(self):
        (self.folder / "g.txt").write_text("1 1 0\n0 1 1\n")
        self.canvas.add("variable_gcd_code", "code", spec=POLAR)
        self.variables(is_moved=False)
        texts = {"path": str(self.folder / "g.txt"), "device": "gcd_loopback"}
        codes = {"frequency": "434e6"}
        expected = []
        for kind, definition in DEFINITIONS.items():
            if "monitor" in kind:  # they need a window
                continue
            fields, labels = {}, []
            own_callbacks = "".join(definition["templates"]["callbacks"][:-1])
            for each in definition["parameters"]:
                key, dtype, default = each["id"], each["dtype"], str(each.get("default", ""))
                is_text = dtype in ("string", "file_open", "file_save") or default in (
                    "auto",
                    "off",
                )
                usual = repr(texts.get(key, default)) if is_text else codes.get(key, default)
                is_live = key in (*decoder_option_names(), "options") and kind in (
                    *DECODERS,
                    "gcd_burst_receiver",
                )
                is_live |= "radio" in kind and key not in ("device", "rate")
                if dtype == "enum" or key == "check" or f"${{{key}}}" in own_callbacks:
                    continue
                fields[key] = usual if is_live else f"'moved' if is_moved else {usual}"
                labels += [] if is_live else [each["label"].removeprefix("${ '").split("'")[0]]
            name = self.canvas.place(kind, **fields)
            expected += [f"{name}: {label}" for label in labels]
        self.made()
        lines = self.said(is_moved=True)
        self.assertGreater(len(expected), 100)
        self.assertCountEqual([line.partition(" stays ")[0] for line in lines], expected)
        self.assertEqual([line for line in lines if not line.endswith(FIXED)], [])
        self.assertEqual(self.said(is_moved=True) + self.said(is_moved=False), [])

    def test_a_code_keeps_its_size_and_other_expressions_may_use_it(self):
        self.variables(k=8, share=1)
        self.canvas.add("variable_gcd_polar_code", "code", n=32, k="k", crc="crc6")
        sizes = "max(each * share for each in (code.k, code.n // 16))"
        name = self.canvas.place(DECODERS[1], code="code", list_size=sizes)
        graph = self.made()
        self.assertEqual(self.said(k=12), [f"code: Payload Bits stays 8: {FIXED}"])
        self.assertEqual(self.said(share=2), [])
        decoder = getattr(graph, name)
        self.assertEqual((graph.code.k, decoder.options()["list_size"]), (8, 16))
        graph.disconnect_all()
        payload = np.random.default_rng(2).integers(0, 2, 8, np.uint8)
        self.assertSame(run_stream(2.0 * graph.code.encode(payload) - 1, decoder)[0], payload)

    def test_text_stays_text_and_a_bypassed_block_is_left_out(self):
        self.variables(times=1)
        text = """it's "times" self.times ${times} %s {0} \\ '); raise SystemExit('"""
        name = self.canvas.place("gcd_file_sender", kind="text", text=text, repeat="times")
        self.canvas.place("gcd_fsk_demodulator", baud="9600 * times")
        next(x for x in self.canvas.blocks if "fsk" in x["id"])["states"]["state"] = "bypassed"
        self.assertEqual(getattr(self.made(), name)._content, text.encode())
        self.assertEqual(self.said(times=2), [f"{name}: Repeat stays 1: {FIXED}"])
