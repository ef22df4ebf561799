# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import math
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import analog, blocks, digital, gr

from .. import code, gcd_decoder, linear_encoder
from .._internal.files import check_writable, write_whole
from .._internal.snr import noise_variance
from ..results import Bits
from . import arguments as shared
from .running import run_flowgraph

TEXT = (
    b"Guess the errors on a few bits, let the code work out the rest, and stop as soon as "
    b"no guess left can do better. That is guessing codeword decoding.\n"
)
LARGEST_FILE = 1 << 25
PREVIEW = 72


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser, "polar:256,128,crc=crc11")
    parser.add_argument("--file", type=Path, help="what to send (default: a built-in text)")
    parser.add_argument("--output", type=Path, help="where to write what arrives")
    parser.add_argument(
        "--ebn0", type=shared.number, default=4.5, help="Eb/N0 in dB (default: 4.5)"
    )
    parser.add_argument("--seed", type=shared.count, default=1, help="of the random numbers")
    shared.add_decoder_options(parser)


def _preview(bits: Bits) -> str:
    return "".join(
        chr(byte) if 32 <= byte < 127 else "?" for byte in np.packbits(bits[: 8 * PREVIEW])
    )


def _bytes_of(sink: blocks.vector_sink_b) -> Bits:
    return np.frombuffer(bytes(sink.data()), np.uint8)


def _content(path: Path) -> bytes:
    with open(path, "rb") as file:
        content = file.read(LARGEST_FILE + 1)
    if not 0 < len(content) <= LARGEST_FILE:
        raise ValueError(f"{str(path)!r} must hold from 1 to {LARGEST_FILE} bytes for the demo")
    return content


def run(arguments: argparse.Namespace) -> None:
    chosen = code(shared.code_spec(arguments))
    content = _content(arguments.file) if arguments.file else TEXT * 1000
    if arguments.output:
        check_writable(arguments.output)
    bits = np.unpackbits(np.frombuffer(content, np.uint8))
    payload = np.pad(bits, (0, -len(bits) % chosen.k))
    variance = noise_variance("ebn0", arguments.ebn0, chosen.rate)

    decoder = gcd_decoder(chosen, **shared.decoder_options(arguments))
    decoder.set_log_level("error")  # the report below counts the frames that are not ok
    options = decoder.options()
    encoder, channel = linear_encoder(chosen), blocks.add_ff()
    noise = analog.noise_source_f(
        analog.GR_GAUSSIAN, math.sqrt(variance), 1 + arguments.seed % 2**30
    )
    to_llrs = blocks.multiply_const_ff((2 if options["positive_means"] else -2) / variance)
    before, after = blocks.vector_sink_b(), blocks.vector_sink_b()
    graph = gr.top_block()
    # GNU Radio's adder drops the last few samples of a finite stream, so spare frames follow.
    spare = [0] * chosen.k * -(-64 // chosen.n)
    whole_frames = blocks.head(gr.sizeof_float, len(payload) // chosen.k * chosen.n)
    graph.connect(
        blocks.vector_source_b(payload.tolist() + spare),
        encoder,
        digital.chunks_to_symbols_bf([-1, 1]),
        channel,
        whole_frames,
        to_llrs,
        decoder,
        after,
    )
    graph.connect(noise, (channel, 1))
    graph.connect(whole_frames, digital.binary_slicer_fb(), before)
    if options["algorithm"] == "genie":
        graph.connect(encoder, (decoder, 1))
    start = time.perf_counter()
    run_flowgraph(graph)
    seconds = time.perf_counter() - start

    sent = chosen.encode(payload.reshape(-1, chosen.k))
    flips = _bytes_of(before)[: sent.size].reshape(sent.shape) ^ sent
    decoded = _bytes_of(after)[: len(payload)]
    errors = (decoded ^ payload).reshape(-1, chosen.k)
    ok = pmt.intern("ok")
    flagged = sum(
        pmt.eq(tag.key, ok) and pmt.is_false(tag.value)
        for tag in after.tags()
        if tag.offset < len(payload)
    )
    shown = min(len(bits), flips.size)
    print(
        f"code            {chosen.spec} ({chosen.n} bits carry {chosen.k})\n"
        f"decoder         {options['algorithm']}, list size {arguments.list_size or 'auto'}\n"
        f"kernels         {options['kernels']}\n"
        f"channel         BPSK and AWGN at Eb/N0 = {arguments.ebn0:g} dB\n"
        f"frames          {len(errors)} ({len(content)} bytes)\n"
        f"errors before   {flips.sum()} bits, in {flips.any(axis=1).sum()} frames\n"
        f"errors after    {errors.sum()} bits, in {errors.any(axis=1).sum()} frames"
        f" ({flagged} marked as not ok)\n"
        f"throughput      {len(payload) / seconds / 1e6:.1f} Mbit/s of payload, whole flowgraph\n\n"
        f"same noise, no code   {_preview(bits[:shown] ^ flips.ravel()[:shown])}\n"
        f"decoded               {_preview(decoded[:len(bits)])}"
    )
    if arguments.output:
        write_whole(arguments.output, np.packbits(decoded[: len(bits)]).tobytes())
