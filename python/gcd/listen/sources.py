# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings and radios as blocks of a flowgraph."""
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple, Optional

from gnuradio import blocks, gr

from ..link.crystal import speed_of
from ..link.radios import radio_source, whole_band_source
from . import sigmf

PART_BYTES = {"cu8": 1, "cs8": 1, "cs16": 2, "cf32": 4}
EXTENSIONS = {**{name: name for name in PART_BYTES}, "cfile": "cf32", "fc32": "cf32"}
WAV_MARKS = (b"RIFF", b"RIFX", b"RF64")
FM_DEVICE_RATE = 240e3


class Samples(NamedTuple):
    block: Any  # its first output is complex
    rate: float
    center: Optional[float]  # in Hz, if known
    speed: float = 1.0  # of the radio's crystal: the true rate and center over those above


class Audio(NamedTuple):
    block: Any  # with a float output for each channel
    rate: float
    channels: int


def is_stream(path: Path) -> bool:
    return str(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir())


def _opening_of(path: Path) -> bytes:
    if is_stream(path):
        return b""
    with open(path, "rb") as file:
        return file.read(4)


def wav_audio(path: Path) -> Audio:
    if is_stream(path):
        raise ValueError(f"{str(path)!r} is a pipe or a device, but a WAV must be a file")
    if _opening_of(path) not in WAV_MARKS:
        raise ValueError(f"{str(path)!r} is not a WAV file")
    log = gr.logging()
    usual_level = log.default_level()
    log.set_default_level(gr.log_levels.critical)  # or the failure would be told twice
    try:
        source = blocks.wavfile_source(str(path), False)
    except RuntimeError:
        raise ValueError(f"{str(path)!r} is damaged, or in an encoding that is not read") from None
    finally:
        log.set_default_level(usual_level)
    if source.channels() > 2:
        raise ValueError(f"{str(path)!r} has {source.channels()} channels but must have 1 or 2")
    return Audio(source, source.sample_rate(), source.channels())


def _wav_samples(graph: gr.top_block, path: Path, center: Optional[float]) -> Samples:
    audio, joined = wav_audio(path), blocks.float_to_complex()
    if audio.channels != 2:
        raise ValueError(f"{str(path)!r} has one channel, so it is audio: use --wav-file")
    for channel in range(2):
        graph.connect((audio.block, channel), (joined, channel))
    return Samples(joined, audio.rate, center)


def _parts_of(file: sigmf.IqFile, size: int) -> Any:
    """A source of I and Q in turn."""
    if is_stream(file.path):
        is_standard = str(file.path) == "-"
        descriptor = os.dup(sys.stdin.fileno()) if is_standard else os.open(file.path, os.O_RDONLY)
        return blocks.file_descriptor_source(size, descriptor, False)
    end = min(file.path.stat().st_size, sys.maxsize if file.end is None else file.end)
    count = (end - file.start) // (2 * size) * 2
    if count <= 0:
        raise ValueError(f"{str(file.path)!r} holds no samples")
    if file.start % size:
        raise ValueError(f"the samples of {str(file.path)!r} must start at a multiple of {size}")
    return blocks.file_source(size, str(file.path), False, file.start // size, count)


def _to_complex(form: str) -> list[Any]:
    if form == "cf32":
        return [blocks.stream_to_vector(gr.sizeof_float, 2)]
    if form == "cs16":
        return [blocks.interleaved_short_to_complex(False, False, 32768)]
    signed = blocks.interleaved_char_to_complex(False, 128)
    if form == "cs8":
        return [signed]
    return [blocks.add_const_bb(128), signed, blocks.add_const_cc((0.5 + 0.5j) / 128)]


def iq_samples(
    graph: gr.top_block,
    path: Path,
    form: Optional[str],
    rate: Optional[float],
    center: Optional[float],
) -> Samples:
    """What is given here overrules what the file says of itself."""
    file = sigmf.read(path) or sigmf.IqFile(path, EXTENSIONS.get(path.suffix[1:].lower()))
    if _opening_of(file.path) in WAV_MARKS and file.end is None:
        found = _wav_samples(graph, path, center)
        return found._replace(rate=rate or found.rate)
    form, rate = form or file.format, rate or file.rate
    if not form:
        raise ValueError(f"{str(path)!r} does not name its format; give --format, such as cu8")
    if not rate:
        raise ValueError(f"{str(path)!r} does not tell its sample rate; give --rate")
    size = PART_BYTES[form]
    swaps = [blocks.endian_swap(size)] if file.is_big_endian else []
    chain = [_parts_of(file, size), *swaps, *_to_complex(form)]
    graph.connect(*chain)
    return Samples(chain[-1], rate, center or file.center)


def device_samples(
    device: str,
    frequency: float,
    wide_rate: Optional[float],
    gain: Optional[float],
    antenna: Optional[str],
    ppm: float,
) -> Samples:
    """Without a `wide_rate`, a band for FM channels that is free of the tuner's DC spike."""
    if wide_rate is None:
        narrow = radio_source(device, frequency, FM_DEVICE_RATE, gain, antenna, ppm)
        return Samples(narrow, FM_DEVICE_RATE, frequency)
    wide = whole_band_source(device, frequency, wide_rate, gain, antenna, ppm)
    return Samples(wide, wide.device_rate, frequency / speed_of(ppm), speed_of(ppm))
