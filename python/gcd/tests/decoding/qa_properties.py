# SPDX-License-Identifier: GPL-3.0-or-later
"""Code, channel, input format and options drawn at random, against brute force or floats."""
import itertools
import math
import os

import numpy as np
from gnuradio import gcd

from channels import awgn, erasing, fading, jammed, qam, send, with_pilots
from support import TestCase, run_stream

# GCD_PROPERTY_DRAWS=5000 is the long form.
DRAWS = int(os.environ.get("GCD_PROPERTY_DRAWS", 250))


def choose(source, *choices):
    return choices[source.integers(len(choices))]


def draw_channel(source):
    ebn0 = source.uniform(0, 6)
    return choose(
        source,
        (awgn, ebn0),
        (fading, 5 * ebn0, choose(source, 1, 4, 32)),
        (qam, 4 + 3 * ebn0, choose(source, 2, 3, 4), choose(source, False, True)),
        (erasing, 2 * ebn0, source.uniform(0, 0.3)),
        (jammed, 2 * ebn0, source.uniform(0, 0.3), 10 ** source.uniform(-5, 0)),
        (with_pilots, ebn0 - 1, source.uniform(0, 0.3), 10 ** source.uniform(1, 5)),
    )


def draw_input(source, llrs, sign):
    """A format, the LLRs in it, and the soft values that those stand for."""
    form = choose(source, "float", "float", "int8", "bits", "packed")
    if form == "float":
        soft = llrs * np.float32(10 ** source.uniform(-8, 8))
        return form, sign * soft, soft
    if form == "int8":
        largest = choose(source, 1, 3, 7, 127)
        soft = np.clip(np.round(llrs * largest / np.abs(llrs).mean()), -largest, largest)
        return form, (sign * soft).astype(np.int8), soft
    bits = (llrs > 0).astype(np.uint8)
    return form, np.packbits(bits, axis=1) if form == "packed" else bits, 2.0 * bits - 1


def draw_small_code(source):
    k = int(source.integers(1, 12))
    n = k + int(source.integers(1, 70))
    return gcd.code(
        choose(
            source,
            f"random:{n},{k},seed={n}",
            f"crc:{k + 16},{k}",
            f"nr-uci:{n + 31},{max(k, 3)}",
            "golay:24,12",
            "hamming:15,11",
            "bch:31,11",
            "bch:63,10",
            "ebch:32,11",
            "rm:64,7",
            "rm:16,11",
        )
    )


def draw_polar_code(source):
    n = choose(source, 16, 64, 128, 512, int(source.integers(40, 400)))
    crc = choose(source, "none", "crc6", "crc11")
    room = n - {"none": 1, "crc6": 7, "crc11": 12}[crc]
    k = choose(source, room, int(source.integers(room // 8 + 1, room + 1)))
    reverses = n & (n - 1) == 0 and choose(source, False, True)
    return gcd.code(
        gcd.polar_spec(n, k, crc=crc, systematic=choose(source, False, True), bit_reversed=reverses)
    )


def weights(soft, words):
    """[frame][word]: the magnitudes that each word contradicts."""
    soft = soft.astype(float)
    return np.maximum(soft, 0) @ (1.0 - words).T + np.maximum(-soft, 0) @ words.T


class qa_properties(TestCase):
    def draw(self, seed, draw_code, frames):
        source = np.random.default_rng(seed)
        code, sign = draw_code(source), choose(source, 1, -1)
        sent = send(code, frames, *draw_channel(source), seed=seed)
        form, values, soft = draw_input(source, sent.llrs, sign)
        lanes = [name for name in gcd.available_kernels() if name != "volk"]
        options = {
            "input": form,
            "positive_means": int(sign > 0),
            "kernels": choose(source, *lanes),
        }
        return source, code, sent, values, soft, options

    def test_small_codes_decode_as_brute_force_does(self):
        for seed in range(DRAWS):
            source, code, _, values, soft, options = self.draw(seed, draw_small_code, 24)
            options.update(
                algorithm=choose(source, "auto", "auto", "gcd", "osd"),
                list_size=min(choose(source, 1, 1, 5), 2**code.k),
                parallel_bits=choose(source, None, 0, 3),
            )
            with self.subTest(seed=seed, code=code, **options):
                words = code.encode(list(itertools.product((0, 1), repeat=code.k)))
                lightest = np.sort(weights(soft, words))[:, : options["list_size"]]
                decoder = gcd.decoder(code, **options)
                result, margin = decoder.decode(values), 1e-6 * np.abs(soft).mean()
                for found in (result.metric, weights(soft, result.codewords).diagonal()):
                    np.testing.assert_allclose(found, lightest[:, 0], 1e-4, margin)
                np.testing.assert_allclose(
                    decoder.decode_list(values).metrics, lightest, 1e-4, margin
                )
                self.assertSame(code.encode(result.bits), result.codewords)
                if seed % 10 == 0 and options["input"] != "packed":
                    self.assertSame(
                        run_stream(values, gcd.gcd_decoder(code, **options))[0], result.bits
                    )

    def test_polar_codes_decode_as_well_as_floats(self):
        total_lost = total_won = 0
        for seed in range(DRAWS):
            source, code, sent, values, soft, options = self.draw(seed, draw_polar_code, 200)
            size = choose(source, 1, 2, 4, 8, 13, 32)
            with self.subTest(seed=seed, code=code, size=size, **options):
                result = gcd.decoder(code, list_size=size, **options).decode(values)
                floats = gcd.decoder(code, list_size=size, precision="float32").decode_bits(soft)
                wrong, baseline = (
                    (bits != sent.payloads).any(axis=1) for bits in (result.bits, floats)
                )
                lost, won = (wrong & ~baseline).sum(), (baseline & ~wrong).sum()
                self.assertLessEqual(lost - won, 3.5 * math.sqrt(lost + won))
                self.assertSame(code.encode(result.bits[result.ok]), result.codewords[result.ok])
                total_lost, total_won = total_lost + lost, total_won + won
        self.assertLessEqual(total_lost - total_won, 2.5 * math.sqrt(total_lost + total_won))
