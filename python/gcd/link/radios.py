# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR devices as blocks that take or give the link's samples, at any rate."""
from typing import Any, Optional

from gnuradio import gr

from .._internal.sources import Radio, tuning
from .._native import radio_drain


class _radio(gr.hier_block2):
    """`device_rate`, `tuning_offset` and `gain` say how the device itself was set, in Hz and dB.

    `ppm` is its crystal's error, positive if that runs fast.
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
        self.device, self.device_rate, self.gain = radio.device, radio.rate, radio.gain.decibels
        self.tuning_offset = radio.offset * radio.speed
        if self._kind == "sink":
            self.connect(self, *radiating(radio, rate))
        else:
            to_link = tuning.to_link(radio.rate, radio.offset, radio.speed, rate)
            self.connect(radio.device, *to_link, self)


def radiating(radio: Radio, rate: float) -> list[Any]:
    """The blocks from the link's samples to the air."""
    from_link = tuning.from_link(radio.rate, radio.offset, radio.speed, rate)
    return [radio_drain(rate), *from_link, radio.device]


class radio_sink(_radio):
    """Radiates samples of `rate` at `frequency`, and ends only once the last is on the air."""

    _kind = "sink"


class radio_source(_radio):
    """Samples of `rate` around `frequency`."""
