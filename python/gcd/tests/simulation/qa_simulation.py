# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import dataclasses
import io
import json
import math
import os
import shutil
import signal
import unittest

from gnuradio.gcd.simulation import Counts, Experiment, load, simulate
from gnuradio.gcd.simulation.curves import read_reference
from gnuradio.gcd._internal.tables import format_csv

from support import STORED, TestCase, wait_until


def tallies(results):
    """The counts that must repeat exactly."""
    return {
        point.value: [
            dataclasses.replace(counts, seconds=0, predicted_errors=0) for counts in point.counts
        ]
        for point in results.points
    }


def q(x):
    return math.erfc(x / math.sqrt(2)) / 2


class qa_simulation(TestCase):
    def test_every_channel_and_axis_gives_the_textbook_rate(self):
        snr = 10**0.3
        for spec, channel, axis, value, expected in (
            ("random:1,1", "awgn", "esn0", 3, q(math.sqrt(2 * snr))),
            ("polar:4,1", "awgn", "ebn0", 3, q(math.sqrt(2 * snr))),
            ("random:1,1", "awgn", "inv-sigma2", 3, q(math.sqrt(snr))),
            ("random:1,1", "rayleigh", "ebn0", 3, (1 - math.sqrt(snr / (1 + snr))) / 2),
            ("random:1,1", "bsc", "ebn0", 3, q(math.sqrt(2 * snr))),
            ("hamming:7,4", "bsc", "probability", 0.05, 1 - 0.95**7 - 7 * 0.05 * 0.95**6),
            ("hamming:3,1", "bec", "probability", 0.5, 0.5**3 / 2),
        ):
            counts = (
                simulate(Experiment(spec, [value], axis, channel=channel, errors=3000))
                .points[0]
                .counts[0]
            )
            low, high = counts.fer_interval(0.999)
            self.assertTrue(low < expected < high, (spec, channel, axis, counts.fer, expected))

    def test_modulations_give_the_textbook_rates_and_true_llrs(self):
        def bit_error_rate(bits, es_n0):
            """Of Gray QAM: the chance of each decision, times the bits that it gets wrong."""
            m = 2 ** (bits // 2)
            unit = math.sqrt(3 * es_n0 / (m * m - 1))
            return sum(
                (q((2 * abs(i - j) - 1) * unit) - (0 < j < m - 1) * q((2 * abs(i - j) + 1) * unit))
                * bin(i ^ i >> 1 ^ j ^ j >> 1).count("1")
                for i in range(m)
                for j in range(m)
                if i != j
            ) / (m * bits // 2)

        for name, bits, ebn0 in (
            ("qpsk", 2, 4),
            ("qam16", 4, 8),
            ("qam64", 6, 12),
            ("qam256", 8, 17),
        ):
            for axis, value in (("ebn0", ebn0), ("esn0", ebn0 + 10 * math.log10(bits))):
                experiment = Experiment("random:24,24", [value], axis, modulation=name, errors=3000)
                ber = simulate(experiment).rows()[0]["ber"]
                self.assertAlmostEqual(
                    ber / bit_error_rate(bits, bits * 10 ** (ebn0 / 10)), 1, delta=0.06, msg=name
                )
            # Only true LLRs give a confidence that predicts the errors.
            faded = Experiment(
                "hamming:7,4", [ebn0], "ebn0", ["soft_output=1"], "rayleigh", 3000, modulation=name
            )
            counts = simulate(faded).points[0].counts[0]
            self.assertAlmostEqual(
                counts.predicted_errors / counts.frame_errors, 1, delta=0.06, msg=name
            )

    def test_qam_is_interleaved_as_the_spec_says_or_else_at_random(self):
        def run(step):
            experiment = Experiment(
                "polar:384,192,crc=crc11" + step, [6.5], "esn0", frames=1280, modulation="qam16"
            )
            counts = simulate(experiment).points[0].counts[0]
            return experiment.channel_name, counts.frames, counts.frame_errors, counts.bit_errors

        stored = 640, 110, 7782  # as version 2.0 counted them
        self.assertEqual(run(""), ("awgn, qam16 with interleaver=random", *stored))
        self.assertEqual(run(",interleaver=random"), ("awgn, qam16", *stored))
        _, frames, errors, _ = run(",interleaver=none")
        self.assertGreater(errors / frames, 2 * stored[1] / stored[0])

    def test_a_repeated_bit_gains_nothing_within_one_fade(self):
        for modulation, coherence in (("bpsk", 4), ("qpsk", 2)):
            experiment = Experiment(
                "polar:4,1",
                [10],
                channel="rayleigh",
                errors=3000,
                modulation=modulation,
                coherence=coherence,
            )
            low, high = simulate(experiment).points[0].counts[0].fer_interval(0.999)
            self.assertTrue(low < (1 - math.sqrt(10 / 11)) / 2 < high)
        for expected, settings in (
            ("needs awgn", {"channel": "bsc", "modulation": "qpsk"}),
            ("coherence is 2", {"coherence": 2}),
        ):
            self.assertRaisesRegex(
                ValueError, expected, simulate, Experiment("polar:4,1", [1], **settings)
            )

    def test_each_point_keeps_the_rule_that_ended_it(self):
        path = self.folder / "run.json"
        for value, errors in ((2, 10), (3, 300), (3, 20), (1, 50)):
            results = simulate(Experiment("golay:24,12", [value], errors=errors), checkpoint=path)
        self.assertEqual([row["stop_errors"] for row in results.rows()], [50, 10, 300])
        self.assertEqual(load(path).rows(), results.rows())

        old = {**json.loads(path.read_text()), "format_version": 1}
        path.write_text(json.dumps(old))
        for row in load(path).rows():
            again = Experiment(
                "golay:24,12", [row["value"]], errors=row["stop_errors"], frames=row["stop_frames"]
            )
            self.assertEqual(simulate(again).rows()[0]["frames"], row["frames"])

    def test_list_and_undetected_errors(self):
        one, four, again = (
            simulate(
                Experiment(
                    "golay:24,12",
                    [1],
                    decoders=["auto", "list_size=4", "esd"],
                    errors=10**6,
                    frames=1000,
                )
            )
            .points[0]
            .counts
        )
        self.assertEqual(
            (one.frames, one.frame_errors, one.bit_errors),
            (1000, again.frame_errors, again.bit_errors),
        )
        self.assertTrue(0 < four.list_errors < four.frame_errors / 2)
        self.assertEqual(one.list_errors, one.frame_errors)
        self.assertTrue(0 < one.undetected_errors < one.frame_errors / 2)
        checked = simulate(Experiment("polar:64,24,crc=crc6", [1], errors=500)).points[0].counts[0]
        self.assertTrue(0 < checked.undetected_errors < checked.frame_errors / 2)
        low, high = Counts(frames=10, frame_errors=0).fer_interval()
        self.assertAlmostEqual(high - low, 1 - 0.025**0.1)

    def test_counts_depend_neither_on_threads_nor_on_earlier_runs(self):
        experiment = Experiment(
            "polar:64,32,crc=crc6", [2, 3.5], decoders=["auto", "sc"], errors=150
        )
        expected = tallies(simulate(experiment, threads=1))
        self.assertEqual(tallies(simulate(experiment, threads=3)), expected)
        self.assertNotEqual(tallies(simulate(dataclasses.replace(experiment, seed=2))), expected)
        checkpoint = self.folder / "run.json"
        simulate(dataclasses.replace(experiment, values=[3.5], frames=1001), checkpoint=checkpoint)
        self.assertEqual(tallies(simulate(experiment, checkpoint=checkpoint)), expected)
        stored = checkpoint.read_bytes()
        self.assertRaisesRegex(
            ValueError,
            "its seed is 1, not 2",
            simulate,
            dataclasses.replace(experiment, seed=2),
            checkpoint=checkpoint,
        )
        self.assertEqual(checkpoint.read_bytes(), stored)

    @unittest.skipUnless(shutil.which("mpirun"), "mpirun is not installed")
    def test_two_ranks_count_what_one_does(self):
        root = ["--allow-run-as-root"] * (os.geteuid() == 0)
        self.environment["OMPI_MCA_btl"] = "self,vader"
        output = self.call(
            "mpirun",
            *root,
            "--oversubscribe",
            "-n",
            2,
            "gr_gcd",
            "simulate",
            "golay:24,12",
            "--ebn0",
            "2:4",
            "--format",
            "csv",
            "-o",
            "ranks.json",
        )
        self.assertEqual(len(output.splitlines()), 4)
        self.assertEqual(
            tallies(load(self.folder / "ranks.json")),
            tallies(simulate(Experiment("golay:24,12", [2, 3, 4]))),
        )

    def test_the_same_command_resumes_after_a_kill_or_ctrl_c(self):
        command = [
            "gr_gcd",
            "simulate",
            "ebch:128,64",
            "--ebn0",
            1,
            "--errors",
            "1e9",
            "--frames",
            "1e7",
            "--max-queries",
            300,
        ]
        frames = 0
        for stop in (signal.SIGKILL, signal.SIGINT):
            process = self.start(
                *command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
            )
            wait_until(
                lambda: any(
                    load(path).points[0].frames > frames
                    for path in self.folder.glob("gr-gcd/*.json")
                )
            )
            process.send_signal(stop)
            self.finish(process, 130 if stop == signal.SIGINT else -stop)
            (stored,) = map(load, self.folder.glob("gr-gcd/*.json"))
            frames = stored.points[0].frames
        self.assertEqual(
            tallies(stored),
            tallies(simulate(dataclasses.replace(stored.experiment, frames=frames))),
        )

    def test_a_row_holds_all_that_repeats_it(self):
        self.call(
            "gr_gcd",
            "simulate",
            "polar:64,32,crc=crc6",
            "--esn0",
            "-2:-1",
            "--list-size",
            2,
            "--seed",
            5,
            "-o",
            "a.csv",
            "--plot",
            "a.png",
        )
        row = list(csv.DictReader(io.StringIO((self.folder / "a.csv").read_text())))[1]
        again = simulate(
            Experiment(
                row["code"],
                [float(row["value"])],
                row["axis"],
                [row["options"]],
                row["channel"],
                int(row["stop_errors"]),
                int(row["stop_frames"]),
                int(row["seed"]),
            )
        )
        self.assertEqual(again.points[0].counts[0].fer, float(row["fer"]))
        self.assertEqual(read_reference(self.folder / "a.csv", "esn0").values, [-2, -1])
        self.assertEqual((self.folder / "a.png").read_bytes()[1:4], b"PNG")
        self.assertEqual(list(self.folder.glob("gr-gcd/*")), [])
        self.assertEqual(format_csv([{"text": "=1+1", "number": -1}]), "text,number\n'=1+1,-1\n")

    def test_results_of_format_1_open_and_repeat(self):
        stored = load(STORED / "simulation-v1.json")
        again = simulate(dataclasses.replace(stored.experiment, decoders=["list_size=8", "sc"]))
        # The frames are the same. A polar decoder's rounding belongs to its release.
        for now, then in zip(again.rows(), stored.rows()):
            self.assertEqual(now["frames"], then["frames"])
            self.assertAlmostEqual(now["frame_errors"], then["frame_errors"], delta=2)
        shutil.copy(STORED / "simulation-v1.json", self.folder / "old.json")
        extended = simulate(
            dataclasses.replace(stored.experiment, errors=60), checkpoint=self.folder / "old.json"
        )
        self.assertGreater(extended.points[0].frames, stored.points[0].frames)

    def test_results_of_exact_decoders_repeat_to_the_last_bit(self):
        for name in ("v1-awgn", "v1-rayleigh", "v1-bsc", "v1-bec", "v2"):
            stored = load(STORED / f"simulation-{name}.json")
            for now, then in zip(simulate(stored.experiment).rows(), stored.rows()):
                for column in ("frames", "frame_errors", "ber", "mean_queries"):
                    self.assertEqual(now[column], then[column], (name, column))

    def test_damaged_and_future_files_are_refused(self):
        whole = (STORED / "simulation-v1.json").read_text()
        for expected, text in (
            ("line", whole[:300]),
            ("lacks 'format'", "{}"),
            ("format version 4", json.dumps({**json.loads(whole), "format_version": 4})),
        ):
            (self.folder / "bad.json").write_text(text)
            self.assertRaisesRegex(
                ValueError, f"bad.json.*{expected}", load, self.folder / "bad.json"
            )

    def test_reference_curves_as_spreadsheets_save_them(self):
        path = self.folder / "curve.csv"
        for text, encoding in (
            ("ebn0_db,fer\n-1.5,0.25\n", "utf-8-sig"),
            ("My curve\r\n\r\nEbN0_dB;FER\r\n-1,5;0,25\r\n;\r\n", "utf-8"),
        ):
            path.write_bytes(text.encode(encoding))
            self.assertEqual(read_reference(path)[:2], ([-1.5], [0.25]))
        self.assertRaisesRegex(
            ValueError, "line 3: expected a column 'esn0_db'", read_reference, path, "esn0"
        )
