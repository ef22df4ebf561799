# SPDX-License-Identifier: GPL-3.0-or-later
import itertools

import numpy as np
import pmt
from gnuradio import blocks, gcd, gr
from gnuradio.gcd._internal.snr import noisy_frames

from support import SPECS, TestCase, malformed_pdus, pdu, run_messages, wait_until


class qa_pdu_blocks(TestCase):
    def test_any_number_of_codewords_as_bits_or_bytes(self):
        for spec, packed in itertools.product(SPECS, (False, True)):
            code = gcd.code(spec)
            form = np.packbits if packed else np.ravel
            packets = [noisy_frames(code, frames, 16, frames) for frames in (1, 2, 7)]
            (encoded,) = run_messages(
                gcd.pdu_encoder(code, packed=packed, packed_output=packed),
                [pdu(form(sent.payloads), origin="here") for sent in packets],
            )
            (decoded,) = run_messages(
                gcd.pdu_decoder(code, packed=packed),
                [pdu(sent.llrs, origin="here") for sent in packets],
            )
            (hard,) = run_messages(
                gcd.pdu_decoder(code, packed=packed, input="packed" if packed else "bits"),
                [pdu(form(sent.codewords)) for sent in packets],
            )
            self.assertEqual([len(encoded), len(decoded), len(hard)], [3, 3, 3])
            for sent, (kept, coded), (metadata, payload), (_, from_hard) in zip(
                packets, encoded, decoded, hard
            ):
                # With K under 8, a byte's filler can be a whole further payload of zeros.
                frames = 8 * len(form(sent.payloads)) // code.k if packed else len(sent.payloads)
                filled = np.pad(sent.payloads, ((0, frames - len(sent.payloads)), (0, 0)))
                self.assertSame(coded, form(code.encode(filled)))
                self.assertSame(payload, form(sent.payloads))
                self.assertSame(from_hard, payload)
                self.assertEqual(
                    (kept, metadata["origin"], metadata["ok"]), ({"origin": "here"}, "here", True)
                )

    def test_metadata_sums_up_the_frames_and_holds_the_list(self):
        code = gcd.code("polar:64,24,crc=crc8")
        llrs = noisy_frames(code, 12, 0).llrs
        decoder = gcd.decoder(code, list_size=4, soft_output=True)
        expected, lists = decoder.decode(llrs), decoder.decode_list(llrs)
        (((metadata, bits),),) = run_messages(
            gcd.pdu_decoder(code, list_size=4, soft_output=True, list_output=True),
            [pdu(llrs)],
            ["fail"],
        )
        self.assertTrue(expected.ok.any() and not metadata["ok"])
        self.assertEqual(metadata["queries"], expected.queries.sum())
        self.assertAlmostEqual(metadata["metric"], expected.metric.sum(), places=2)
        self.assertAlmostEqual(metadata["confidence"], expected.confidence.prod())
        for key, value in (
            ("frame_ok", expected.ok),
            ("soft_bits", expected.soft_bits),
            ("list_bits", lists.bits),
            ("list_metrics", lists.metrics),
            ("list_ok", lists.ok),
        ):
            self.assertSame(metadata[key], value)

    def test_failed_frames_are_passed_dropped_or_diverted(self):
        code = gcd.code("polar:128,32,crc=crc24c")
        messages = [
            pdu(noisy_frames(code, 1, ebn0).llrs, number=number)
            for number, ebn0 in enumerate((9, -20, 9))
        ]
        for policy, expected in (
            ("pass", [[0, 1, 2], []]),
            ("drop", [[0, 2], []]),
            ("port", [[0, 2], [1]]),
        ):
            ports = run_messages(gcd.pdu_decoder(code, on_fail=policy), messages, ("out", "fail"))
            self.assertEqual(
                [[metadata["number"] for metadata, _ in port] for port in ports], expected
            )

    def test_the_pdu_after_a_malformed_one_decodes(self):
        code = gcd.code("golay:24,12")
        sent = noisy_frames(code, 1, 9)
        bad = malformed_pdus() + [pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(12 * 24 * 2**16, 0))]
        for block, good, expected in (
            (gcd.pdu_decoder(code), sent.llrs, sent.payloads),
            (gcd.pdu_encoder(code), sent.payloads, sent.codewords),
        ):
            (results,) = run_messages(
                block, [message for each in bad for message in (each, pdu(good))]
            )
            self.assertEqual((len(results), block.malformed_count()), (len(bad), len(bad)))
            self.assertSame([vector for _, vector in results], [expected] * len(bad))

    def test_pdus_that_wait_come_out_as_each_would_alone(self):
        code, source = gcd.code("polar:44,17,crc=crc6"), np.random.default_rng(1)
        settings = {"input": "packed", "on_fail": "pass", "soft_output": True, "list_output": True}
        good, messages = [], []
        for at, form in enumerate(np.repeat(source.integers(0, 3, 30), source.integers(1, 9, 30))):
            # One is more than a batch.
            llrs = noisy_frames(code, 2000 if at == 40 else source.integers(1, 6), 2, at).llrs
            vector = (
                pmt.to_pmt(llrs.ravel()),
                pmt.init_s8vector(llrs.size, llrs.astype(np.int8).ravel().tolist()),
                pmt.to_pmt(np.packbits(llrs > 0)),
            )[form]
            good.append(pmt.cons(pmt.to_pmt({"at": at}), vector))
            messages += [good[-1], *malformed_pdus()[at % 20 : 9][:1]]
            if at == 7:  # only adding to this list shows that it is no dictionary
                entries = pmt.list1(pmt.cons(pmt.PMT_T, pmt.PMT_T))
                messages.append(pmt.cons(entries, vector))
        block = gcd.pdu_decoder(code, **settings)
        (together,) = run_messages(block, messages, all_wait=True)
        self.assertEqual(block.malformed_count(), len(messages) - len(good))
        self.assertEqual([metadata["at"] for metadata, _ in together], list(range(len(good))))
        self.assertTrue(20 < block.failed_count() < len(good) - 20)
        for message, found in zip(good, together):
            ((alone,),) = run_messages(gcd.pdu_decoder(code, **settings), [message])
            np.testing.assert_equal(found, alone)

    def test_a_lone_pdu_is_not_held_back(self):
        code = gcd.code("polar:128,64,crc=crc11")
        graph, block, sink = gr.top_block(), gcd.pdu_decoder(code), blocks.message_debug()
        graph.msg_connect(block, "out", sink, "store")
        graph.start()
        self.addCleanup(lambda: (graph.stop(), graph.wait()))
        for count, frame in enumerate(noisy_frames(code, 3, 9).llrs, 1):
            block._post(pmt.intern("in"), pdu(frame))
            wait_until(lambda: sink.num_messages() == count, 10)

    def test_findings_replace_entries_of_the_same_name(self):
        code = gcd.code("golay:24,12")
        message = pdu(noisy_frames(code, 1, 9).llrs, ok="old", frame_ok="old", other=1)
        (((metadata, _),),) = run_messages(gcd.pdu_decoder(code), [message])
        self.assertEqual([metadata["ok"], *metadata["frame_ok"], metadata["other"]], [True, 1, 1])

    def test_a_short_payload_is_padded_only_on_request(self):
        code = gcd.code("golay:24,12")
        message = pdu(np.array([0xAB, 0xCD], np.uint8))
        self.assertEqual(run_messages(gcd.pdu_encoder(code, packed=True), [message]), [[]])
        (((_, coded),),) = run_messages(gcd.pdu_encoder(code, packed=True, pad=True), [message])
        self.assertSame(
            coded, code.encode(np.unpackbits(np.array([0xAB, 0xCD, 0], np.uint8)).reshape(2, 12))
        )
