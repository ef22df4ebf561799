# SPDX-License-Identifier: GPL-3.0-or-later
"""Why nothing is heard. A setting is advised only if it gives frames from an excerpt."""
from typing import Callable, Iterator, NamedTuple

import numpy as np
from gnuradio import gr

from .._internal.sources import Audio, Input, Samples, Signal, from_array
from .._internal.sources.excerpt import Peak
from .._internal.sources.raw import Floats
from .._internal.text import in_units
from .protocols import Protocol, Settings

AUDIO_RATES = (48000, 24000, 22050, 44100, 96000, 32000, 16000, 12000, 11025, 8000)
RADIO_RATES = (2.4e6, 2.048e6, 2e6, 1.024e6, 1e6, 960e3, 288e3, 250e3, 240e3, 192e3, 96e3, 48e3)
MOST_RATE_RATIO = 4.4  # at a far lower rate, an excerpt would be long and its trial slow
LEAST_OFFSET = 5e3  # in Hz, of a signal that counts as lying elsewhere


class Cause(NamedTuple):
    text: str
    is_fault: bool = True  # or else the channel may just be quiet


class _Trial(NamedTuple):
    advice: str  # if it gives frames
    rows: Floats
    signal: Signal
    settings: Settings


def _gives_frames(protocol: Protocol, trial: _Trial) -> bool:
    graph = gr.top_block()
    try:
        receivers = protocol.build(graph, from_array(trial.rows, trial.signal), trial.settings)
    except ValueError:  # the settings do not suit this rate
        return False
    graph.run()
    return any(each.block.status().frames for each in receivers)


def _place(peak: Peak, samples: Samples) -> str:
    offset = round(round(peak.offset), -3)  # as an integer, which has no -0
    place = f"{offset / 1e3:+g} kHz from the center"
    if not samples.center:
        return place
    return f"{place}, at {in_units(round((samples.center + offset) * samples.speed, -3), 'Hz')}"


def _lies_elsewhere(peak: Peak, signal: Samples, settings: Settings) -> bool:
    distance = abs(peak.offset - signal.offset_of(settings.frequency))
    return peak.stands_out() and distance > LEAST_OFFSET


def _trials(
    heard: Input, protocol: Protocol, settings: Settings, rows: Floats, peak: Peak
) -> Iterator[_Trial]:
    signal = heard.signal
    if isinstance(signal, Samples):
        advice = "I and Q are swapped; give --swap-iq, or leave it out"
        yield _Trial(advice, rows[:, ::-1], signal, settings)
    for baud in protocol.usual_bauds:
        if baud != (settings.baud or protocol.usual_bauds[0]):
            advice = f"there are frames at {baud} baud; give --baud {baud}"
            yield _Trial(advice, rows, signal, settings._replace(baud=baud))
    if isinstance(signal, Samples) and _lies_elsewhere(peak, signal, settings):
        turns = np.arange(len(rows)) * (-peak.offset / signal.rate) % 1
        centered = rows.view(np.complex64) * np.exp(2j * np.pi * turns.astype(np.float32))[:, None]
        yield _Trial(
            f"there are frames {_place(peak, signal)}; check --frequency and --center",
            centered.view(np.float32),
            signal._replace(center=None, speed=1.0),
            settings._replace(frequency=protocol.frequency),
        )
    if heard.recording and heard.recording.is_raw:
        for rate in AUDIO_RATES if isinstance(signal, Audio) else RADIO_RATES:
            if rate != signal.rate and rate * MOST_RATE_RATIO > signal.rate:
                advice = f"there are frames at {in_units(rate, 'S/s')}; give --rate {rate:.0f}"
                yield _Trial(advice, rows, signal._replace(rate=rate), settings)


def likely_cause(
    heard: Input, protocol: Protocol, settings: Settings, is_out_of_time: Callable[[], bool]
) -> Cause:
    """Of an input whose watch keeps an excerpt."""
    if misreading := heard.misreading():
        return Cause(misreading)
    assert heard.watch.excerpt
    rows, peak = heard.watch.excerpt.take()
    for trial in _trials(heard, protocol, settings, rows, peak):
        if is_out_of_time():
            break
        if _gives_frames(protocol, trial):
            return Cause(trial.advice)
    if overload := heard.overload():
        return Cause(overload)
    if not peak.stands_out():
        return Cause("no signal stands out from the noise", is_fault=False)
    where = f" {_place(peak, heard.signal)}" if isinstance(heard.signal, Samples) else ""
    return Cause(f"the strongest signal{where} is too weak, or of another kind", is_fault=False)
