# SPDX-License-Identifier: GPL-3.0-or-later
"""One gain in dB, shared among a radio's stages.

Drivers share it badly: a HackRF's switches its RF amplifier on from half of its range, an
Airspy's leaves the last stage at 0, and an RTL-SDR's gives an E4000 tuner's share to later stages.
An SDRplay's stages are reductions, so that its driver's gain runs backwards.
"""
from typing import Any, NamedTuple, Optional

AMPLIFIER = "AMP"  # a HackRF's. It is on or off, and strong signals destroy it
REDUCTION = "GR"  # ends the names of an SDRplay's stages, IFGR and RFGR
HACKRF_LNA_STEP = 8  # its library rounds down to this


class Gain(NamedTuple):
    decibels: float
    has_amplifier_on: Optional[bool] = None  # None without an amplifier

    def __str__(self) -> str:
        amplifier = {None: "", False: " (RF amplifier off)", True: " (RF amplifier on)"}
        return f"{self.decibels:g} dB{amplifier[self.has_amplifier_on]}"


def _span(device: Any, *stage: str) -> tuple[float, float]:
    limits = device.get_gain_range(0, *stage)
    return limits.minimum(), limits.maximum()


def _own_stages(names: list[str]) -> list[str]:
    """Those that are set here, from the antenna on. With none, the driver is trusted."""
    if "TUNER" in names:
        return ["TUNER"]
    return [name for name in names if name != AMPLIFIER] if "VGA" in names else []


def _share(device: Any, stages: list[str], gain: float, lna_step: int) -> None:
    """In proportion to their ranges. The last takes what rounding has left."""
    highest = [_span(device, name)[1] for name in stages]
    for at, name in enumerate(stages[:-1]):
        step = lna_step if name == "LNA" else 1
        part = round(gain * highest[at] / sum(highest[at:]) / step) * step
        part += step if gain - part > sum(highest[at + 1 :]) else 0
        part -= step if part > gain else 0
        device.set_gain(0, name, float(part))
        gain -= part
    device.set_gain(0, stages[-1], gain)


def check_gain(device: Any, asked: Optional[float]) -> None:
    """gr-soapy would only log one that is out of range."""
    lowest, highest = _span(device)
    if asked is not None and not lowest <= asked <= highest:
        raise ValueError(f"the gain is {asked:g} dB but must be from {lowest:g} to {highest:g}")


def set_gain(device: Any, asked: Optional[float], before: Optional[Gain] = None) -> Gain:
    """Many drivers start at no gain at all, so the default is the middle of the range.

    The amplifier goes on only for a gain that cannot be had without it.
    """
    check_gain(device, asked)
    lowest, highest = _span(device)
    if device.has_gain_mode(0):
        device.set_gain_mode(0, False)  # or the AGC would overrule the gain
    names = device.list_gains(0)
    stages = _own_stages(names)
    spans = [_span(device, name) for name in stages] or [(lowest, highest)]
    least, most = map(sum, zip(*spans))
    gain = float(round((least + most) / 2)) if asked is None else asked
    if stages and AMPLIFIER in names:
        boost = _span(device, AMPLIFIER)[1] if gain > most else 0.0
        # Until a stream runs, the driver switches it only for a gain that names no stage.
        # That upsets the other stages for a moment, and so is done only where it must be.
        if boost or before is None or before.has_amplifier_on:
            device.set_gain(0, most if boost else lowest)
        _share(device, stages, gain - boost, HACKRF_LNA_STEP)
        return Gain(gain, boost > 0)
    if stages and least <= gain <= most:
        _share(device, stages, gain, 1)
    elif lowest < highest:
        is_backwards = bool(names) and all(name.endswith(REDUCTION) for name in names)
        device.set_gain(0, lowest + highest - gain if is_backwards else gain)
    return Gain(gain)
