# SPDX-License-Identifier: GPL-3.0-or-later
"""Between the 32 payload bits of "nr-bch" and the MIB (TS 38.212, 7.1.1 and 7.1.2)."""
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import ArrayLike

from . import _native
from ._internal.python_block import KeptAlive
from .results import Bits


@dataclass(frozen=True)
class Mib:
    """The master information block of TS 38.331, 6.2.2, with its timing bits merged in."""

    system_frame_number: int
    half_frame: int
    subcarrier_spacing_common: str  # "scs15or60" or "scs30or120"
    ssb_subcarrier_offset: int
    dmrs_type_a_position: int
    control_resource_set_zero: int
    search_space_zero: int
    cell_barred: bool
    intra_frequency_reselection: bool


@dataclass(frozen=True)
class BchMessage:
    mib: str  # the 24 bits of the BCCH-BCH message, as "0" and "1"
    sfn_lsb4: int = 0  # the frame number modulo 16
    half_frame: int = 0
    kssb_msb: int = 0  # sent if l_max is 4 or 8
    ssb_index_msb3: int = 0  # the SS block index divided by 8; sent if l_max is 64

    @property
    def is_mib(self) -> bool:
        """The first bit chooses between the MIB and an extension that is not yet defined."""
        return self.mib.startswith("0")

    def fields(self) -> Mib:
        """The MIB's fields by name."""
        if not self.is_mib:
            raise ValueError(
                "the message is not a MIB: its first bit chooses messageClassExtension"
            )

        def number(first: int, width: int) -> int:
            return int(self.mib[first : first + width], 2)

        return Mib(
            system_frame_number=16 * number(1, 6) + self.sfn_lsb4,
            half_frame=self.half_frame,
            subcarrier_spacing_common=("scs15or60", "scs30or120")[number(7, 1)],
            ssb_subcarrier_offset=16 * self.kssb_msb + number(8, 4),
            dmrs_type_a_position=2 + number(12, 1),
            control_resource_set_zero=number(13, 4),
            search_space_zero=number(17, 4),
            cell_barred=number(21, 1) == 0,
            intra_frequency_reselection=number(22, 1) == 0,
        )


def _check_not_negative(**values: int) -> None:
    for name, value in values.items():
        if not 0 <= value < 1 << 31:
            raise ValueError(f"{name} is {value} but must be a small whole number from 0 up")


def pack_bch(message: BchMessage, cell_id: int, l_max: int) -> Bits:
    """The payload that "nr-bch" encodes. `l_max` is 4, 8 or 64."""
    if len(message.mib) != 24 or set(message.mib) - set("01"):
        raise ValueError(f"mib is {message.mib!r} but must be 24 characters, each 0 or 1")
    timing = {name: value for name, value in asdict(message).items() if name != "mib"}
    _check_not_negative(cell_id=cell_id, l_max=l_max, **timing)
    mib = [int(bit) for bit in message.mib]
    return np.array(_native.pack_bch(mib, list(timing.values()), cell_id, l_max), np.uint8)


def unpack_bch(payload: ArrayLike, cell_id: int, l_max: int) -> BchMessage:
    """What the 32 decoded bits of "nr-bch" say."""
    bits = np.asarray(payload)
    if bits.shape != (32,) or not np.isin(bits, (0, 1)).all():
        raise ValueError(f"the payload has shape {bits.shape} but must be 32 bits, each 0 or 1")
    _check_not_negative(cell_id=cell_id, l_max=l_max)
    mib, *timing = _native.unpack_bch(bits.astype(int).tolist(), cell_id, l_max)
    return BchMessage("".join(map(str, mib)), *timing)


class mib_reader(KeptAlive, gr.basic_block):
    """PDUs of decoded PBCH bits on "in"; the same with the MIB's fields in their metadata
    on "out". PDUs whose "ok" is false are dropped, and those that are no MIB logged."""

    def __init__(self, cell_id: int, l_max: int = 8) -> None:
        unpack_bch([0] * 32, cell_id, l_max)  # refuses bad values now, not per message
        super().__init__("mib_reader", None, None)
        self._cell = (cell_id, l_max)
        self._log = gr.logger("mib_reader")
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self._read)

    def _read(self, pdu: Any) -> None:
        try:
            bits, metadata = list(_native.read_pdu(pdu, [])[0]), pmt.car(pdu)
            if not pmt.to_bool(pmt.dict_ref(metadata, pmt.intern("ok"), pmt.PMT_T)):
                return
            message = unpack_bch(bits, *self._cell)
            for name, value in asdict(message.fields()).items():
                metadata = pmt.dict_add(metadata, pmt.intern(name), pmt.to_pmt(value))
        except (ValueError, TypeError, RuntimeError) as error:
            self._log.warn(f"dropped a PDU: {error}")
            return
        self.message_port_pub(pmt.intern("out"), pmt.cons(metadata, pmt.cdr(pdu)))
