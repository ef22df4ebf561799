# SPDX-License-Identifier: GPL-3.0-or-later
"""Each step of CHANGELOG.md, in a test that is named after its heading."""
import hashlib
import os
import re
import shutil
import sys

import numpy as np
import scipy.io
from gnuradio import gcd
from gnuradio.gcd.listen import receive, signals
from gnuradio.gcd.simulation.storage import load

from canvas import Canvas
from channels import awgn, send
from support import BUILD, SOURCE, STORED, TestCase, pdu, run_messages, run_stream, tag

NOISE = np.random.default_rng(1).normal(size=(20000, 63)).astype(np.float32)
CPP = """
#include <gnuradio/gcd/simulation.h>
using namespace gr::gcd;
int main()
{
    const auto made = code::make("hamming:7,4");
    const float soft[7] = { -1, -1, 0.1F, -1, -1, -1, -1 };
    const std::uint8_t sent[7] = {};
    std::uint8_t bits[4] = { 1, 1, 1, 1 };
    input_items in{ soft };
    in.sent = sent;
    decoder::make(made, decoder_options::parse("genie"))->decode_items(in, 1, { bits });
    const auto simulated = simulator::make(made, { {} }, channel_model{ channel_kind::bsc }, 1, 1);
    return bits[2] == 0 && simulated->run(0.5, 0, 1, 64)[0].frame_errors > 32 ? 0 : 1;
}
"""


def digest(spec):
    """As stored/codeword_digests.json has them."""
    code = gcd.code(spec)
    words = code.encode(np.random.RandomState(1).randint(0, 2, (8, code.k)))
    return hashlib.sha256(words.tobytes()).hexdigest()[:16]


class qa_upgrade(TestCase):
    def test_every_entry_has_a_step_and_a_test(self):
        entries = (SOURCE / "CHANGELOG.md").read_text().split("\n### ")[1:]
        self.assertGreater(len(entries), 5)
        for entry in entries:
            name = re.sub(r"\W+", "_", entry.splitlines()[0].lower().replace("'", "")).strip("_")
            self.assertTrue(hasattr(self, f"test_{name}") and "**Step:**" in entry, name)

    def test_noise_is_not_ok(self):
        self.assertTrue(gcd.decoder("bch:63,45", min_evidence="off").decode(NOISE).ok.all())
        canvas = Canvas()
        for kind in ("gcd_gcd_decoder", "gcd_polar_scl_gcd_decoder", "gcd_pdu_decoder"):
            canvas.place(kind)
            canvas.place(kind, min_evidence="off", on_fail="pass")  # as version 1 saved it
        script = self.compile(canvas.save(self.folder / "canvas.grc")).read_text()
        chosen = re.findall(r"on_fail='(\w+)'.*?min_evidence=.(\w+)", script, re.S)
        expected = [("auto", "auto")] * 2 + [("pass", "off")] * 3 + [("port", "auto")]
        self.assertEqual(sorted(chosen), expected)

    def test_evidence_needs_no_scale(self):
        passed = gcd.decoder("bch:63,45", min_evidence=np.log2(100)).decode(NOISE).ok.sum()
        self.assertAlmostEqual(passed, 200, delta=45)

    def test_a_packet_that_is_not_ok_leaves_the_ordinary_output(self):
        block = gcd.pdu_decoder("bch:63,45", on_fail="pass")
        (((metadata, bits),),) = run_messages(block, [pdu(NOISE[:9])])
        self.assertEqual((metadata["ok"], len(bits)), (False, 9 * 45))
        block = gcd.gcd_decoder("bch:63,45", length_tag="len", on_fail="pass")
        self.assertSame(run_stream(NOISE[:9], block, tags=[tag(0, "len", 9 * 63)])[0], bits)

    def test_stream_decoders_tag_only_what_is_news(self):
        tags = run_stream(NOISE[:9], gcd.gcd_decoder("bch:63,45", tags=True))[1]
        keys = ["ok", "exact", "metric", "queries", "corrected", "evidence"]
        self.assertEqual({key: len(each) for key, each in tags.items()}, dict.fromkeys(keys, 9))

    def test_frame_sync_passes_no_carrier(self):
        payloads = np.r_[NOISE[:10, :32] > 0, np.zeros((10, 32))].astype(np.uint8)
        for step, frames in (("", 10), (",whitening=pn9", 20)):
            code = gcd.code("polar:128,32,crc=crc11" + step)
            soft = 2.0 * code.encode(payloads) - 1
            found, _ = run_stream(soft, gcd.frame_sync(code), gcd.gcd_decoder(code))
            self.assertSame(found, payloads[:frames])

    def test_repairs_are_seldom_wrong(self):
        source = np.random.default_rng(1)
        levels = np.concatenate([signals.cc11xx_levels(source.bytes(24)) for _ in range(2000)])
        soft = signals.noisy(levels, 0.45, source)
        now, before = (receive(soft, gcd.crc_deframer("cc11xx", min_evidence=x)) for x in (None, 8))
        self.assertGreater(len(before), 1.3 * len(now))
        self.assertAlmostEqual(min(frame.evidence for frame in before), 8, delta=0.1)

    def test_the_polar_list_suits_each_frame(self):
        plain = gcd.decoder("polar:128,64,crc=crc11", list_size=8)
        llrs = send(plain.code, 500, awgn, 1.5).llrs
        found, listed = plain.decode(llrs), plain.decode_list(llrs)
        is_listed = (listed.bits == found.bits[:, None]).all(axis=2).any(axis=1)
        self.assertTrue(is_listed.all())
        self.assertLess(found.ok.sum(), gcd.decoder(plain.code).decode(llrs).ok.sum())

    def test_long_polar_codes_are_matched(self):
        self.assertEqual(digest("polar:2400,800,crc=crc24c,construction=ga"), "4de0fe9e7f7f37f6")
        canvas = Canvas()
        for choice in ("auto", "default"):
            settings = {"n": 2400, "k": 800, "crc": "crc24c", "construction": choice}
            canvas.add("variable_gcd_polar_code", f"as_{choice}", **settings)
        self.compile(canvas.save(self.folder / "canvas.grc"))
        show = "import canvas; made = canvas.canvas(); print(made.as_auto, made.as_default)"
        specs = self.call(sys.executable, "-c", show).split()
        self.assertEqual(list(map(digest, specs)), ["5685df26d05daf96"] * 2)

    def test_pac_codes_suit_their_size(self):
        self.assertEqual(digest("pac:512,256,construction=rm"), "481f117d68a5610c")

    def test_a_quasi_cyclic_files_puncturing_is_applied(self):
        (self.folder / "with").write_text("4 2 5\n0 1 4 -1\n2 0 -1 3\n1 0 1 1\n")
        (self.folder / "without").write_text("4 2 5\n0 1 4 -1\n2 0 -1 3\n")
        for steps in ("", ",puncture=5-9", ",outer_crc=0xB"):
            self.assertEqual(
                digest(f"h:{self.folder}/with,puncture=none{steps}"),
                digest(f"h:{self.folder}/without{steps}"),
            )

    def test_an_ambiguous_crc_is_refused(self):
        for crc, length in (("0x65B", 10), ("0x100065B", 24), ("x^3+x+1", 3)):
            self.assertEqual(gcd.code(f"polar:128,64,crc={crc}").crc_length, length)

    def test_an_ambiguous_frozen_set_is_refused(self):
        code = gcd.code("polar:8,4,frozen=1/2/3/5,construction=given")
        self.assertEqual(code.frozen_positions(), [1, 2, 3, 5])

    def test_an_ambiguous_table_is_refused(self):
        sent = send(gcd.code("hamming:7,4"), 14, awgn, 12)
        np.savetxt(self.folder / "columns", sent.llrs.T)
        np.savetxt(self.folder / "rows", sent.llrs)
        self.assertRefused(
            "a frame in each row", "decode", "hamming:7,4", "-i", "columns", "-o", "a"
        )
        self.assertFalse((self.folder / "a").exists())
        self.call("gr_gcd", "decode", "hamming:7,4", "-i", "rows", "-o", "a")
        self.assertEqual((self.folder / "a").read_bytes(), sent.payloads.tobytes())

    def test_text_is_utf_8(self):
        def commands(encoding):
            (self.folder / "h").write_text("1 1 0\n0 1 1\n", encoding)
            (self.folder / "soft").write_text("1.5 -0.5 1.5 2\n", encoding)
            (self.folder / "a.csv").write_text("ebn0_db,fer\n1,0.25\n", encoding)
            yield "info", "h:h"
            yield "decode", "rm:4,1", "-i", "soft"
            yield "plot", "a.csv", "-o", "a.svg"

        for command in commands("utf-16"):
            self.assertRefused("must be UTF-8", *command)
        for command in commands("utf-8-sig"):
            self.call("gr_gcd", *command)

    def test_every_matlab_file_needs_libmatio(self):
        scipy.io.savemat(self.folder / "old.mat", {"H": [[1, 1, 0], [0, 1, 1]]}, format="4")
        if not os.environ["GCD_HAVE_MATIO"]:
            self.assertRefused("needs libmatio", "info", "h:old.mat")
        np.save(self.folder / "h.npy", scipy.io.loadmat(self.folder / "old.mat")["H"])
        self.assertEqual(gcd.code(f"h:{self.folder}/h.npy").k, 1)

    def test_an_ambiguous_sweep_is_refused(self):
        self.call("gr_gcd", "simulate", "hamming:7,4", "--ebn0", "0:5:1", "-o", "a.json")
        self.assertSame(load(self.folder / "a.json").experiment.values, range(6))

    def test_an_iq_files_name_must_fit(self):
        for name in ("a.cs8", "a.wav"):
            self.assertRefused("use .cf32", "tx", "--text", "hello", "--iq-file", name)
        self.call("gr_gcd", "tx", "--text", "hello", "--iq-file", "a.cf32")
        self.assertEqual(self.call("gr_gcd", "rx", "--iq-file", "a.cf32"), "hello")

    def test_some_old_runs_cannot_be_extended(self):
        shutil.copy(STORED / "simulation-v2-ebch.json", self.folder / "old.json")
        self.call("gr_gcd", "simulate", "ebch:128,64", "--ebn0", 0, "--errors", 5, "-o", "new.json")
        self.call("gr_gcd", "plot", "old.json", "new.json", "-o", "both.svg")
        self.assertEqual(
            len(re.findall("(old|new)\\S*: auto", (self.folder / "both.svg").read_text())), 2
        )

    def test_one_flag_for_audio(self):
        (self.folder / "a.raw").write_bytes(bytes(9600))
        started = self.start("gr_gcd", "listen", "ax25", "--audio-file", "a.raw", "--rate", "48k")
        self.assertIn("0 frames", self.finish(started)[1])

    def test_the_fecapi_decoder_has_no_fields_without_an_effect(self):
        canvas = Canvas()
        canvas.place("variable_gcd_fec_decoder_def", soft_output=True, min_confidence=0.9)
        canvas.place("variable_gcd_fec_decoder_def", options="soft_output=true")
        script = self.compile(canvas.save(self.folder / "canvas.grc"))
        self.assertIn("soft_output=true", script.read_text())
        self.call(sys.executable, "-c", "import canvas; canvas.canvas()")

    def test_one_way_to_each_thing_in_c(self):
        (self.folder / "main.cc").write_text(CPP)
        linking = f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lgnuradio-gcd-core"
        self.call("c++", "-std=c++17", f"-I{SOURCE}/include", "main.cc", *linking)
        self.call("./a.out")
