# SPDX-License-Identifier: GPL-3.0-or-later
"""Published matrices, vectors, curves and recordings, from the folder GCD_REFERENCE_DATA."""
import csv
import math
import os

import numpy as np
from gnuradio import gcd
from gnuradio.gcd import nr
from gnuradio.gcd.simulation import Experiment, simulate
from gnuradio.gcd.simulation.curves import read_reference
from scipy.stats import binom

import nr_model
from support import (
    DATA,
    TestCase,
    assert_encodes,
    bits_of,
    needs_data,
    pdu,
    records,
    run_messages,
    run_stream,
)


@needs_data
class qa_published(TestCase):
    def test_every_published_matrix_has_its_size_and_distance(self):
        with open(DATA / "matrices/index.csv") as index:
            for row in csv.DictReader(index):
                if row["file"].endswith(".mat") and not os.environ["GCD_HAVE_MATIO"]:
                    continue
                for kind in row["kind"].lower().split("+"):
                    code = gcd.code(f"{kind}:{DATA}/matrices/{row['file']}")
                    self.assertEqual((code.n, code.k), (int(row["N"]), int(row["K"])), row["file"])
                    if row["dmin"]:
                        self.assertEqual(code.minimum_distance(), int(row["dmin"]), row["file"])

    def test_every_recorded_word_decodes_in_a_flowgraph(self):
        bch, pocsag = records("air/bch_15_snet.jsonl"), records("air/pocsag_32_21.jsonl")
        for spec, words in (
            (f"h:{DATA}/air/golay_24_12_H.txt", records("air/golay_24_12_satellites.jsonl")),
            (f"h:{DATA}/air/bch_15_5_H.txt", [word for word in bch if word["k"] == 5]),
            (f"h:{DATA}/air/bch_15_7_H.txt", [word for word in bch if word["k"] == 7]),
            (f"h:{DATA}/air/pocsag_32_21_H.txt", pocsag),
            ("pocsag", pocsag),
        ):
            code = gcd.code(spec)
            bits, tags = run_stream(
                np.array([word["llr"] for word in words], float),
                gcd.gcd_decoder(code, positive_means=0, tags=True),
            )
            self.assertGreater(len(words), 50)
            self.assertGreater(sum(tags["ok"].values()), 0.98 * len(words), spec)
            self.assertSame(
                bits, [bits_of(word.get("data", word["codeword"][-code.k :])) for word in words]
            )
            self.assertSame(
                code.encode(bits.reshape(-1, code.k)), [bits_of(word["codeword"]) for word in words]
            )

    def test_named_codes_fit_the_recordings(self):
        headers = records("air/golay_24_12_satellites.jsonl")
        result = gcd.decoder("golay-ax100", positive_means=0).decode(
            [each["llr"] for each in headers]
        )
        self.assertSame(result.bits, [bits_of(each["data"]) for each in headers])
        self.assertSame(
            gcd.code("ft8").generator_matrix(),
            gcd.code(f"g:{DATA}/signals/ft8/G_77x174.txt").generator_matrix(),
        )

    def test_evidence_tells_aircraft_from_scrambled_parity(self):
        decoder = gcd.decoder("mode-s", min_evidence=12)
        source = np.random.default_rng(1)
        found = decoys = passed = 0
        for path in sorted(DATA.glob("signals/modes/*_llr.npy")):
            llrs = np.load(path).astype(np.float32)
            result = decoder.decode(llrs)
            for known in records("signals/modes/soft.jsonl"):
                # The file counts the five bits of the format as checks too.
                if (
                    f"{known['file'].split('.')[0]}_llr" == path.stem
                    and known["evidence_bits"] > 17.1
                ):
                    self.assertTrue(result.ok[known["row"]])
                    self.assertEqual(
                        np.packbits(result.codewords[known["row"]]).tobytes().hex(), known["frame"]
                    )
                    # It has likelihood ratios, and a pattern's rank is at most its inverse chance.
                    self.assertGreater(result.evidence[known["row"]] + 5.1, known["evidence_bits"])
                    found += 1
            llrs[:, 88:] *= source.choice([-1, 1], (len(llrs), 24))
            decoys, passed = decoys + len(llrs), passed + decoder.decode(llrs).ok.sum()
        self.assertGreater(found, 150)
        self.assertLessEqual(passed, binom.isf(1e-3, decoys, 2**-12))

    def test_every_published_record(self):
        for name in ("uci", "small_block", "dci", "bch"):
            for record in records(f"nr/{name}.jsonl"):
                spec = {"dci": "nr-dci:{E},{A},rnti={rnti}", "bch": "nr-bch"}.get(
                    name, "nr-uci:{E},{A}"
                )
                assert_encodes(
                    self,
                    spec.format(**record),
                    bits_of(record["payload"]),
                    bits_of(record["coded"]),
                )
        for record in records("nr/bch.jsonl"):
            message = nr.BchMessage(
                record["mib"], record["sfn_lsb4"], record["half_frame"], record["kssb_msb"]
            )
            self.assertSame(
                nr.pack_bch(message, record["cell_id"], record["l_max"]), bits_of(record["payload"])
            )

    def test_published_stages(self):
        # The library has no separate stages but the CRC. The others check nr_model.
        for record in records("nr/stages.jsonl"):
            bits = bits_of(record["input"])
            with self.subTest(record["src"]):
                if record["stage"] == "crc":
                    n = len(bits) + len(record["output"])
                    spec = f"crc:{n},{len(bits)},poly=crc{record['poly']}"
                    self.assertSame(
                        gcd.code(spec).encode(bits)[len(bits) :], bits_of(record["output"])
                    )
                elif record["stage"] == "segment_crc":
                    self.assertSame(
                        nr_model.segments(bits.tolist(), record["E"]),
                        [bits_of(block) for block in record["output"]],
                    )
                elif record["stage"] == "rate_match":
                    matched = nr_model.select_bits(bits, record["K"], record["E"])
                    self.assertSame(
                        nr_model.interleave(matched) if record["i_bil"] else matched,
                        bits_of(record["output"]),
                    )
                else:
                    c = nr_model.interleave_input(bits) if record["i_il"] else bits
                    self.assertSame(
                        nr_model.mother_word(c, record["E"], record["n_max"], record["n_pc"]),
                        bits_of(record["output"]),
                    )

    def test_the_tables_are_the_standards(self):
        for name, values in nr_model.TABLES.items():
            self.assertSame(values, np.loadtxt(DATA / "tables" / f"{name}.txt"))

    def test_recorded_broadcast_blocks_give_their_mib(self):
        self.assertEqual(len(records("air/nr_pbch.jsonl")), 3)
        for record in records("air/nr_pbch.jsonl"):
            llrs = np.array(record["llr"], np.float32)
            ((metadata, bits),), ((flipped, _),) = run_messages(
                gcd.pdu_decoder("nr-bch", positive_means=0),
                [pdu(llrs), pdu(-llrs)],
                ("out", "fail"),
            )
            self.assertSame(bits, bits_of(record["payload"]))
            self.assertTrue(metadata["ok"] and not flipped["ok"])
            message = nr.unpack_bch(bits, record["cell_id"], record["l_max"])
            self.assertEqual(
                message,
                nr.BchMessage(
                    record["mib"], record["sfn_lsb4"], record["half_frame"], record["kssb_msb"]
                ),
            )

    def test_recorded_control_blocks_need_their_rnti_and_sign(self):
        self.assertEqual(len(records("air/nr_pdcch.jsonl")), 6)
        for record in records("air/nr_pdcch.jsonl"):

            def decode(rnti, positive_means=0):
                block = gcd.polar_scl_gcd_decoder(
                    f"nr-dci:{record['E']},{record['A']},rnti={rnti}",
                    positive_means=positive_means,
                    tags=True,
                )
                return run_stream(np.array(record["llr"], float), block)

            for rnti in (record["rnti"], "unknown"):
                bits, tags = decode(rnti)
                self.assertSame(bits, bits_of(record["payload"]))
                self.assertTrue(tags["ok"][0])
            self.assertEqual(tags["rnti"][0], record["rnti"])
            self.assertFalse(
                decode(record["rnti"] ^ 1)[1]["ok"][0] or decode(record["rnti"], 1)[1]["ok"][0]
            )

    def test_published_pac_curves(self):
        for size, ebn0 in ((32, 1.5), (32, 2.5), (256, 1.5)):
            curve = read_reference(DATA / f"curves/pac/pac_128_64_rm_133_L{size}.csv")
            experiment = Experiment(
                "pac:128,64", [ebn0], decoders=[f"list_size={size}"], errors=300
            )
            fer = simulate(experiment).points[0].counts[0].fer
            self.assertAlmostEqual(fer / curve.fers[curve.values.index(ebn0)], 1, delta=0.25)

    def test_published_curves(self):
        ccsds = f"h:{DATA}/matrices/CCSDS_64_128.alist"
        for spec, name, ebn0 in (
            ("golay:24,12", "rptu_ml/Golay_N24_K12", 4.5),
            ("bch:31,16", "rptu_ml/BCH_N31_K16", 4),
            ("bch:63,36", "rptu_ml/BCH_N63_K36", 3),
            ("bch:63,45", "rptu_ml/BCH_N63_K45", 3),
            ("bch:63,51", "rptu_ml/BCH_N63_K51", 4),
            ("bch:127,106", "rptu_ml/BCH_N127_K106", 4),
            (ccsds, "rptu_ml/ccsds_N128_K64", 1.5),
            ("nr-bch", "nr_polar/PBCH_A32_E864_L8", 3.303),
        ):
            curve = read_reference(DATA / "curves" / f"{name}.csv")
            at = curve.values.index(ebn0)
            decoders = ["list_size=8" if name.endswith("L8") else "auto"]
            fer = (
                simulate(Experiment(spec, [ebn0], decoders=decoders, errors=100))
                .points[0]
                .counts[0]
                .fer
            )
            self.assertLess(
                abs(math.log(fer / curve.fers[at])),
                3 * math.sqrt(1 / 100 + 1 / curve.frame_errors[at]),
                spec,
            )
