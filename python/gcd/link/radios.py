# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR devices at any sample rate, tuned so that their DC spike lies beside the signal."""
import math
from fractions import Fraction
from typing import Any, Optional

from gnuradio import blocks, filter, gr

from .._native import radio_drain
from .crystal import speed_of

# As shares of the link's rate. The signal is 0.34 wide, and may be 0.125 off.
PASSBAND = 0.3
TUNING_OFFSET = 0.4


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


def _resampler(rate_in: float, rate_out: float, link_rate: float) -> Any:
    # What is left of the ratio is a clock error of at most 30 ppm, which the link takes.
    exact = Fraction(rate_out / rate_in)
    ratios = (exact.limit_denominator(1 << bits) for bits in range(40))
    ratio = next(each for each in ratios if abs(each / exact - 1) < 3e-5)
    gain = ratio.numerator
    taps = filter.firdes.low_pass(
        gain, gain * rate_in, 0.5 * link_rate, (0.5 - PASSBAND) * link_rate
    )
    return filter.rational_resampler_ccf(ratio.numerator, ratio.denominator, taps)


class _radio(gr.hier_block2):
    """`device_rate` and `tuning_offset` say how the device itself was set, in Hz.

    `ppm` is its crystal's error, positive if that runs fast. Few drivers can correct it, so
    it is taken out here.
    """

    _kind = "source"  # or "sink", as gr-soapy names them

    def __init__(
        self,
        device: str,
        frequency: Optional[float],
        rate: float = 1e6,
        gain: Optional[float] = None,
        antenna: Optional[str] = None,
        ppm: float = 0,
    ) -> None:
        from gnuradio import soapy

        if not device.strip() or frequency is None:
            raise ValueError(
                "a radio needs an explicit --device, such as driver=hackrf, and --frequency"
            )
        for name, value in (("frequency", frequency), ("rate", rate)):
            if not 0 < value < math.inf:
                raise ValueError(f"the {name} is {value:g} Hz but must be above 0")
        self._speed = speed_of(ppm)
        stream, nothing = gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(
            f"radio_{self._kind}",
            *((stream, nothing) if self._kind == "sink" else (nothing, stream)),
        )
        try:
            name = device if "=" in device else f"driver={device}"
            self.device = getattr(soapy, self._kind)(name, "fc32", 1, "", "", [""], [""])
            self._tune(frequency, rate)
            if antenna:
                self.device.set_antenna(0, antenna)
            self._set_gain(gain)
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"device {device!r}: {error}") from None
        self.connect(*self._chain(rate))

    def _chain(self, rate: float) -> list[Any]:
        """The blocks in order, this one and the device included."""
        return [self.device, self]

    def _tune(self, frequency: float, rate: float) -> None:
        ranges = self.device.get_sample_rate_range(0)
        chosen = self._choose_rate(
            [(each.minimum(), each.maximum(), each.step()) for each in ranges], rate
        )
        self.device.set_sample_rate(0, chosen)
        self.device_rate: float = self.device.get_sample_rate(0) or chosen
        self._true_rate = self.device_rate * self._speed
        self.tuning_offset = self._choose_offset(rate)
        tunable = [(each.minimum(), each.maximum()) for each in self.device.get_frequency_range(0)]
        for offset in (self.tuning_offset, -self.tuning_offset):
            asked = (frequency - offset) / self._speed
            if not tunable or any(low <= asked <= high for low, high in tunable):
                self.tuning_offset = offset
                self.device.set_frequency(0, asked)
                return
        spans = ", ".join(f"{low:g} to {high:g}" for low, high in tunable)
        raise ValueError(f"the frequency is {frequency:g} Hz but must be from {spans}")

    def _choose_rate(self, ranges: list[RateRange], rate: float) -> float:
        return device_rate(ranges, rate)

    def _choose_offset(self, rate: float) -> float:
        return min(TUNING_OFFSET * rate, 0.45 * self.device_rate - PASSBAND * rate)

    def _set_gain(self, gain: Optional[float]) -> None:
        """Many drivers start at no gain at all, so the default is the middle of the range."""
        limits = self.device.get_gain_range(0)
        lowest, highest = limits.minimum(), limits.maximum()
        if gain is not None and not lowest <= gain <= highest:  # gr-soapy would only log it
            raise ValueError(f"the gain is {gain:g} dB but must be from {lowest:g} to {highest:g}")
        self.gain = float(round((lowest + highest) / 2)) if gain is None else gain
        if lowest < highest:
            self.device.set_gain(0, self.gain)

    def _shift(self, sign: int) -> Any:
        return blocks.rotator_cc(sign * 2 * math.pi * self.tuning_offset / self._true_rate)


class radio_sink(_radio):
    """Radiates samples of `rate` at `frequency`, and ends only once the last is on the air."""

    _kind = "sink"

    def _chain(self, rate: float) -> list[Any]:
        resampler = _resampler(rate, self._true_rate, rate)
        return [self, radio_drain(rate), resampler, self._shift(1), self.device]


class radio_source(_radio):
    """Samples of `rate` around `frequency`."""

    def _chain(self, rate: float) -> list[Any]:
        return [self.device, self._shift(-1), _resampler(self._true_rate, rate, rate), self]


class whole_band_source(_radio):
    """Samples as the device gives them, at its rate nearest above `rate`, or else its highest."""

    def _choose_rate(self, ranges: list[RateRange], rate: float) -> float:
        offered = [_nearest_above(rate, span) for span in ranges] or [rate]
        return min((each for each in offered if each >= rate), default=max(offered))

    def _choose_offset(self, rate: float) -> float:
        return 0.0
