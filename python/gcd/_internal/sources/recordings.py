# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening a recording. What the user gives overrules its header, and that overrules its name."""
import warnings
from pathlib import Path
from typing import NamedTuple, Optional

from ... import InputWarning
from . import names, raw, sigmf, wav
from .byte_input import ByteInput
from .layout import Layout
from .readers import BYTES_KEPT, RawReader, Reader, SoundReader

# How libsndfile's other containers begin. It must not see raw samples, which may pass for MP3.
SOUND_MARKS = (b"fLaC", b"OggS", b"FORM", b"caff", b"riff", b".snd", b"ID3")


class Recording(NamedTuple):
    name: str
    kind: str  # for people, such as "FLAC" or "cu8"
    reader: Reader
    rate: float
    center: Optional[float]
    channels: int
    is_live: bool
    is_raw: bool  # its rate and format may be wrong, as no header of its own has them


class _Container(NamedTuple):
    kind: str
    reader: Reader
    layout: Layout


def _wav(file: ByteInput) -> _Container:
    layout, states_whole_size = wav.read(file)
    if states_whole_size:
        return _Container("WAV", SoundReader(file, layout.end), layout)
    if not layout.format or not layout.channels:
        fault = "is on a pipe" if file.size is None else "states a wrong size"
        raise ValueError(f"{file.name} is a compressed WAV that {fault}; convert it with sox")
    return _Container("WAV", RawReader(file, layout), layout)


def _container(file: ByteInput) -> Optional[_Container]:
    """None if the file has no header."""
    mark = file.peek(0, 4)
    if mark in wav.MARKS:
        return _wav(file)
    if not mark.startswith(SOUND_MARKS) and not file.name.lower().endswith(".mp3'"):
        return None
    if file.size is None:
        raise ValueError(f"{file.name} is a pipe, which must carry WAV or raw samples")
    reader = SoundReader(file)
    return _Container(reader.kind, reader, reader.layout)


def _recording(file: ByteInput, found: _Container, is_raw: bool = False) -> Recording:
    kind, reader, layout = found
    if not layout.rate:
        raise ValueError(f"{file.name} does not tell its sample rate; give --rate")
    if layout.channels not in (1, 2):
        raise ValueError(f"{file.name} has {layout.channels} channels but must have 1 or 2")
    if file.size is not None and (layout.end or file.size) <= (layout.start or 0):
        raise ValueError(f"{file.name} holds no samples")
    is_live = file.size is None
    return Recording(
        file.name, kind, reader, layout.rate, layout.center, layout.channels, is_live, is_raw
    )


def open_audio(path: Path, rate: Optional[float] = None) -> Recording:
    """Without a header, it is of 16 bits and one channel, as rtl_fm writes it."""
    file = ByteInput(path)
    found = _container(file)
    if found:
        return _recording(file, found._replace(layout=Layout(rate=rate).over(found.layout)))
    if not rate:
        raise ValueError(
            f"{file.name} is not a WAV, FLAC or Ogg file; if it is raw 16-bit audio, give --rate"
        )
    layout = Layout("cs16", rate, channels=1)
    return _recording(file, _Container("raw 16-bit", RawReader(file, layout), layout), is_raw=True)


def _format_by_content(file: ByteInput, named: Optional[str]) -> Optional[str]:
    """GNU Radio and gr_gcd tx write floats under any name."""
    if file.size is None or not raw.are_floats(file.peek(0, BYTES_KEPT)):
        return named
    if named not in (None, "cf32"):
        warnings.warn(f"{file.name} is named as {named}, but holds cf32", InputWarning)
    return "cf32"


def open_samples(path: Path, given: Layout, usual: Layout = Layout()) -> Recording:
    """I and Q are its two channels. What nothing else tells is taken from `usual`."""
    data_path, stated = sigmf.read(path) or (path, Layout())
    file, named = ByteInput(data_path), names.read(path)
    found = None if stated.format else _container(file)
    if found and given.format:
        raise ValueError(f"--format does not go with {file.name}, whose header gives the format")
    if found and found.layout.channels == 1:
        raise ValueError(f"{file.name} has one channel, so it is audio and not I and Q")
    if found:
        layout = given.over(found.layout).over(named).over(usual)
        return _recording(file, found._replace(layout=layout))
    layout = given.over(stated)
    named = named._replace(format=layout.format or _format_by_content(file, named.format))
    layout = layout.over(named).over(usual)._replace(channels=2)
    if not layout.format:
        raise ValueError(f"{file.name} does not name its format; give --format, such as cu8")
    found = _Container(layout.format, RawReader(file, layout), layout)
    return _recording(file, found, is_raw=not layout.is_big_endian)
