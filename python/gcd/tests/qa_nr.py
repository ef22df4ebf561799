# SPDX-License-Identifier: GPL-3.0-or-later
import functools

import numpy as np
from gnuradio import gcd
from gnuradio.gcd import nr
from gnuradio.gcd.snr import noisy_frames

import nr_model
from support import DATA, TestCase, bits_of, needs_data, pdu, records, run_messages, run_stream

# (E, A) on both sides of each threshold.
UCI_SIZES = [
    (21, 12),
    (60, 19),
    (60, 20),
    (31, 20),  # the smallest; CRC6 against CRC11
    (207, 12),
    (208, 12),
    (214, 19),
    (215, 19),  # E - K + 3 > 192
    (144, 29),
    (145, 29),
    (144, 69),
    (144, 70),  # E <= 9/8 * N and K/E < 9/16
    (112, 38),
    (112, 39),
    (96, 31),
    (96, 32),  # K/E <= 7/16
    (95, 21),
    (96, 21),
    (97, 21),
    (93, 29),
    (94, 29),
    (191, 72),
    (192, 73),
    (193, 73),
    (153, 55),
    (625, 262),  # 3N/4
    (127, 33),
    (128, 33),
    (129, 33),
    (2000, 21),
    (2000, 22),  # E = N; the lowest rate
    (1087, 360),
    (1088, 359),
    (1088, 360),
    (1089, 361),
    (1087, 1012),
    (1087, 1013),
    (1091, 1014),  # segmentation
    (8192, 359),
    (16385, 1705),
    (1728, 1706),
]
DCI_SIZES = [
    (36, 1),
    (108, 11),
    (108, 12),
    (109, 13),
    (108, 23),
    (108, 24),
    (165, 140),
    (431, 77),
    (576, 41),
    (577, 41),
    (8192, 140),
]

make_code = functools.lru_cache(maxsize=None)(gcd.code)


class qa_nr(TestCase):
    def assertEncodes(self, spec, payload, coded):
        """And decodes back through noise that flips some bits."""
        code = make_code(spec)
        np.testing.assert_array_equal(code.encode(payload), coded, spec)
        soft = 2.0 * np.array(coded) - 1
        source = np.random.default_rng(code.n)
        soft += source.normal(0, min(0.2 * np.sqrt(code.n / (code.k + code.crc_length)), 2), code.n)
        result = gcd.decoder(code).decode(soft)
        self.assertTrue(result.ok, spec)
        np.testing.assert_array_equal(result.bits, payload, spec)

    def test_thresholds_against_a_model_of_the_standard(self):
        source = np.random.default_rng(1)
        for e, a in UCI_SIZES:
            for payload in source.integers(0, 2, (2, a)).tolist():
                self.assertEncodes(f"nr-uci:{e},{a}", payload, nr_model.uci(payload, e))
        for e, a in DCI_SIZES:
            payload, rnti = source.integers(0, 2, a).tolist(), int(source.integers(65536))
            self.assertEncodes(
                f"nr-dci:{e},{a},rnti={rnti}", payload, nr_model.dci(payload, e, rnti)
            )

    def test_random_sizes_against_the_model(self):
        source = np.random.default_rng(2)
        for _ in range(150):
            a = int(source.integers(12, 200))
            e = int(source.integers(a + 11, 5 * a))
            payload = source.integers(0, 2, a).tolist()
            self.assertSame(gcd.code(f"nr-uci:{e},{a}").encode(payload), nr_model.uci(payload, e))

    def test_other_lengths_are_rate_matched_the_same_way(self):
        for n, k in ((100, 30), (100, 70), (140, 40), (700, 200)):
            sent = noisy_frames(gcd.code(f"polar:{n},{k}"), 1, 0)
            self.assertSame(sent.codewords, nr_model.polar_block(sent.payloads[0], n, 10))

    @needs_data
    def test_every_published_record(self):
        for name in ("uci", "small_block", "dci", "bch"):
            for record in records(f"nr/{name}.jsonl"):
                spec = {"dci": "nr-dci:{E},{A},rnti={rnti}", "bch": "nr-bch"}.get(
                    name, "nr-uci:{E},{A}"
                )
                self.assertEncodes(
                    spec.format(**record), bits_of(record["payload"]), bits_of(record["coded"])
                )
        for record in records("nr/bch.jsonl"):
            message = nr.BchMessage(
                record["mib"], record["sfn_lsb4"], record["half_frame"], record["kssb_msb"]
            )
            self.assertSame(
                nr.pack_bch(message, record["cell_id"], record["l_max"]), bits_of(record["payload"])
            )

    @needs_data
    def test_published_stages(self):
        # The library has no separate stages but the CRC. The others check the model above.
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

    @needs_data
    def test_the_tables_are_the_standards(self):
        for name, values in (
            ("reliability_sequence", nr_model.SEQUENCE),
            ("input_interleaver", nr_model.INPUT_PATTERN),
            ("subblock_interleaver", nr_model.SUBBLOCKS),
        ):
            self.assertSame(values, np.loadtxt(DATA / "tables" / f"{name}.txt"))

    @needs_data
    def test_recorded_broadcast_blocks_give_their_mib(self):
        self.assertEqual(len(records("air/nr_pbch.jsonl")), 3)
        for record in records("air/nr_pbch.jsonl"):
            llrs = np.array(record["llr"], np.float32)
            (metadata, bits), (flipped, _) = run_messages(
                gcd.pdu_decoder("nr-bch", positive_means=0), [pdu(llrs), pdu(-llrs)]
            )[0]
            self.assertSame(bits, bits_of(record["payload"]))
            self.assertTrue(metadata["ok"] and not flipped["ok"])
            message = nr.unpack_bch(bits, record["cell_id"], record["l_max"])
            self.assertEqual(
                message,
                nr.BchMessage(
                    record["mib"], record["sfn_lsb4"], record["half_frame"], record["kssb_msb"]
                ),
            )

    @needs_data
    def test_recorded_control_blocks_need_their_rnti_and_sign(self):
        self.assertEqual(len(records("air/nr_pdcch.jsonl")), 6)
        for record in records("air/nr_pdcch.jsonl"):

            def decode(rnti, positive_means=0):
                block = gcd.polar_scl_gcd_decoder(
                    f"nr-dci:{record['E']},{record['A']},rnti={rnti}", positive_means=positive_means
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

    def test_the_mib_reader_names_the_fields(self):
        message = nr.BchMessage(
            "0" "000101" "1" "0110" "1" "0011" "1001" "1" "0" "0",
            sfn_lsb4=9,
            half_frame=1,
            kssb_msb=1,
        )
        good = nr.pack_bch(message, 321, 8)
        (((metadata, _),),) = run_messages(
            nr.mib_reader(321), [pdu(good[:5]), pdu(good, ok=False), pdu(good, ok=True)]
        )
        self.assertEqual(
            metadata,
            {
                "ok": True,
                "system_frame_number": 89,
                "half_frame": 1,
                "subcarrier_spacing_common": "scs30or120",
                "ssb_subcarrier_offset": 22,
                "dmrs_type_a_position": 3,
                "control_resource_set_zero": 3,
                "search_space_zero": 9,
                "cell_barred": False,
                "intra_frequency_reselection": True,
            },
        )
