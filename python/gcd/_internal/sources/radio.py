# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening and tuning a SoapySDR device."""
import math
import re
from typing import Optional

from .gains import set_gain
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

RateRange = tuple[float, float, float]  # lowest, highest, step


def _nearest_above(wanted: float, span: RateRange) -> float:
    lowest, highest, step = span
    wanted = lowest + math.ceil((wanted - lowest) / step) * step if step else wanted
    return min(max(wanted, lowest), highest)


def device_rate(ranges: list[RateRange], rate: float) -> float:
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


def _rate_nearest_above(ranges: list[RateRange], rate: float) -> float:
    """Or else the highest."""
    offered = [_nearest_above(rate, span) for span in ranges] or [rate]
    return min((each for each in offered if each >= rate), default=max(offered))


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
        for name, value in (("frequency", frequency), ("rate", rate)):
            if not 0 < value < math.inf:
                raise ValueError(f"the {name} is {value:g} Hz but must be above 0")
        self.name, self.speed = f"device {device!r}", speed_of(ppm)
        arguments = device if "=" in device.partition(",")[0] else f"driver={device}"
        try:
            self.device = getattr(soapy, kind)(arguments, "fc32", 1, "", "", [""], [""])
            self.rate = self._set_rate(rate, fills_band)
            room = min(TUNING_OFFSET * rate, 0.45 * self.rate - PASSBAND * rate)
            self.center = self._tune(frequency, 0 if fills_band else room)
            self.offset = frequency / self.speed - self.center  # the signal's, in Hz
            if antenna:
                self.device.set_antenna(0, antenna)
            self.gain = set_gain(self.device, gain)
        except (RuntimeError, ValueError) as error:
            reason = _missing_module(arguments) if str(error).endswith("no match") else error
            raise ValueError(f"{self.name}: {reason}") from None

    def _set_rate(self, rate: float, fills_band: bool) -> float:
        ranges = [
            (each.minimum(), each.maximum(), each.step())
            for each in self.device.get_sample_rate_range(0)
        ]
        chosen = (_rate_nearest_above if fills_band else device_rate)(ranges, rate)
        self.device.set_sample_rate(0, chosen)
        return float(self.device.get_sample_rate(0) or chosen)

    def _tune(self, frequency: float, offset: float) -> float:
        tunable = [(each.minimum(), each.maximum()) for each in self.device.get_frequency_range(0)]
        for center in ((frequency - offset) / self.speed, (frequency + offset) / self.speed):
            if not tunable or any(low <= center <= high for low, high in tunable):
                self.device.set_frequency(0, center)
                return center
        spans = ", ".join(f"{low:g} to {high:g}" for low, high in tunable)
        raise ValueError(f"the frequency is {frequency:g} Hz but must be from {spans}")
