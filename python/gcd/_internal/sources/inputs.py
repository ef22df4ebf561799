# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording or a radio as the head of a flowgraph."""
from typing import Any, NamedTuple, Optional, Union

from gnuradio import gr

from ..text import in_units
from . import raw
from .blocks import BUFFER_ITEMS, Failure, Watch, gate, reader_source
from .radio import Radio
from .raw import Floats
from .readers import ArrayReader, RawReader
from .recordings import Recording

OVERLOAD = 0.05  # the share of clipped values from which frames suffer


class Samples(NamedTuple):
    block: Any  # its first output is complex
    rate: float
    center: Optional[float]  # in Hz, if known
    speed: float = 1.0  # of the radio's crystal: the true rate and center over those above

    def offset_of(self, frequency: Optional[float]) -> float:
        """From the center, in Hz by the radio's own clock. None stands for the center."""
        if not frequency:
            if self.speed != 1:
                raise ValueError("--ppm needs the signal's --frequency, such as 144.8M")
            return 0.0
        return frequency / self.speed - (self.center or frequency)


class Audio(NamedTuple):
    block: Any  # with a float output for each channel
    rate: float
    channels: int


Signal = Union[Samples, Audio]


class Input(NamedTuple):
    signal: Signal
    watch: Watch
    description: str  # of all that was found or assumed
    recording: Optional[Recording] = None

    def is_live(self) -> bool:
        return self.recording is None or self.recording.is_live

    def progress(self) -> Optional[float]:
        return self.recording.reader.progress() if self.recording else None

    def misreading(self) -> Optional[str]:
        """Why no receiver could work, if the bytes alone show it."""
        if self.recording and self.recording.is_raw:
            reader = self.recording.reader
            assert isinstance(reader, RawReader)
            form = raw.likelier_format(reader.opening, reader.format)
            if form and self.watch.is_complex:
                return f"the samples look like {form}, not {reader.format}; give --format {form}"
            if form:
                found = "32-bit floats" if form == "cf32" else "8-bit values"
                return f"the audio looks like {found}, not 16-bit; convert it to WAV with sox"
        if self.watch.meter.is_silent():
            return "the input is silent; check the gain, the antenna and any squelch"
        return None

    def overload(self) -> Optional[str]:
        share = self.watch.meter.total.clipped_share()
        return f"{share:.0%} of the input is clipped; lower the gain" if share > OVERLOAD else None


def _band(rate: float, center: Optional[float]) -> str:
    where = f"centered on {in_units(center, 'Hz')}" if center else "taken as centered on the signal"
    return f"{in_units(rate, 'S/s')}, {where}"


def from_recording(recording: Recording, watch: Watch, speed: float = 1.0) -> Input:
    name, kind, reader, rate, center, channels, *_ = recording
    block = reader_source(reader, name, channels, watch)
    if watch.is_complex:
        samples = Samples(block, rate, center, speed)
        return Input(samples, watch, f"{name} as {kind}, {_band(rate, center)}", recording)
    form = f"{kind} audio, {in_units(rate, 'S/s')}, {'mono' if channels == 1 else 'two channels'}"
    return Input(Audio(block, rate, channels), watch, f"{name} as {form}", recording)


def from_block(
    graph: gr.top_block, samples: Samples, name: str, watch: Watch, failure: Failure = lambda: None
) -> Input:
    # The gate sleeps while it waits, and what arrives meanwhile must have room.
    samples.block.set_min_output_buffer(0, 4 * BUFFER_ITEMS)
    passed = gate(failure, watch)
    graph.connect(samples.block, passed)
    description = f"{name} at {_band(samples.rate, samples.center)}"
    return Input(samples._replace(block=passed), watch, description)


def from_radio(graph: gr.top_block, radio: Radio, watch: Watch) -> Input:
    samples = Samples(radio.block, radio.rate, radio.center, radio.speed)
    found = from_block(graph, samples, radio.name, watch, radio.failure)
    return found._replace(description=f"{found.description}, gain {radio.gain}")


def from_array(rows: Floats, like: Signal) -> Signal:
    """A signal of the same kind, rate and center, which holds these `rows`."""
    watch = Watch(isinstance(like, Samples))
    return like._replace(block=reader_source(ArrayReader(rows), "it", rows.shape[1], watch))
