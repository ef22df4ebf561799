# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import json
import warnings

import numpy as np
from gnuradio import gcd
from gnuradio.gcd import nr
from gnuradio.gcd._internal.snr import noisy_frames

import nr_model
from support import KNOWN, TestCase, assert_encodes, bits_of, pdu, run_messages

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


class qa_nr(TestCase):
    def test_thresholds_against_a_model_of_the_standard(self):
        source = np.random.default_rng(1)
        for e, a in UCI_SIZES:
            for payload in source.integers(0, 2, (2, a)).tolist():
                assert_encodes(self, f"nr-uci:{e},{a}", payload, nr_model.uci(payload, e))
        for e, a in DCI_SIZES:
            payload, rnti = source.integers(0, 2, a).tolist(), int(source.integers(65536))
            assert_encodes(
                self, f"nr-dci:{e},{a},rnti={rnti}", payload, nr_model.dci(payload, e, rnti)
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

    def test_known_frames(self):
        frames = json.loads((KNOWN / "nr_frames.json").read_text())
        for frame in frames:
            code = gcd.code(frame["spec"])
            payload = bits_of(f"{int(frame['payload'], 16):0{code.k}b}")
            assert_encodes(
                self, code.spec, payload, bits_of(f"{int(frame['coded'], 16):0{code.n}b}")
            )
        fields = [frame[name] for name in ("mib", "sfn_lsb4", "half_frame", "kssb_msb")]
        self.assertSame(
            nr.pack_bch(nr.BchMessage(*fields), frame["cell_id"], frame["l_max"]), payload
        )

    def test_every_entry_of_the_reliability_sequence(self):
        for k in range(1, 1025):
            self.assertEqual(
                gcd.code(f"polar:1024,{k}").frozen_positions(), sorted(nr_model.SEQUENCE[:-k])
            )

    def test_small_blocks_and_broadcast_payloads_against_the_model(self):
        source = np.random.default_rng(3)
        for trial in range(60):
            a, e = 3 + trial % 9, int(source.integers(32, 100))
            payload = source.integers(0, 2, a)
            self.assertSame(
                gcd.code(f"nr-uci:{e},{a}").encode(payload), nr_model.small_block(payload, e)
            )
            l_max, cell_id = (4, 8, 64)[trial % 3], int(source.integers(1008))
            bits = source.integers(0, 2, 32).tolist()
            bits[30:] = bits[30:] if l_max == 64 else [0, 0]
            text = "".join(map(str, bits))
            message = nr.BchMessage(
                text[:24], int(text[24:28], 2), bits[28], bits[29], int(text[29:], 2)
            )
            self.assertSame(
                nr.pack_bch(message, cell_id, l_max), nr_model.bch_payload(bits, cell_id, l_max)
            )

    def test_a_code_that_is_not_one_to_one_says_so(self):
        for e, a in itertools.product(range(3, 33), (3, 6, 10, 11)):
            if e < a:
                continue
            code = gcd.code(f"nr-uci:{e},{a}")
            words = code.encode(list(itertools.product((0, 1), repeat=a)))
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                result = gcd.decoder(code).decode(2.0 * words[::-7] - 1)
            distinct = len(np.unique(words, axis=0)) == len(words)
            self.assertEqual(
                ["not one to one" in str(each.message) for each in caught],
                [True] * (not distinct),
                code,
            )
            self.assertEqual(set(result.exact), {distinct})

    def test_silence_is_never_ok(self):
        sizes = [(e, a) for e in (36, 54, 108, 216, 432) for a in range(3, min(e - 10, 60))]
        for spec in [f"nr-uci:{e},{a}" for e, a in sizes + [(1200, 400)]] + ["nr-dci:108,40"]:
            decoder = gcd.decoder(spec)
            soft = np.zeros((3, decoder.code.n))
            soft[1], soft[2, : decoder.code.k // 2 - 1] = np.nan, -2
            result = decoder.decode(soft)
            self.assertFalse(result.ok.any() or result.exact.any(), spec)

    def test_another_choice_of_message_is_no_mib(self):
        message = nr.BchMessage("1" + "0" * 23)
        read = nr.unpack_bch(nr.pack_bch(message, 7, 8), 7, 8)
        self.assertFalse(read.is_mib)
        self.assertRaisesRegex(ValueError, "not a MIB", read.fields)
        self.assertEqual(run_messages(nr.mib_reader(7), [pdu(nr.pack_bch(message, 7, 8))]), [[]])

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
