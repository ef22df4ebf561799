# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC blocks, through GRC's own compiler."""
import logging
import re
import runpy
import sys

import numpy as np
from gnuradio import digital, gr
from gnuradio.gcd._native import packet_format
from gnuradio.grc.core.platform import Platform

from canvas import DEFINITIONS, Canvas
from support import SOURCE, TestCase, run_stream

logging.disable()  # GRC logs a traceback for each mistake that the tests make
PLATFORM = Platform(
    name="GNU Radio Companion Compiler",
    prefs=gr.prefs(),
    version=gr.version(),
    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
)
PLATFORM.build_library()


class qa_companion(TestCase):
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
            "gcd_crc_deframer": {"sync_word": "0x2DD4"},
            "gcd_frame_output": {"path": self.folder / "frames"},
            "gcd_file_sender": {"path": self.folder / "g.txt"},
        }
        for kind, definition in DEFINITIONS.items():
            with self.subTest(kind):
                self.assertGreater(len(definition["documentation"]), 100)
                if kind.startswith(("gcd_radio", "gcd_error_monitor")):  # the examples run them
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
            ("sync_word has 4 bits", "gcd_crc_deframer", {"sync_word": "0x2"}),
            ("1.5 to 10000 times", "gcd_fsk_demodulator", {"baud": 48000}),
            ("2 to 10000 times", "gcd_fsk_iq_demodulator", {"baud": 48000}),
            ("needs a CRC", "gcd_burst_transmitter", {"code": "'polar:256,128'"}),
        ):
            canvas = Canvas()
            canvas.place(kind, **parameters)
            first = self.errors_of(canvas).splitlines()[1]  # under the block's name
            self.assertIn(expected, first[:100])
            self.assertNotIn("eval", first)

    def test_a_field_that_grc_cannot_evaluate_is_the_only_complaint(self):
        canvas = Canvas()
        canvas.place("gcd_frame_sync", frames_per_word="unknown")
        self.assertEqual(
            set(re.findall(r"Param - .*\((\w+)\)", self.errors_of(canvas))), {"frames_per_word"}
        )

    def test_dialogs_offer_nothing_misleading(self):
        graph = PLATFORM.make_flow_graph(str(Canvas().save(self.folder / "canvas.grc")))
        block = graph.new_block("variable_gcd_fec_decoder_def")
        graph.rewrite()
        self.assertEqual(block.params["list_size"].get_evaluated(), "auto")
        self.assertNotIn("soft_output", block.params)

    def test_every_example_opens_without_an_error_or_a_deprecated_block(self):
        for path in (SOURCE / "examples").glob("*.grc"):
            graph = PLATFORM.make_flow_graph(str(path))
            graph.rewrite()
            graph.validate()
            missing = [each.key for each in graph.blocks if each.is_dummy_block]
            self.assertEqual(missing + graph.get_error_messages(), [], path.name)
            # Only later versions of GNU Radio mark this Throttle.
            old = [
                each for each in graph.blocks if each.deprecated or each.key == "blocks_throttle"
            ]
            self.assertEqual(old, [], path.name)

    def fresh(self, kind, **settings):
        canvas = Canvas()
        canvas.add("variable_gcd_polar_code", "code")
        canvas.add(kind, "tested", **settings)
        graph = PLATFORM.make_flow_graph(str(canvas.save(self.folder / "canvas.grc")))
        graph.rewrite()
        return graph.get_block("tested").params

    def test_a_first_tab_has_at_most_nine_fields_and_none_reads_None(self):
        for kind in DEFINITIONS:
            fields = [each for each in self.fresh(kind).values() if each.hide != "all"]
            shown = [each.options.get(each.value, each.value) for each in fields]
            self.assertFalse({"None", "none"} & set(shown), kind)
            if "decoder" in kind or "deframer" in kind:
                self.assertLessEqual(sum(each.category == "General" for each in fields), 9, kind)

    def test_what_is_set_shows_on_the_block(self):
        settings = {"sync_tag": "start", "frames_per_tag": 2, "length_tag": "packet_len"}
        settings.update(any_length=True, either_sign=True, max_corrected=0, positive_means=0)
        for given, hide in (({}, "part"), (settings, "none")):
            fields = self.fresh("gcd_gcd_decoder", **given)
            self.assertEqual({fields[name].hide for name in settings}, {hide})

    def test_specs_auto_and_off_need_no_quotes(self):
        canvas = Canvas()
        canvas.add("variable_gcd_code", "pocsag", spec="hamming:7,4")
        canvas.add("variable", "off", value=3)
        canvas.add("variable_gcd_derived_code", "cut", code="golay:24,12", shorten=[0], offset=None)
        decoders = [
            canvas.place("gcd_gcd_decoder", code=spec, stop_margin="auto", max_queries="auto")
            for spec in ("golay:24,12", "mode-s", "pocsag")
        ]
        graph = runpy.run_path(str(self.compile(canvas.save(self.folder / "canvas.grc"))))
        graph = graph["canvas"]()
        script = (self.folder / "canvas.py").read_text()
        for code in ("'golay:24,12'", "'mode-s'", "pocsag"):
            self.assertIn(f"gcd.gcd_decoder({code}, ", script)
        options = getattr(graph, decoders[0]).options()
        self.assertEqual((options["stop_margin"], options["max_corrected"]), ("auto", None))
        self.assertEqual((graph.cut.n, graph.cut.k), (23, 11))

    def test_off_turns_tags_words_and_whitening_off(self):
        canvas, names = Canvas(), {"sync_tag": "off", "length_tag": "off"}
        canvas.add("variable_gcd_code", "code", spec="golay:24,12")
        encoder = canvas.place("gcd_linear_encoder", sync_word="off", **names)
        decoder = canvas.place("gcd_gcd_decoder", **names)
        canvas.place("gcd_frame_sync", sync_word="off")
        canvas.place("gcd_crc_deframer", whitening="off")
        script = self.compile(canvas.save(self.folder / "canvas.grc"))
        made = runpy.run_path(str(script))["canvas"]()
        made.disconnect_all()
        bits = np.random.default_rng(1).integers(0, 2, 120, np.uint8)
        levels = digital.chunks_to_symbols_bf([-1, 1])
        found = run_stream(bits, getattr(made, encoder), levels, getattr(made, decoder))
        self.assertSame(found[0], bits)

    def test_tags_are_automatic_unless_a_flowgraph_says_otherwise_and_status_connects(self):
        canvas = Canvas()
        canvas.add("variable", "wanted", value=True)
        names = [
            canvas.place(kind, **settings)
            for kind in ("gcd_gcd_decoder", "gcd_polar_scl_gcd_decoder")
            for settings in ({}, {"tags": True}, {"tags": False}, {"tags": "wanted"})
        ]
        listener = canvas.add("blocks_message_debug")
        for name in (names[0], names[4], canvas.place("gcd_pdu_decoder")):
            canvas.connections.append([name, "status", listener, "store"])
        script = self.compile(canvas.save(self.folder / "canvas.grc"))
        self.call(sys.executable, script)
        made = [re.search(rf"{name} = .* tags=(.*?),", script.read_text())[1] for name in names]
        self.assertEqual(made, ["'auto'", "True", "False", "wanted"] * 2)
        self.assertEqual(script.read_text().count("'status')"), 3)

    def test_a_preset_shows_what_it_stands_for(self):
        for preset in ("cc11xx", "si446x", "none"):
            fields, form = self.fresh("gcd_crc_deframer", preset=preset), packet_format(preset)
            for name in ("sync_word", "whitening", "crc"):
                shown = fields[name].name.partition("(or ")[2].removesuffix(")")
                self.assertEqual(shown, getattr(form, name))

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
