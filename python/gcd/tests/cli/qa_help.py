# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd says of itself: its help, its man page, its demos and its tables."""
import re
import shlex

from gnuradio import gcd
from gnuradio.gcd.cli.parser import COMMANDS, parse
from gnuradio.gcd._internal.tables import format_table

from stations import StationCase, read_nmea
from support import BUILD


class qa_help(StationCase):
    def assertFits(self, text):
        self.assertLessEqual(max(map(len, text.splitlines())), 100, text)

    def test_bare_gr_gcd_lists_its_commands(self):
        listed = re.findall(r"^    (\w+)", self.call("gr_gcd"), re.M)
        self.assertEqual(listed, list(COMMANDS))

    def test_each_help_has_an_example_that_runs_and_all_fits_100_columns(self):
        (self.folder / "bits.txt").write_text("101100111000\n")
        (self.folder / "soft.csv").write_text(",".join(["-1.5"] * 24))
        self.call("gr_gcd", "simulate", "hamming:7,4", "--ebn0", 1, "-o", "run.json")
        for name in COMMANDS:
            text = self.call("gr_gcd", name, "--help")
            self.assertNotIn("--max-soft-weight X", text)
            (example,) = re.findall(r"^example:\n  (.*)", text, re.M)
            output, errors = self.finish(self.start(*shlex.split(example)))
            self.assertNotIn("warning", output.decode() + errors, example)
            self.assertFits(text + output.decode())
        self.assertIn("--max-soft-weight X", self.call("gr_gcd", "demo", "--help-decoder"))
        self.assertRegex(self.call("gr_gcd", "reproduce", "--help"), r"link-impairments +What")

    def test_a_wide_table_comes_in_parts(self):
        row = {"code": "golay", "L": 8, **{f"column {at:04}": at for at in range(20)}}
        text = format_table([row])
        self.assertFits(text)
        self.assertEqual(re.findall(r"column \d+", text), list(row)[2:])
        self.assertEqual(text.count("| golay | 8 "), text.count("\n\n") + 1)

    def test_the_man_page_has_every_flag(self):
        page = (BUILD / "apps/gr_gcd.1").read_text().replace(r"\-", "-")
        sections = dict(re.findall(r"(?s)\.SS (\w+)\n(.*?)(?=\.S[SH])", page))
        options = {"--" + name.replace("_", "-") for name in gcd.decoder_option_names()}
        for name in COMMANDS:
            flags = re.findall(r"(?<![\w-])--?[a-z][\w-]*", self.call("gr_gcd", name, "--help"))
            for flag in flags:
                self.assertIn(flag, sections[name])
        for flag in options:
            self.assertIn(flag, page.partition("DECODER OPTIONS")[2])

    def test_negative_values_follow_their_flags(self):
        found = parse("simulate --ebn0 -2:0 -1.5 1 -1,-.5 golay:24,12 --tree-snr -1e-1".split())
        self.assertEqual(found.ebn0, [[-2, -1, 0], [-1.5], [1], [-1, -0.5]])
        self.assertEqual((found.later_specs, found.tree_snr), (["golay:24,12"], "-1e-1"))
        found = parse("tx --esn0 -1e0 --frequency-offset -5k --text -1:2 --zmq 5555".split())
        self.assertEqual((found.esn0, found.frequency_offset, found.text), (-1, -5e3, "-1:2"))

    def test_the_demo_names_the_list_size_that_was_chosen(self):
        self.assertIn("list size auto\n", self.call("gr_gcd", "demo"))
        self.assertIn("list size 4\n", self.call("gr_gcd", "demo", "--list-size", 4))

    def test_each_protocol_has_a_demo(self):
        numbers = range(1, 6)
        self.assertEqual([each[3] for each in self.heard("adsb", "--demo")], list(numbers))
        ships = read_nmea(self.listen("ais", "--demo")[0])
        found = [(channel, int.from_bytes(each[1:5], "big") >> 2) for channel, each in ships]
        self.assertEqual(found, list(zip("ABABA", numbers)))
        for baud in (1200, 9600):
            lines = self.listen("ax25", "--demo", "--baud", baud)[0].decode().splitlines()
            self.assertEqual(lines, [f"N0CALL>APRS:>made packet {each}" for each in numbers])
