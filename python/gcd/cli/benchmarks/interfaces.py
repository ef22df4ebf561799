# SPDX-License-Identifier: GPL-3.0-or-later
"""What each way of calling a decoder or an encoder adds, on default settings, in CPU time."""
import io
import os
import tempfile
from collections import deque
from contextlib import ExitStack, contextmanager, redirect_stderr
from functools import partial
from typing import Any, Callable, Iterator, Optional

import numpy as np
from gnuradio import fec
from numpy.typing import NDArray

from ... import code, decoder, fec_decoder, fec_encoder, linear_encoder, pdu_decoder, pdu_encoder
from ..._internal.snr import noisy_frames
from ..._internal.tables import Row
from ..._native import run_fec_decoder, run_fec_encoder
from .. import main
from .flowgraphs import PASSES, TYPICAL_CODES, pdu_trial, quiet_decoder, stream_trials
from .timing import Effort, Trial, best_in_turns, timed

# From the smallest to a long one, at an Eb/N0 where next to no frame is lost.
ASSORTED_CODES = (
    ("hamming:7,4", 9.0),
    ("golay:23,12", 8.0),
    ("bch:255,223", 7.5),
    ("nr-uci:216,80", 5.0),
    ("polar:4096,3000,crc=crc24c", 4.0),
)
MOST_LONE_FRAMES = 4096
VALUES_IN_A_LARGE_PDU = 1 << 14

# For each interface its trial, and the name of the one that it is measured against.
Contest = dict[str, tuple[Trial, Optional[str]]]


def _in_one_call(call: Callable[[Any], object], frames: NDArray[Any]) -> Trial:
    return partial(timed, partial(call, frames), len(frames))


def _one_by_one(call: Callable[[Any], object], frames: NDArray[Any]) -> Trial:
    rows = list(frames[:MOST_LONE_FRAMES])
    return partial(timed, lambda: deque(map(call, rows), maxlen=0), len(rows))


def _in_large_pdus(make_block: Callable[[], Any], frames: NDArray[Any], n: int) -> Trial:
    count = min(max(VALUES_IN_A_LARGE_PDU // n, 1), len(frames))
    packets = frames[: len(frames) // count * count].reshape(-1, count * frames.shape[1])
    trial = pdu_trial(make_block, np.tile(packets, (4, 1)))
    return lambda: trial() / count


@contextmanager
def _file_of(content: bytes) -> Iterator[str]:
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        yield file.name


def _program(words: list[str], path: str, frames: int) -> Trial:
    """gr_gcd on a file, less its time on an empty one."""

    def run(source: str) -> None:
        with redirect_stderr(io.StringIO()) as messages:
            if main([*words, "-i", source, "-o", os.devnull]) != 0:
                raise ValueError(messages.getvalue())

    with _file_of(b"") as empty:
        setting_up = min(timed(partial(run, empty), frames) for _ in range(3))
    return lambda: timed(partial(run, path), frames) - setting_up


def _as_text(table: NDArray[Any], form: str, delimiter: str = " ") -> bytes:
    np.savetxt(content := io.BytesIO(), table, form, delimiter)
    return content.getvalue()


def lone_frames(effort: Effort) -> list[Row]:
    """One frame a call from Python: microseconds"""
    rows: list[Row] = []
    for spec, ebn0 in (ASSORTED_CODES[0], *TYPICAL_CODES):
        chosen = decoder(spec)
        llrs = noisy_frames(chosen.code, effort.frames(chosen.code.n), ebn0).llrs
        trials: dict[str, Trial] = {
            "decode_bits()": _one_by_one(chosen.decode_bits, llrs),
            "decode()": _one_by_one(chosen.decode, llrs),
        }
        times = best_in_turns(trials, effort)
        rows.append({"code": spec, **times, "x": times["decode()"] / times["decode_bits()"]})
    return rows


def text(effort: Effort) -> list[Row]:
    """Soft values of golay:24,12 as text: MB/s of gr_gcd decode, and of NumPy's loadtxt alone"""
    rows: list[Row] = []
    llrs = noisy_frames(code("golay:24,12"), effort.frames(24), 7).llrs
    for name, table, form, delimiter in (
        ("as savetxt writes", llrs, "%.18e", " "),
        ("four decimals", llrs, "%.4f", " "),
        ("CSV", llrs, "%.4f", ","),
        ("one a line", llrs.ravel(), "%.4f", " "),
        ("integers", 4 * llrs, "%d", " "),
    ):
        content = _as_text(table, form, delimiter)
        with _file_of(content) as path:
            load = partial(np.loadtxt, path, delimiter=delimiter.strip() or None)
            trials: dict[str, Trial] = {
                "gr_gcd": _program(["decode", "golay:24,12"], path, len(content)),
                "loadtxt": partial(timed, load, len(content)),
            }
            rates = {key: 1 / each for key, each in best_in_turns(trials, effort).items()}
        rows.append({"text": name, **rates, "x": rates["gr_gcd"] / rates["loadtxt"]})
    return rows


def _decoder_contest(chosen: code, sent: Any, files: ExitStack) -> Contest:
    soft, hard = decoder(chosen), decoder(chosen, input="bits")
    llrs = sent.llrs[soft.decode(sent.llrs).ok]  # FECAPI's log of the others cannot be turned off
    small = np.clip(4 * llrs, -127, 127).astype(np.int8)
    bits = sent.codewords[: len(llrs) // 8 * 8]
    packed = np.packbits(bits.reshape(-1, 8 * chosen.n), axis=1)

    def stream(values: NDArray[Any], **options: Any) -> Trial:
        trial = files.enter_context(stream_trials(values))
        return trial(lambda: [quiet_decoder(chosen, **options)])

    def shell(form: str, content: bytes, frames: int, *more: str, passes: int = 32) -> Trial:
        path = files.enter_context(_file_of(content * passes))
        return _program(
            ["decode", chosen.spec, "--input-format", form, *more], path, passes * frames
        )

    eight_a_row = stream(packed, input="packed", packed=True)
    in_fecapi = files.enter_context(stream_trials(llrs[: len(llrs) // 8]))
    return {
        "library": (_in_one_call(soft.decode_bits, llrs), None),
        "library, int8": (_in_one_call(soft.decode_bits, small), None),
        "library, bits": (_in_one_call(hard.decode_bits, bits), None),
        "library, lone": (
            lambda: 1e6 * float(soft.latencies(llrs[:MOST_LONE_FRAMES]).mean()),
            None,
        ),
        "decode()": (_in_one_call(soft.decode, llrs), "library"),
        "decode(), float64": (_in_one_call(soft.decode, llrs.astype(float)), "library"),
        "decode(), bits": (_in_one_call(hard.decode, bits), "library, bits"),
        "decode(), lone": (_one_by_one(soft.decode, llrs), "library, lone"),
        "shell": (shell("float", llrs.tobytes(), len(llrs)), "library"),
        "shell, float64": (shell("float64", llrs.astype(float).tobytes(), len(llrs)), "library"),
        "shell, int8": (shell("int8", small.tobytes(), len(llrs)), "library, int8"),
        "shell, bits": (shell("bits", bits.tobytes(), len(bits)), "library, bits"),
        "shell, packed": (shell("packed", packed.tobytes(), len(bits)), "library, bits"),
        "shell, text of bits": (
            shell("text", _as_text(bits, "%d", ""), len(bits), passes=8),
            "library, bits",
        ),
        "shell, to text": (
            shell("float", llrs.tobytes(), len(llrs), "--output-format", "text", passes=8),
            "library",
        ),
        "source and sink alone": (files.enter_context(stream_trials(llrs))(list), "library"),
        "stream": (stream(llrs), "library"),
        "stream, int8": (stream(small, input="int8"), "library, int8"),
        "stream, bits": (stream(bits, input="bits"), "library, bits"),
        "stream, packed": (lambda: eight_a_row() / 8, "library, bits"),
        "stream, dropping": (stream(llrs, on_fail="drop"), "library"),
        "large PDUs": (_in_large_pdus(partial(pdu_decoder, chosen), llrs, chosen.n), "library"),
        "FECAPI object": (
            _in_one_call(partial(run_fec_decoder, fec_decoder(chosen)), llrs),
            "library, lone",
        ),
        "FECAPI block": (
            in_fecapi(lambda: [fec.decoder(fec_decoder(chosen), 4, 1)]),
            "library, lone",
        ),
    }


def _encoder_contest(chosen: code, sent: Any, files: ExitStack) -> Contest:
    bits = sent.payloads[: len(sent.payloads) // 8 * 8]
    packed = np.packbits(bits.reshape(-1, 8 * chosen.k), axis=1)
    in_stream, in_packed = (files.enter_context(stream_trials(each)) for each in (bits, packed))
    eight_a_row = in_packed(lambda: [linear_encoder(chosen, packed=True, packed_output=True)])

    def shell(form: str, content: bytes, output: str, passes: int = PASSES // 2) -> Trial:
        words = ["encode", chosen.spec, "--input-format", form, "--output-format", output]
        return _program(words, files.enter_context(_file_of(content * passes)), passes * len(bits))

    return {
        "library": (_in_one_call(chosen.encode, bits), None),
        "encode(), int64": (_in_one_call(chosen.encode, bits.astype(int)), "library"),
        "encode(), lone": (_one_by_one(chosen.encode, bits), "library"),
        "shell": (shell("bits", bits.tobytes(), "bits"), "library"),
        "shell, packed": (shell("packed", packed.tobytes(), "packed"), "library"),
        "shell, to float": (shell("bits", bits.tobytes(), "float"), "library"),
        "shell, text": (shell("text", _as_text(bits, "%d", ""), "text", 8), "library"),
        "stream": (in_stream(lambda: [linear_encoder(chosen)]), "library"),
        "stream, packed": (lambda: eight_a_row() / 8, "library"),
        "large PDUs": (_in_large_pdus(partial(pdu_encoder, chosen), bits, chosen.n), "library"),
        "FECAPI object": (
            _in_one_call(partial(run_fec_encoder, fec_encoder(chosen)), bits),
            "library",
        ),
        "FECAPI block": (in_stream(lambda: [fec.encoder(fec_encoder(chosen), 1, 1)]), "library"),
    }


def _gaps(make_contest: Callable[[code, Any, ExitStack], Contest], effort: Effort) -> list[Row]:
    rows: dict[str, dict[str, Any]] = {}
    for spec, ebn0 in ASSORTED_CODES:
        chosen = code(spec)
        with ExitStack() as files:
            contest = make_contest(
                chosen, noisy_frames(chosen, effort.frames(4 * max(chosen.n, 32)), ebn0), files
            )
            times = best_in_turns({name: each[0] for name, each in contest.items()}, effort)
        for name, (_, floor) in contest.items():
            row = rows.setdefault(name, {"interface": name, "in units of": floor or "µs"})
            row[spec.split(",crc")[0]] = times[name] / (times[floor] if floor else 1)
    return list(rows.values())


def decoders(effort: Effort) -> list[Row]:
    """Decoding through each interface. The library is decode_bits() on many frames"""
    return _gaps(_decoder_contest, effort)


def encoders(effort: Effort) -> list[Row]:
    """Encoding through each interface. The library is encode() on many frames"""
    return _gaps(_encoder_contest, effort)
