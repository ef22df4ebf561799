# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share."""
import inspect
import json
import math
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import warnings
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gcd, gr, gr_unittest

SOURCE = Path(os.environ["GCD_SOURCE_DIR"])
BUILD = Path(os.environ["GCD_BUILD_DIR"])
BLOCK_FILES = [path for root in (SOURCE, BUILD) for path in root.glob("grc/*.block.yml")]
STORED = Path(__file__).parent / "stored"
KNOWN = Path(__file__).parent / "known"
DATA = Path(os.environ.get("GCD_REFERENCE_DATA") or "/nonexistent")
needs_data = unittest.skipUnless(DATA.is_dir(), "GCD_REFERENCE_DATA is not set")

# One code of each kind, with sizes that are and are not whole bytes.
SPECS = (
    "golay:23,12",
    "rm:64,42",
    "polar:128,32",
    "polar:100,37,crc=crc8",
    "polar:64,24,bit_reversed=1",
    "nr-uci:50,7",
    "nr-uci:60,13",
    "nr-uci:1100,361",
    "nr-dci:108,20,rnti=7",
    "nr-bch",
)


class TestCase(gr_unittest.TestCase):
    def setUp(self):
        # Good input draws no warning, so one that a test does not expect fails it.
        strictness = warnings.catch_warnings()
        strictness.__enter__()
        self.addCleanup(strictness.__exit__)
        warnings.simplefilter("error", gcd.InputWarning)
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.environment = {
            **os.environ,
            "HOME": scratch.name,
            "XDG_STATE_HOME": scratch.name,
            "GR_PREFS_PATH": str(BUILD / "gnuradio-settings"),
            "MPLCONFIGDIR": str(BUILD / "matplotlib"),
        }

    def assertSame(self, found, expected):
        np.testing.assert_array_equal(np.ravel(found), np.ravel(expected))

    def assertIdentical(self, found, expected):
        """In shape and type too."""
        self.assertEqual((found.shape, found.dtype), (expected.shape, expected.dtype))
        self.assertSame(found, expected)

    def assertNoWorse(self, tested, baseline):
        """A sign test on the frames that only one of the two gets wrong."""
        lost, won = int((tested & ~baseline).sum()), int((baseline & ~tested).sum())
        # A baseline that is nearly always right, or wrong, would let anything pass.
        self.assertGreater(min(baseline.sum(), (~baseline).sum()), 25)
        self.assertLessEqual(lost - won, 2.5 * math.sqrt(lost + won))

    def start(self, *command, **settings):
        process = subprocess.Popen(
            [str(word) for word in command],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            **settings,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        """Returns what it wrote to standard output and to standard error."""
        output, errors = process.communicate(timeout=300)
        self.assertEqual(
            process.returncode, status, (output[-2000:] + errors[-2000:]).decode(errors="replace")
        )
        return output, errors.decode()

    def call(self, *command):
        return self.finish(self.start(*command))[0].decode()

    def logged(self, lines):
        """What a flowgraph of a few lines prints."""
        script = "import numpy as np\nfrom gnuradio import gcd\nfrom support import *\n" + lines
        for file in (__file__, inspect.getfile(type(self))):
            self.environment["PYTHONPATH"] += f":{Path(file).parent}"
        output, errors = self.finish(self.start(sys.executable, "-B", "-c", script))
        return output.decode() + errors

    def compile(self, path):
        self.call("grcc", "-o", self.folder, path)
        return self.folder / (
            yaml.safe_load(path.read_text())["options"]["parameters"]["id"] + ".py"
        )

    def assertRefused(self, expected, *arguments):
        """gr_gcd must fail with one line that holds `expected`."""
        process = self.start("gr_gcd", *arguments, stdin=subprocess.DEVNULL)
        errors = process.communicate(timeout=120)[1].decode()
        self.assertNotEqual(process.returncode, 0)
        self.assertEqual(len(errors.splitlines()), 1, errors)
        self.assertIn(expected, errors)


def bits_of(text):
    return np.frombuffer(text.encode(), np.uint8) - ord("0")


def bits_of_hex(text, order="big"):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8), bitorder=order)


def bits_of_number(value, length):
    return bits_of(f"{value:0{length}b}")


def all_codewords(code):
    """The payloads, and their codewords."""
    payloads = (np.arange(2**code.k)[:, None] >> np.arange(code.k) & 1).astype(np.uint8)
    return payloads, code.encode(payloads)


def wrong_frames(code, sent, **options):
    return (gcd.decoder(code, **options).decode_bits(sent.llrs) != sent.payloads).any(axis=1)


def assert_encodes(test, spec, payload, coded):
    """And decodes back through noise that flips some bits."""
    code = gcd.code(spec)
    np.testing.assert_array_equal(code.encode(payload), coded, spec)
    soft = 2.0 * np.array(coded) - 1
    source = np.random.default_rng(code.n)
    soft += source.normal(0, min(0.2 * np.sqrt(code.n / (code.k + code.crc_length)), 2), code.n)
    result = gcd.decoder(code).decode(soft)
    test.assertTrue(result.ok, spec)
    np.testing.assert_array_equal(result.bits, payload, spec)


def records(name):
    return [json.loads(line) for line in (DATA / name).read_text().splitlines()]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("the condition was not met in time")
        time.sleep(0.005)


def tag(offset, key, value=True):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def source_of(values, tags=(), repeat=False):
    values = np.ravel(values)
    if values.dtype.kind == "f":
        return blocks.vector_source_f(values.tolist(), repeat, 1, tags)
    if values.dtype.kind == "c":
        return blocks.vector_source_c(values.tolist(), repeat, 1, tags)
    return blocks.vector_source_b(values.astype(np.uint8).tolist(), repeat, 1, tags)


def run_stream(values, *chain, tags=()):
    """The bytes that come out of the blocks, and their tags as {key: {offset: value}}."""
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source_of(values, tags), *chain, sink)
    graph.run()
    found = {}
    for each in sink.tags():
        found.setdefault(str(each.key), {})[each.offset] = pmt.to_python(each.value)
    return np.array(sink.data(), np.uint8), found


def pdu(values, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(np.ravel(values)))


def malformed_pdus():
    floats = pmt.make_f32vector(192, 1.0)
    return [
        pmt.PMT_NIL,
        pmt.intern("text"),
        floats,
        pmt.cons(pmt.PMT_NIL, pmt.PMT_NIL),
        pmt.cons(pmt.from_long(1), floats),
        pmt.cons(pmt.list2(pmt.PMT_T, pmt.PMT_T), floats),
        pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(0, 0.0)),
        pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(25, 1.0)),
        pmt.cons(pmt.PMT_NIL, pmt.make_c32vector(192, 1j)),
        pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(192, 2)),
        pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(13, 1)),
    ]


def tell_done(block):
    done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
    block.to_basic_block()._post(pmt.intern("system"), done)


def stored_in(sink):
    return [sink.get_message(at) for at in range(sink.num_messages())]


def sent_to(sink):
    """Once its flowgraph has ended, which the scheduler may see before the last messages."""
    block, port = sink.to_basic_block(), pmt.intern("store")
    return stored_in(sink) + [block.delete_head_nowait(port) for _ in range(block.nmsgs(port))]


def run_messages(block, messages, ports=("out",), all_wait=False):
    """For each port, the (metadata, vector) pairs that the messages lead to."""
    graph, sinks = gr.top_block(), [blocks.message_debug() for _ in ports]
    for port, sink in zip(ports, sinks):
        graph.msg_connect(block, port, sink, "store")
    if not all_wait:
        graph.start()
    for message in messages:
        block.to_basic_block()._post(pmt.intern("in"), message)
    if all_wait:
        graph.start()
    wait_until(lambda: block.to_basic_block().empty_p(pmt.intern("in")))
    tell_done(block)
    graph.wait()
    return [
        [
            (pmt.to_python(pmt.car(message)) or {}, pmt.to_python(pmt.cdr(message)))
            for message in sent_to(sink)
        ]
        for sink in sinks
    ]


def stops_within(graph, seconds):
    stopper = threading.Thread(target=lambda: (graph.stop(), graph.wait()), daemon=True)
    stopper.start()
    stopper.join(seconds)
    return not stopper.is_alive()
