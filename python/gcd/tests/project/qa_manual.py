# SPDX-License-Identifier: GPL-3.0-or-later
"""Every command and snippet of the README and docs/, run a page at a time in an empty folder.

A block of text right after a snippet is what that must print.
"""
import re
import shutil
import sys

import yaml

from support import BLOCK_FILES, BUILD, SOURCE, TestCase, free_port

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
CHANGELOG = SOURCE / "CHANGELOG.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.S | re.M)
FOR_A_WHILE = "timeout --preserve-status -s INT 5 "

# What cannot run as written inside a test, and what runs in its place.
STAND_INS = {
    r"^tools/demo": "gr_gcd demo",  # the rest of it, and tools/test, have led here
    r"^tools/test": "test -x tools/test",
    r"^.*\b(cmake|cpack)\b.*": "",  # qa_installation does these, under a prefix of its own
    r"^conda .*": "",  # tools/test-conda does this
    r"gnuradio-companion": "grcc -o .",
    r"^(gr_gcd listen .*)driver=\w+": FOR_A_WHILE + r"\1gcd_loopback",
    r"^rtl_fm [^|]*": "head -c 99999 /dev/urandom ",
    r"^(readsb|sudo) .*": "",  # other projects' programs, and changes to the system
    r"--send (\w+):\S+": rf"--send \1:127.0.0.1:{free_port()}",
    r"driver=\w+": "gcd_loopback",
    r"--gain \d+": "--gain 30",
    r"--serve (\w+)\b": rf"--serve \1:{free_port()}",
    r"--zmq \d+": f"--zmq {free_port()}",
    r"(?<=udp )5000\b|(?<=127.0.0.1:)5000\b": str(free_port()),
    r"(?<=127.0.0.1:)5001\b": str(free_port()),
    r"duration=60": "duration=3",
    r"^gr_gcd reproduce( --full)?(?= +#)": r"gr_gcd reproduce\1 --help",  # they take hours
}


class qa_manual(TestCase):
    def run_block(self, language, text):
        if language == "python":
            return self.call(sys.executable, "-W", "error::UserWarning", "-c", text)
        if language == "ini":
            unit = self.folder / "station.service"
            unit.write_text(text.replace("/usr/bin/gr_gcd", shutil.which("gr_gcd")))
            return self.assertEqual(
                self.finish(self.start("systemd-analyze", "verify", unit))[1], ""
            )
        self.assertEqual(language, "sh")
        for pattern, replacement in STAND_INS.items():
            text = re.sub(pattern, replacement, text, flags=re.M)
        return self.call("bash", "-e", "-o", "pipefail", "-c", text)

    def test_every_block_runs(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        scratch, count = self.folder, 0
        for page in PAGES:
            self.folder = scratch / page.stem
            shutil.copytree(SOURCE / "examples", self.folder / "examples")
            for name, target in (("build", BUILD), ("tools", SOURCE / "tools")):
                (self.folder / name).symlink_to(target)
            for language, text, expected in BLOCK.findall(page.read_text()):
                with self.subTest(page=page.name, block=text[:60]):
                    printed = self.run_block(language, text)
                    self.assertEqual(printed if expected else "", expected)
                    count += 1
        self.assertGreater(count, 20)

    def test_the_manual_names_every_block(self):
        text = " ".join(" ".join(page.read_text() for page in PAGES).split())
        self.assertIn("log-likelihood ratio", text)
        for path in BLOCK_FILES:
            self.assertTrue(yaml.safe_load(path.read_text())["label"] in text, path.name)

    def test_every_link_leads_somewhere(self):
        for page in (*PAGES, CHANGELOG):
            for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), (page.name, name))
                if anchor:
                    titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                    anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in titles]
                    self.assertIn(anchor, anchors, page.name)
