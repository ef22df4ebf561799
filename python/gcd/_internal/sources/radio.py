# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening and tuning a SoapySDR device."""
import math
import re
from contextlib import contextmanager, suppress
from typing import Any, Callable, Iterable, Iterator, Optional

from gnuradio import gr

from ..._native import driver_guard
from .gains import check_gain, set_gain
from .tuning import PASSBAND, speed_of

TUNING_OFFSET = 0.4  # as a share of the signal's rate
PATIENCE = 5  # seconds without a sample, after which a radio is taken to be gone
# The drivers that Debian 12 and 13 have, each with the end of its package's name.
DEBIAN_MODULES = {
    **{name: name for name in "airspy audio bladerf hackrf osmosdr redpitaya".split()},
    **{name: name for name in "remote rfspace rtlsdr uhd xtrx".split()},
    "lime": "lms7",
    "miri": "mirisdr",
}

Span = tuple[float, float, float]  # lowest, highest, step


def _spans(ranges: Iterable[Any]) -> list[Span]:
    return [(each.minimum(), each.maximum(), each.step()) for each in ranges]


def _nearest_above(wanted: float, span: Span) -> float:
    lowest, highest, step = span
    wanted = lowest + math.ceil((wanted - lowest) / step) * step if step else wanted
    return min(max(wanted, lowest), highest)


def device_rate(ranges: list[Span], rate: float) -> float:
    """The least rate with room for the tuning offset.

    A whole multiple of `rate` is preferred; failing the room, the highest rate is taken.
    """
    offered = [
        _nearest_above(wanted, span)
        for span in ranges
        for wanted in (2 * rate, math.ceil(span[0] / rate) * rate)
    ]
    roomy = [each for each in offered if each >= 2 * rate]
    if roomy:
        return min(roomy, key=lambda each: each * (1 if (each / rate).is_integer() else 1.6))
    if max(offered, default=2 * rate) < rate:
        raise ValueError(f"the rate is {rate:g} but the device goes up to {max(offered):g}")
    return max(offered, default=2 * rate)


def _least_from(ranges: list[Span], wanted: float) -> float:
    """Or else the highest."""
    offered = [_nearest_above(wanted, span) for span in ranges] or [wanted]
    return min((each for each in offered if each >= wanted), default=max(offered))


def filter_width(ranges: list[Span], needed: float, rate: float) -> float:
    """The widest that lets no aliases in at this `rate`, unless that is less than is `needed`."""
    below = [
        min(lowest + (rate - lowest) // step * step if step else rate, highest)
        for lowest, highest, step in ranges
        if lowest <= rate
    ]
    return max([*below, _least_from(ranges, needed)])


def _check_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise ValueError(f"the {name} is {value:g} Hz but must be above 0")


def _change(apply: Callable[[Any], object], old: Any, new: Any) -> None:
    """A driver that refuses may have gone half of the way, so it is then given the old value."""
    try:
        if new != old:
            apply(new)
    except (RuntimeError, ValueError):
        with suppress(RuntimeError, ValueError):
            apply(old)
        raise


def _missing_module(arguments: str) -> str:
    found = re.search(r"\bdriver\s*=\s*(\w+)", arguments)
    if not found:
        return "no radio matches; name its driver, as in driver=rtlsdr"
    module = DEBIAN_MODULES.get(found[1].lower())
    return f"SoapySDR has no driver named {found[1]}; check the name, or install its module. " + (
        f"Debian calls it soapysdr-module-{module}" if module else "Debian has none of that name"
    )


class Radio:
    """A device that is set for a signal of `rate` samples a second at `frequency`.

    It runs at a rate that it has, and is tuned so that its DC spike lies beside the signal.
    For a signal that `fills_band`, it is tuned to the signal itself. `kind` is "source" or "sink".

    `ppm` is its crystal's error. Few drivers can correct that, so it is left to our own blocks.
    The attributes `rate`, `center` and `offset` are by the crystal's own clock.

    `device` is gr-soapy's block, which only takes settings. `block` is the one to connect.
    """

    def __init__(
        self,
        kind: str,
        device: str,
        frequency: Optional[float],
        rate: float,
        gain: Optional[float] = None,
        antenna: Optional[str] = None,
        ppm: float = 0,
        fills_band: bool = False,
    ) -> None:
        try:
            from gnuradio import soapy
        except ImportError:
            raise ValueError(
                "a radio needs gr-soapy, which this GNU Radio lacks; "
                "conda-forge calls it gnuradio-soapy"
            ) from None

        if not device.strip() or frequency is None:
            raise ValueError(
                "a radio needs an explicit --device, such as driver=hackrf, and --frequency"
            )
        _check_positive("frequency", frequency)
        _check_positive("rate", rate)
        self.name, self.speed = f"device {device!r}", speed_of(ppm)
        self._arguments = device if "=" in device.partition(",")[0] else f"driver={device}"
        with self._naming_refusals():
            self.device = getattr(soapy, kind)(self._arguments, "fc32", 1, "", "", [""], [""])
            self.block = driver_guard(self.device, self.name, PATIENCE)
            self.rate = self._set_rate(rate, fills_band)
            room = min(TUNING_OFFSET * rate, 0.45 * self.rate - PASSBAND * rate)
            self._room = 0 if fills_band else room
            self.frequency, self.center = frequency, self._center_for(frequency, self.speed)
            self.device.set_frequency(0, self.center)
            self._set_filter(min(rate, self.rate) if fills_band else 2 * (room + PASSBAND * rate))
            self._own_antenna = self._antenna = self.device.get_antenna(0)
            if antenna:
                self.device.set_antenna(0, antenna)
                self._antenna = antenna
            self.gain = set_gain(self.device, gain)

    @property
    def offset(self) -> float:
        """The signal's, from the center, in Hz."""
        return self.frequency / self.speed - self.center

    def failure(self) -> Optional[str]:
        """Why its stream has ended or stalled, if it has."""
        return self.block.failure() or None

    def tune(self, frequency: float, speed: float) -> None:
        with self._naming_refusals():
            _check_positive("frequency", frequency)
            center = self._center_for(frequency, speed)
            _change(lambda value: self.device.set_frequency(0, value), self.center, center)
        self.frequency, self.speed, self.center = frequency, speed, center

    def set_gain(self, gain: Optional[float]) -> None:
        def apply(value: Optional[float]) -> None:
            self.gain = set_gain(self.device, value, self.gain)

        with self._naming_refusals():
            check_gain(self.device, gain)
            _change(apply, self.gain.decibels, gain)

    def set_antenna(self, antenna: Optional[str]) -> None:
        chosen = antenna or self._own_antenna
        with self._naming_refusals():
            _change(lambda value: self.device.set_antenna(0, value), self._antenna, chosen)
        self._antenna = chosen

    @contextmanager
    def _naming_refusals(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError) as error:
            reason = _missing_module(self._arguments) if str(error).endswith("no match") else error
            raise ValueError(f"{self.name}: {reason}") from None

    def _set_rate(self, rate: float, fills_band: bool) -> float:
        ranges = _spans(self.device.get_sample_rate_range(0))
        chosen = (_least_from if fills_band else device_rate)(ranges, rate)
        self.device.set_sample_rate(0, chosen)
        return float(self.device.get_sample_rate(0) or chosen)

    def _set_filter(self, needed: float) -> None:
        """Some drivers leave the analog filter as it was, however narrow or wide."""
        ranges = _spans(self.device.get_bandwidth_range(0))
        if ranges and not needed <= self.device.get_bandwidth(0) <= self.rate:
            try:
                self.device.set_bandwidth(0, filter_width(ranges, needed, self.rate))
            except (RuntimeError, ValueError) as error:  # the radio may well do without
                gr.logger("radio").warn(f"{self.name} keeps its analog filter as it is: {error}")

    def _center_for(self, frequency: float, speed: float) -> float:
        tunable = _spans(self.device.get_frequency_range(0))
        for center in ((frequency - self._room) / speed, (frequency + self._room) / speed):
            if not tunable or any(low <= center <= high for low, high, _ in tunable):
                return center
        spans = ", ".join(f"{low:g} to {high:g}" for low, high, _ in tunable)
        raise ValueError(f"the frequency is {frequency:g} Hz but must be from {spans}")
