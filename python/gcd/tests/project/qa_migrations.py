# SPDX-License-Identifier: GPL-3.0-or-later
"""What version 1 stored opens as the code that it was, and mixes with nothing else."""
import contextlib
import dataclasses
import json
import pickle
import shutil

import numpy as np
from gnuradio.gcd.simulation import Experiment, simulate
from gnuradio.gcd.simulation.references import read_rows
from gnuradio.gcd.simulation.storage import load

from support import STORED, TestCase

OLD_CODES = {
    "polar": "polar:2400,800,crc=crc24c,construction=ga",
    "pac": "pac:512,256,construction=rm",
}


def tally(point):
    (counts,) = point.counts
    return counts.frames, counts.frame_errors, counts.bit_errors, counts.undetected_errors


class qa_migrations(TestCase):
    def copy_of(self, name):
        return shutil.copy(STORED / f"simulation-{name}.json", self.folder / f"{name}.json")

    def test_pickles_hold_the_codes_that_they_did(self):
        (self.folder / "qc.txt").write_text("4 2 5\n0 1 4 -1\n2 0 -1 3\n1 0 1 1\n")
        with contextlib.chdir(self.folder):
            stored = pickle.loads((STORED / "respelt-v1.pickle").read_bytes())
            again = pickle.loads(pickle.dumps(stored))
        self.assertEqual(len(stored), 11)
        for decoder, payload, word in stored + again:
            code = decoder.code
            bits = np.unpackbits(np.frombuffer(payload, np.uint8))[: code.k]
            self.assertEqual(np.packbits(code.encode(bits)).tobytes(), word, code.spec)
            self.assertSame(decoder.decode_bits(2.0 * code.encode(bits) - 1), bits)
        specs = [decoder.code.spec for decoder, _, _ in stored]
        self.assertEqual(specs[0:5:2], [*OLD_CODES.values(), "pac:128,64"])

    def test_pickles_of_version_2_are_not_respelt(self):
        stored = pickle.loads((STORED / "decoders-v2.pickle").read_bytes())
        self.assertEqual(
            [(each.code.spec, each.options["min_evidence"]) for each in stored],
            [("polar:2400,800,crc=crc24c", "auto"), ("pac:512,256", "off")],
        )

    def test_runs_open_as_the_codes_that_they_were(self):
        for name, spec in OLD_CODES.items():
            stored = load(STORED / f"simulation-v2-{name}.json")
            (row,) = stored.rows()
            self.assertEqual(row["code"], spec)
            self.assertIn("min_evidence=off", row["options"])
            as_it_was = ["list_size=8,min_evidence=off"]
            again = simulate(dataclasses.replace(stored.experiment, decoders=as_it_was))
            self.assertEqual(tally(again.points[0]), tally(stored.points[0]))
        rows = read_rows(STORED / "simulation-v2.csv", "ebn0")
        self.assertEqual([row.names[0] for row in rows], list(OLD_CODES.values()))

    def test_a_run_of_version_3_opens_and_repeats(self):
        stored = load(STORED / "simulation-v3.json")
        self.assertEqual(stored.experiment.code, "pac:512,256")
        self.assertEqual(tally(simulate(stored.experiment).points[0]), tally(stored.points[0]))

    def test_the_same_spec_does_not_resume_another_code(self):
        for name, spec in OLD_CODES.items():
            path, bare = self.copy_of(f"v2-{name}"), spec.rpartition(",")[0]
            self.assertRefused(f"its code is {spec!r}", "simulate", bare, "--ebn0", 1, "-o", path)
            self.assertEqual(path.read_bytes(), (STORED / f"simulation-{path.name}").read_bytes())

    def test_a_resumed_run_keeps_its_decoder(self):
        path = self.copy_of("v2-pac")
        asked = Experiment(OLD_CODES["pac"], [2, 2.5], errors=200)
        simulate(dataclasses.replace(asked, errors=100), checkpoint=path)
        self.assertEqual(json.loads(path.read_text())["format_version"], 3)
        resumed = simulate(asked, checkpoint=path)
        as_it_was = simulate(dataclasses.replace(asked, decoders=["min_evidence=off"]))
        self.assertEqual(list(map(tally, resumed.points)), list(map(tally, as_it_was.points)))
        self.assertNotEqual(tally(resumed.points[0]), tally(simulate(asked).points[0]))
        shown = self.call("gr_gcd", "simulate", asked.code, "--ebn0", 2, "-o", path)
        self.assertIn("L = 8, min_evidence=off", shown)

    def test_a_run_on_a_list_of_8_does_not_go_on_with_the_default_plan(self):
        for text in ("auto", "list-size=auto"):
            path = self.folder / f"{text}.json"
            asked = Experiment("polar:128,64,crc=crc11", [2], decoders=[text], errors=50)
            self.assertEqual(simulate(asked, checkpoint=path).labels(), ["scl-gcd, L = auto"])
            stored = json.loads(path.read_text())
            stored["options"][0]["list_size"] = 8
            path.write_text(json.dumps(stored))
            asked = dataclasses.replace(asked, values=[1.5])
            resumed = tally(min(simulate(asked, checkpoint=path).points, key=lambda p: p.value))
            plain = simulate(dataclasses.replace(asked, decoders=["list_size=8"]))
            self.assertEqual(resumed, tally(plain.points[0]))
            self.assertNotEqual(resumed, tally(simulate(asked).points[0]))

    def test_a_decoder_that_is_gone_adds_no_counts(self):
        path = self.copy_of("v2-ebch")
        stored = load(path)
        for _ in range(2):  # also once the file has been written anew
            for change in ({"errors": 99}, {"values": [1, 2]}):
                with self.assertRaisesRegex(ValueError, "decoder 'auto' is that of version 1"):
                    simulate(dataclasses.replace(stored.experiment, **change), checkpoint=path)
            self.assertEqual(simulate(stored.experiment, checkpoint=path).points, stored.points)

    def test_a_run_resumes_whether_or_not_the_default_is_named(self):
        path = self.folder / "run.json"
        first = simulate(Experiment("pac:128,64", [1], errors=20), checkpoint=path)
        more = simulate(Experiment("pac:128,64,construction=rm", [2], errors=20), checkpoint=path)
        self.assertEqual(more.points[0], first.points[0])
