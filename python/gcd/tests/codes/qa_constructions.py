# SPDX-License-Identifier: GPL-3.0-or-later
"""Which bits a polar code freezes: constructions, and frozen sets as other tools hold them."""
import hashlib
import json

import numpy as np
from gnuradio import gcd

from channels import awgn, send
from support import STORED, TestCase, wrong_frames


def error_rate(spec, ebn0, frames):
    code = gcd.code(spec)
    return wrong_frames(code, send(code, frames, awgn, ebn0), list_size=8).mean()


class qa_constructions(TestCase):
    def test_released_specs_keep_their_bits(self):
        for spec, digest in json.loads((STORED / "codeword_digests.json").read_text()).items():
            code = gcd.code(spec)
            words = code.encode(np.random.RandomState(1).randint(0, 2, (8, code.k)))
            self.assertEqual(hashlib.sha256(words.tobytes()).hexdigest()[:16], digest, spec)

    def test_the_default_serves_long_and_punctured_codes(self):
        # The rates are those of a separate Gaussian approximation, told the channel.
        for spec, ebn0, frames, expected in (
            ("polar:2400,800,crc=crc24c", 1.3, 2000, 0.01),
            ("polar:9400,3133,crc=crc24c", 1, 800, 0.005),
            ("polar:9400,4700,crc=crc24c", 1.5, 800, 0.01),
            ("polar:32768,16384,crc=crc32", 1, 300, 0.027),
        ):
            self.assertLessEqual(error_rate(spec, ebn0, frames), 2 * expected, spec)
            self.assertEqual(
                gcd.code(spec + ",construction=matched").frozen_positions(),
                gcd.code(spec).frozen_positions(),
            )
        self.assertLess(error_rate("polar:2400,800,crc=crc24c", 1.5, 6000), 1 / 400)

    def test_a_pac_code_is_as_good_as_either_named_construction(self):
        for spec, ebn0 in (
            ("pac:128,32", 2.5),
            ("pac:256,93", 2),
            ("pac:256,160", 2.8),
            ("pac:512,64", 1.5),
            ("pac:512,256", 2),
            ("pac:1024,512", 1.8),
            ("pac:1024,900", 4.1),
        ):
            named = [error_rate(f"{spec},construction={each}", ebn0, 5000) for each in ("5g", "rm")]
            self.assertLess(error_rate(spec, ebn0, 5000), min(1.3 * min(named) + 5e-4, 0.03), spec)
        self.assertLess(error_rate("pac:512,256", 2, 5000), 0.01)

    def test_matched_is_no_worse_where_another_is_good(self):
        for spec, ebn0 in (
            ("polar:100,30,crc=crc6", 1),
            ("polar:512,128,crc=crc11", 0.7),
            ("polar:600,200,crc=crc24c", 1.5),
            ("polar:2048,1024,crc=crc32", 1.4),
        ):
            other = ",construction=ga" if "2048" in spec else ""
            default = error_rate(spec + other, ebn0, 2500)
            self.assertGreater(default, 0.03)
            self.assertLess(
                error_rate(spec + ",construction=matched", ebn0, 2500), 1.2 * default, spec
            )

    def test_auto_is_the_default(self):
        self.assertEqual(gcd.polar_spec(1025, 9, construction="auto"), "polar:1025,9")

    def test_frozen_sets_in_every_form(self):
        order = [gcd.code(f"polar:64,{k}").frozen_positions() for k in range(64, 0, -1)] + [
            range(64)
        ]
        order = np.array([(set(more) - set(fewer)).pop() for fewer, more in zip(order, order[1:])])
        frozen = gcd.code("polar:32,12").frozen_positions()
        mask, own = np.isin(range(32), frozen), order[order < 32]
        (self.folder / "N32.pc").write_text("32\nawgn\n0.5\n" + " ".join(map(str, own[::-1])))
        (self.folder / "mask.txt").write_text("".join(map(str, mask.astype(int))))
        np.savetxt(self.folder / "order.txt.gz", order + 1)
        np.savez(self.folder / "both.npz", frozen=mask, information=~mask)
        files = [self.folder / name for name in ("N32.pc", "mask.txt", "order.txt.gz", "both.npz")]
        for form in (
            mask,
            list(mask),
            mask.astype(int),
            np.array(frozen, float)[None],
            np.where(mask),
            set(frozen),
            own,
            order[::-1],
            *files,
        ):
            spec = gcd.polar_spec(32, 12, frozen=form, frozen_values=np.zeros(20))
            self.assertEqual(gcd.code(spec).frozen_positions(), frozen, spec)
        for expected, form in (
            ("invert it", ~mask),
            ("information positions", np.where(~mask)),
            ("'0.5'", [0.5] * 20),
            ("shape", np.ones((4, 8))),
        ):
            with self.assertRaisesRegex(ValueError, expected):
                gcd.code(gcd.polar_spec(32, 12, frozen=form))

    def test_a_frozen_set_that_reads_better_another_way_is_refused(self):
        frozen = np.array(gcd.code("polar:64,32").frozen_positions())
        mask = np.isin(range(64), frozen)
        for expected, form in (
            ("count from 1", frozen + 1),
            ("information set", np.flatnonzero(~mask)),
            ("information set", ~mask),
        ):
            self.assertRaisesRegex(
                ValueError, expected, gcd.code, gcd.polar_spec(64, 32, frozen=form)
            )
        for plain in ([0, 1, 2, 7], [2, 4, 5, 6]):
            self.assertEqual(gcd.code(gcd.polar_spec(8, 4, frozen=plain)).frozen_positions(), plain)
