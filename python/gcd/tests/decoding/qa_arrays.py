# SPDX-License-Identifier: GPL-3.0-or-later
"""The NumPy interface."""
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.sparse
from gnuradio import gcd
from gnuradio.gcd._internal.snr import noisy_frames

from support import SPECS, TestCase


class qa_arrays(TestCase):
    def test_results_have_the_documented_shapes_and_only_zeros_and_ones(self):
        for spec in SPECS:
            code = gcd.code(spec)
            sent = noisy_frames(code, 7, 12)
            decoder = gcd.decoder(code, list_size=3)
            result, lists = decoder.decode(sent.llrs), decoder.decode_list(sent.llrs)
            self.assertIdentical(result.bits, sent.payloads)
            self.assertIdentical(result.codewords, sent.codewords)
            self.assertEqual(
                {each.shape for each in (result.ok, result.exact, result.metric, result.queries)},
                {(7,)},
            )
            self.assertEqual((lists.codewords.shape, lists.metrics.shape), ((7, 3, code.n), (7, 3)))
            self.assertSame(lists.bits[:, 0], sent.payloads)
            self.assertSame(decoder.decode_bits(sent.llrs), sent.payloads)
            self.assertIsNone(result.confidence)

    def test_one_frame_and_no_frames(self):
        code = gcd.code("polar:128,32")
        payload = noisy_frames(code, 1, 0).payloads[0]
        result = gcd.decoder(code).decode(2.0 * code.encode(payload.tolist()) - 1)
        self.assertIdentical(result.bits, payload)
        self.assertTrue(result.ok and result.exact and result.metric == 0)
        self.assertEqual(gcd.decoder(code).decode(np.zeros((0, 128))).bits.shape, (0, 32))

    def test_any_layout_and_signed_type_is_taken(self):
        code = gcd.code("golay:24,12")
        sent = noisy_frames(code, 20, 8)
        for soft in (
            np.asfortranarray(sent.llrs),
            sent.llrs.astype(">f8"),
            sent.llrs.astype(np.int8),
            np.repeat(sent.llrs, 2, axis=1)[:, ::2],
            sent.llrs.tolist(),
        ):
            self.assertSame(gcd.decoder(code).decode(soft).bits, sent.payloads)

    def test_codes_from_matrices(self):
        generator = np.random.default_rng(1).integers(0, 2, (10, 30))
        code = gcd.code_from_generator(generator)
        sent = noisy_frames(code, 20, 10)
        self.assertSame(sent.codewords, sent.payloads @ generator % 2)
        self.assertSame(gcd.decoder(code).decode(sent.llrs).bits, sent.payloads)
        checks = code.parity_check_matrix()
        self.assertFalse((generator @ checks.T % 2).any())
        same = gcd.code_from_parity_check(scipy.sparse.csr_matrix(checks.astype(float)))
        self.assertSame(gcd.decoder(same).decode(sent.llrs).codewords, sent.codewords)
        self.assertEqual(gcd.code_from_parity_check(np.zeros((0, 9))).k, 9)

    def test_bad_arguments_are_value_errors_that_quote_them(self):
        code = gcd.code("hamming:7,4")
        for expected, action in (
            ("'hamming:7,5'", lambda: gcd.code("hamming:7,5")),
            ("code is 7", lambda: gcd.decoder(7)),
            (r"shape \(5,\) but must be \(\.\.\., 4\)", lambda: code.encode([0] * 5)),
            ("holds 256", lambda: code.encode([0, 1, 256, 0])),
            ("holds 0.5", lambda: gcd.code_from_generator([[1, 0.5]])),
            (r"shape \(2, 8\)", lambda: gcd.decoder(code).decode(np.ones((2, 8)))),
            ("complex", lambda: gcd.decoder(code).decode(np.ones(7, complex))),
            ("uint8.*hard bits", lambda: gcd.decoder(code).decode(code.encode([0] * 4))),
            ("list_size is '-1'", lambda: gcd.decoder(code, list_size=-1)),
            ("'lsit_size' is not a decoder option", lambda: gcd.gcd_decoder(code, lsit_size=2)),
            (
                "input is 'short' but must be one of float",
                lambda: gcd.gcd_decoder(code, input="short"),
            ),
            ("threads is 0", lambda: gcd.gcd_decoder(code, threads=0)),
            ("not a polar", lambda: gcd.polar_encoder(code)),
        ):
            self.assertRaisesRegex(ValueError, expected, action)

    def test_options_take_python_values_and_report_defaults(self):
        options = gcd.decoder(
            "polar:64,32",
            tree=list(np.array([32, 16, 16])),
            leaf_list_sizes=np.array([8, 4, 2]),
            tolerated_loss=1e-5,
            list_size=None,
            max_queries=1e3,
            options="stop_margin=auto",
        ).options
        self.assertEqual(
            [
                options[name]
                for name in (
                    "algorithm",
                    "tree",
                    "tolerated_loss",
                    "list_size",
                    "max_queries",
                    "stop_margin",
                )
            ],
            ["scl-gcd", "32/16/16", 1e-5, 8, 1000, "auto"],
        )
        self.assertEqual(gcd.decoder("polar:64,32", **options).options, options)

    def test_threads_may_share_a_decoder(self):
        code = gcd.code("polar:128,64,crc=crc11")
        decoder = gcd.decoder(code)
        batches = [noisy_frames(code, 3000, 8, seed) for seed in range(8)]
        with ThreadPoolExecutor(4) as pool:
            for sent, bits in zip(
                batches, pool.map(decoder.decode_bits, [each.llrs for each in batches])
            ):
                self.assertSame(bits, sent.payloads)

    def test_the_environment_chooses_the_kernels(self):
        script = "from gnuradio import gcd; print(gcd.decoder('pocsag').options['kernels'])"
        clean = {
            name: value
            for name, value in os.environ.items()
            if name not in ("GCD_KERNELS", "VOLK_GENERIC")
        }
        for variables, expected in (
            ({"VOLK_GENERIC": "1"}, "generic"),
            ({}, gcd.available_kernels()[-1]),
            ({"VOLK_GENERIC": "1", "GCD_KERNELS": "volk"}, "volk"),
        ):
            found = subprocess.check_output(
                [sys.executable, "-c", script], env={**clean, **variables}, text=True
            )
            self.assertEqual(found.strip(), expected)
