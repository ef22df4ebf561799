# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR devices as blocks that take or give the link's samples, at any rate."""
from typing import Any, Literal, Optional, Union

from gnuradio import filter, gr

from .._internal.sources import Radio, tuning
from .._native import radio_drain


class _radio(gr.hier_block2):
    """`device_rate`, `tuning_offset` and `gain` say how the device itself is set, in Hz and dB.

    `ppm` is its crystal's error, positive if that runs fast. The setters work while it runs. If
    one raises ValueError, the old value stays.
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
        radio = Radio(self._kind, device, frequency, rate, gain, antenna, ppm)
        stream, nothing = gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(
            f"radio_{self._kind}",
            *((stream, nothing) if self._kind == "sink" else (nothing, stream)),
        )
        self.device, self.device_rate = radio.device, radio.rate
        self._radio, self._first_speed = radio, radio.speed
        # The main resampler's ratio is fixed. This one only delays, until ppm changes.
        self._trimmer = filter.mmse_resampler_cc(0, 1)
        if self._kind == "sink":
            drain, *resampler, self._shift, end = radiating(radio, rate)
            self.connect(self, drain, self._trimmer, *resampler, self._shift, end)
        else:
            self._shift, *resampler = tuning.to_link(radio.rate, radio.offset, radio.speed, rate)
            self.connect(radio.block, self._shift, *resampler, self._trimmer, self)

    @property
    def gain(self) -> float:
        return self._radio.gain.decibels

    @property
    def tuning_offset(self) -> float:
        return self._radio.offset * self._radio.speed

    def failure(self) -> Optional[str]:
        """Why the driver has ended the stream, if it has. That is logged too."""
        return self._radio.failure()

    def set_frequency(self, frequency: float) -> None:
        self._radio.tune(frequency, self._radio.speed)
        self._follow_tuning()

    def set_ppm(self, ppm: float) -> None:
        self._radio.tune(self._radio.frequency, tuning.speed_of(ppm))
        self._follow_tuning()

    def set_gain(self, gain: Union[float, Literal["auto"], None]) -> None:
        """None or "auto" is the middle of the device's range."""
        self._radio.set_gain(None if gain == "auto" else gain)

    def set_antenna(self, antenna: Optional[str]) -> None:
        """None or "" is the device's own choice."""
        self._radio.set_antenna(antenna)

    def _follow_tuning(self) -> None:
        radio, sign = self._radio, 1 if self._kind == "sink" else -1
        self._shift.set_phase_inc(tuning.in_radians(sign * radio.offset / radio.rate))
        self._trimmer.set_resamp_ratio((self._first_speed / radio.speed) ** sign)


def radiating(radio: Radio, rate: float) -> list[Any]:
    """The blocks from the link's samples to the air."""
    from_link = tuning.from_link(radio.rate, radio.offset, radio.speed, rate)
    return [radio_drain(rate), *from_link, radio.block]


class radio_sink(_radio):
    """Radiates samples of `rate` at `frequency`, and ends only once the last is on the air."""

    _kind = "sink"


class radio_source(_radio):
    """Samples of `rate` around `frequency`."""
