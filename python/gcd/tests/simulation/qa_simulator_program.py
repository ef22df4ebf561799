# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd simulate and plot show, and how ranks find each other."""
import csv
import io
import math
import os
import signal
from unittest import mock
from xml.etree import ElementTree

import numpy as np
from gnuradio import gcd
from gnuradio.gcd.simulation import Experiment, load, ranks, simulate
from gnuradio.gcd.simulation.bounds import normal_approximation
from gnuradio.gcd.simulation.curves import read_reference
from scipy.stats import norm

from support import STORED, TestCase, wait_until

ENDLESS = ("golay:24,12", "--ebn0", "1,20", "--frames", "1e15")


class qa_simulator_program(TestCase):
    def texts_in(self, name):
        """Matplotlib leaves each text of an SVG in a comment."""
        lines = map(str.strip, (self.folder / name).read_text().splitlines())
        return [line[5:-4] for line in lines if line.startswith("<!-- ")]

    def test_rows_come_as_points_finish_and_at_ctrl_c(self):
        def start(*flags):
            return self.start(
                *("gr_gcd", "simulate", *ENDLESS, *flags),
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

        table = start()
        first = [table.stdout.readline() for _ in range(5)][-1]
        self.assertRegex(first, rb"^1 +1 +832 ")
        table.send_signal(signal.SIGINT)
        self.finish(table, 130)
        rows = start("--format", "csv", "-o", "run.json")
        wait_until((self.folder / "run.json").exists)
        rows.send_signal(signal.SIGINT)
        found = csv.DictReader(io.StringIO(self.finish(rows, 130)[0].decode()))
        self.assertEqual([row["value"] for row in found], ["1.0", "20.0"])

    def test_a_time_limit_ends_a_point_with_a_rule_that_repeats_it(self):
        endless = Experiment("golay:24,12", 3, errors=10**15, frames=10**15)
        (point,) = simulate(endless, seconds=0.05).points
        (again,) = simulate(
            Experiment("golay:24,12", 3, errors=10**15, frames=point.stop_frames)
        ).points
        self.assertEqual(again.counts[0].bit_errors, point.counts[0].bit_errors)
        self.assertIn("\n1    20 ", self.call("gr_gcd", "simulate", *ENDLESS, "--seconds", 0.1))

    def test_searches_that_ran_out_draw_a_warning(self):
        flags = ("--ebn0", 3, "--frames", 300, "--decoder", "gcd", "--decoder", "auto")
        errors = self.finish(self.start("gr_gcd", "simulate", "ebch:128,64", *flags))[1]
        self.assertRegex(errors, r"\A.*warning: gcd on .* budget .*frames: [67]\d.*\n\Z")
        self.assertEqual(
            self.finish(self.start("gr_gcd", "simulate", "polar:64,32", *flags[:4]))[1], ""
        )

    def test_several_codes_and_stored_runs_in_one_plot(self):
        self.call(
            *(
                "gr_gcd",
                "simulate",
                "--ebn0",
                "1:2",
                3,
                "polar:32,16",
                "polar:64,32",
                "-o",
                "a.csv",
            ),
            *("--decoder", "scl", "--decoder", "list_size=32"),
            *("--plot", "a.svg", "--ber", "--normal-approximation"),
        )
        for text in (
            "polar:32,16; scl, L = 8",
            "polar:64,32; scl-gcd, L = 32",
            "normal approximation, (64,32) on awgn",
            "bit error rate",
        ):
            self.assertIn(text, self.texts_in("a.svg"))
        self.call("gr_gcd", "plot", "a.csv", STORED / "simulation-v1-awgn.json", "-o", "b.svg")
        self.assertEqual(sum(text.startswith("a; polar") for text in self.texts_in("b.svg")), 4)
        for expected, *flags in (
            ("JSON holds one code", "pocsag", "-o", "b.json"),
            (
                "not for rayleigh",
                "--channel",
                "rayleigh",
                "--plot",
                "c.png",
                "--normal-approximation",
            ),
            ("needs --plot", "--ber"),
        ):
            self.assertRefused(expected, "simulate", "--ebn0", 1, "golay:24,12", *flags)

    def test_a_control_character_in_a_label_stays_text(self):
        (self.folder / "theirs.csv").write_text("code,Eb/N0,FER\na\x1bb,1,0.1\nc,1,0.2\n")
        self.assertNotIn("\x1b", self.call("gr_gcd", "plot", "theirs.csv", "-o", "a.svg"))
        ElementTree.parse(self.folder / "a.svg")
        self.assertIn("a&lt;0x1b&gt;b", " ".join(self.texts_in("a.svg")))

    def test_the_normal_approximation_against_sampled_information(self):
        source = np.random.default_rng(1)
        received = 1 + source.normal(0, 10**-0.15, 10**6)  # Eb/N0 = 3 dB at rate 1/2
        densities = norm.pdf(received, [[1], [-1]], 10**-0.15)
        flips = source.random(10**6) < 0.05
        for experiment, bits, log_term in (
            (Experiment("", 3), np.log2(densities[0] / densities.mean(axis=0)), 3.5),
            (
                Experiment("", 0.05, "probability", channel="bsc"),
                np.log2(np.where(flips, 0.1, 1.9)),
                3.5,
            ),
            (Experiment("", 0.4, "probability", channel="bec"), source.random(10**6) > 0.4, 0),
        ):
            found = norm.isf(normal_approximation(experiment, 128, 64, experiment.values[0]))
            expected = (128 * bits.mean() - 64 + log_term) / math.sqrt(128 * bits.var())
            self.assertAlmostEqual(found, expected, delta=0.03)

    def test_reference_headers_as_people_write_them(self):
        for text in (
            "Eb/N0,FER\n2,0.1",
            "ebn0,fer\n2,0.1",
            "ebn0_db,bler\n2,0.1",
            "FER of my decoder\nEb/No [dB]\tBER\tFrame error rate\n2\tn/a\t1e-1",
            "% Eb/N0 (dB) WER\n2 0.1",
            "# Es/N0 | Eb/N0 || FE | FER\n# (dB) | (dB) || |\n -1 | 2 || 100 | 1.0e-01",
        ):
            (self.folder / "a.csv").write_text(text)
            self.assertEqual(read_reference(self.folder / "a.csv")[:2], ([2], [0.1]), text)
        (self.folder / "a.csv").write_text("SNR,FER\n2,0.1")  # of which kind, nobody knows
        self.assertRaisesRegex(ValueError, "'ebn0_db'", read_reference, self.folder / "a.csv")

    def test_a_code_object_and_a_lone_decoder(self):
        code = gcd.code_from_generator(gcd.code("golay:24,12").generator_matrix())
        for errors in (10, 50):
            results = simulate(
                Experiment(code, [2], decoders="gcd", errors=errors),
                checkpoint=self.folder / "a.json",
            )
        self.assertEqual(load(self.folder / "a.json").rows(), results.rows())
        self.assertEqual(results.rows()[0]["decoder"], "gcd")

    def test_each_launchers_ranks(self):
        slurm = {"SLURM_STEP_NUM_TASKS": 11, "SLURM_PROCID": 9, "SLURM_NODEID": 2}
        slurm["SLURM_STEP_TASKS_PER_NODE"] = "4(x2),3"
        open_mpi = {f"OMPI_COMM_WORLD_{key}": 2 for key in ("SIZE", "LOCAL_SIZE")}
        for variables, expected in (
            ({"PMI_SIZE": 8, "PMI_RANK": 5, "MPI_LOCALNRANKS": 4}, (8, False, 3)),
            (slurm, (11, False, 4)),
            ({**slurm, **open_mpi, "OMPI_COMM_WORLD_RANK": 0}, (2, True, 6)),
            ({"SLURM_NTASKS": 16, "SLURM_PROCID": 0}, (1, True, 12)),
        ):
            with (
                mock.patch.dict(os.environ, {k: str(v) for k, v in variables.items()}, clear=True),
                mock.patch("os.cpu_count", lambda: 12),
                mock.patch("os.sched_getaffinity", lambda _: range(12), create=True),
            ):
                found = ranks.launched_ranks(), ranks.is_leader(), ranks.default_threads()
            self.assertEqual(found, expected)
        self.environment.update(MPI_LOCALNRANKS="2", PMI_SIZE="2", PMI_RANK="0")
        self.assertRefused("2 ranks were started", "simulate", "golay:24,12", "--ebn0", 1)
