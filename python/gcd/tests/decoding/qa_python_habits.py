# SPDX-License-Identifier: GPL-3.0-or-later
"""What users of NumPy expect: any batch shape, threads, pickles and help."""
import copy
import dataclasses
import multiprocessing
import pickle
import pydoc
import re
import signal
import threading
import warnings

import numpy as np
from gnuradio import gcd
from gnuradio.gcd._internal.snr import noisy_frames

from support import SPECS, STORED, TestCase


def decode_with(decoder, soft):
    return decoder.decode_bits(soft)


class qa_python_habits(TestCase):
    def assertSameResults(self, found, flat, leading):
        for name, expected in vars(flat).items():
            if expected is not None:
                shape = leading + expected.shape[1:]
                self.assertIdentical(getattr(found, name), expected.reshape(shape))

    def test_any_leading_axes(self):
        for spec in ("golay:24,12", "polar:100,37,crc=crc8"):
            code, decoder = gcd.code(spec), gcd.decoder(spec, list_size=4, soft_output=True)
            for leading in ((2, 3, 4), (1, 1), (3, 0)):
                sent = noisy_frames(code, int(np.prod(leading)), 1)
                payloads, words, soft = (each.reshape(*leading, each.shape[1]) for each in sent)
                self.assertIdentical(code.encode(payloads), words)
                strided = np.asfortranarray(soft)
                self.assertSameResults(decoder.decode(strided), decoder.decode(sent.llrs), leading)
                flat = decoder.decode_list(sent.llrs)
                self.assertSameResults(decoder.decode_list(soft), flat, leading)
                hard = gcd.decoder(code, input="packed").decode_bits(np.packbits(words, axis=-1))
                self.assertIdentical(hard, payloads)
        self.assertEqual(code.rate, 0.37)

    def test_threads_change_no_result(self):
        for spec in SPECS:
            soft = noisy_frames(gcd.code(spec), 301, 2).llrs
            one, three = (gcd.decoder(spec, threads=count, list_size=2) for count in (1, 3))
            self.assertSameResults(three.decode(soft), one.decode(soft), (301,))
            self.assertSameResults(three.decode_list(soft), one.decode_list(soft), (301,))
        self.assertRaisesRegex(ValueError, "threads is 0", gcd.decoder, spec, threads=0)

    def test_soft_output_does_not_depend_on_a_frames_neighbours(self):
        for spec in (
            "polar:128,64,crc=crc11",
            "polar:256,200",
            "pac:64,32",
            "nr-bch",
            "ebch:64,51",
        ):
            soft = noisy_frames(gcd.code(spec), 60, 2).llrs
            for size in (2, 3, 8, 16, 32):
                decoder = gcd.decoder(spec, soft_output=True, list_size=size)
                alone = [decoder.decode(frame).soft_bits for frame in soft]
                self.assertSame(decoder.decode(soft).soft_bits, alone)

    def test_threads_warn_once_and_stop_at_ctrl_c(self):
        code = gcd.code("random:256,128")
        sent = noisy_frames(code, 64, -3)
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            gcd.decoder("golay:24,12", threads=4).decode(sent.codewords[:, :24] * 1.0)
        self.assertEqual(len(seen), 1)
        endless = gcd.decoder(code, threads=2, max_queries=0)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, endless.decode, sent.llrs)
        self.assertSame(endless.decode_bits(2.0 * sent.codewords - 1), sent.payloads)

    def test_pickles_and_copies_behave_as_the_original(self):
        checks = gcd.code("bch:31,21").parity_check_matrix()
        for code in (
            *map(gcd.code, SPECS),
            gcd.code(gcd.code_from_parity_check(checks, payload="first")),
            gcd.code_from_generator(checks).with_offset(5).with_crc("crc6").puncture([0, 3]),
        ):
            sent = noisy_frames(code, 50, 1)
            decoder = gcd.decoder(code, list_size=3, positive_means=0, threads=2)
            for duplicate in (copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))):
                self.assertEqual(duplicate(code).spec, code.spec)
                self.assertSame(duplicate(code).encode(sent.payloads), sent.codewords)
                twin = duplicate(decoder)
                self.assertEqual((twin.options, twin.threads), (decoder.options, 2))
                self.assertSameResults(twin.decode(-sent.llrs), decoder.decode(-sent.llrs), (50,))
        with multiprocessing.get_context("fork").Pool(1) as pool:
            found = pool.apply(decode_with, (gcd.decoder(code, input="bits"), sent.codewords))
        self.assertSame(found, sent.payloads)

    def test_a_forked_process_may_use_or_drop_a_threaded_decoder(self):
        code = gcd.code("golay:24,12")
        soft = noisy_frames(code, 2000, 1).llrs
        held = [gcd.decoder(code, threads=2)]
        expected = held[0].decode_bits(soft)

        def child(uses):
            for _ in range(uses):
                self.assertSame(held[0].decode_bits(soft), expected)
            held.clear()

        for uses in (0, 3):
            process = multiprocessing.get_context("fork").Process(target=child, args=(uses,))
            process.start()
            process.join(30)
            process.kill()
            self.assertEqual(process.exitcode, 0)
        self.assertSame(held[0].decode_bits(soft), expected)

    def test_pickles_of_version_1_open(self):
        named, from_matrix = pickle.loads((STORED / "decoders-v1.pickle").read_bytes())
        self.assertEqual((named.code.spec, named.options["list_size"]), ("polar:64,24,crc=crc6", 4))
        self.assertSame(from_matrix.code.generator_matrix(), [[1, 0, 1], [0, 1, 1]])

    def test_a_pickle_notices_that_its_file_has_changed(self):
        (self.folder / "g.txt").write_text("1 1 0\n0 1 1\n")
        pickled = pickle.dumps(gcd.code(f"g:{self.folder}/g.txt"))
        (self.folder / "g.txt").write_text("1 0 1\n0 1 1\n")
        self.assertRaisesRegex(ValueError, "has changed", pickle.loads, pickled)

    def test_help_explains_every_option_and_field(self):
        explained = {gcd.decoder: [*gcd.decoder_option_names(), "input", "threads"]}
        for result in (gcd.DecodeResult, gcd.ListResult, gcd.Leaf):
            explained[result] = [field.name for field in dataclasses.fields(result)]
        for block in (gcd.linear_encoder, gcd.gcd_decoder, gcd.pdu_encoder, gcd.pdu_decoder):
            signature = re.search(r"\*, (.*)\) ->", pydoc.render_doc(block))[1]
            explained[block] = re.findall(r"(\w+): ", signature)
        for thing, names in explained.items():
            for name in names:
                self.assertRegex(thing.__doc__, rf"(?m)^ *{name}: .{{5}}")
