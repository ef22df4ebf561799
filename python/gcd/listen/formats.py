# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames as the tools around each protocol read them."""
import functools
import itertools
import operator
from typing import Callable, NamedTuple, Optional

from .._internal.text import printable


class Frame(NamedTuple):
    content: bytes
    seconds: float = 0.0  # since the input began, or items if its rate is not known
    level: float = 0.0  # dBFS
    channel: str = "A"
    corrected: int = 0
    evidence: float = 0.0


def _hex(frame: Frame) -> bytes:
    return f"{frame.content.hex()}\n".encode()


def _avr(frame: Frame) -> bytes:
    return f"*{frame.content.hex().upper()};\n".encode()


def _beast(frame: Frame) -> bytes:
    kind = {7: b"2", 14: b"3"}.get(len(frame.content))
    if kind is None:
        raise ValueError(f"Beast takes frames of 7 or 14 bytes, not {len(frame.content)}")
    ticks = round(frame.seconds * 12e6) % (1 << 48)
    signal = round(255 * 10 ** (min(frame.level, 0) / 20))
    body = ticks.to_bytes(6, "big") + bytes([signal]) + frame.content
    return b"\x1a" + kind + body.replace(b"\x1a", b"\x1a\x1a")


def _kiss(frame: Frame) -> bytes:
    escaped = frame.content.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc")
    return b"\xc0\x00" + escaped + b"\xc0"


_SENTENCE_CHARACTERS = 60  # of payload, which keeps a sentence within NMEA's 82
_sequence_numbers = itertools.cycle("0123456789")


def _nmea(frame: Frame) -> bytes:
    fill = -8 * len(frame.content) % 6
    bits = "".join(f"{byte:08b}" for byte in frame.content) + "0" * fill
    values = (int(bits[at : at + 6], 2) for at in range(0, len(bits), 6))
    text = "".join(chr(value + (48 if value < 40 else 56)) for value in values)
    starts = range(0, len(text), _SENTENCE_CHARACTERS)
    sequence = next(_sequence_numbers) if len(starts) > 1 else ""
    sentences = b""
    for number, at in enumerate(starts, 1):
        fields = (
            f"AIVDM,{len(starts)},{number},{sequence},{frame.channel},"
            f"{text[at : at + _SENTENCE_CHARACTERS]},{fill if number == len(starts) else 0}"
        ).encode()
        sentences += b"!%s*%02X\r\n" % (fields, functools.reduce(operator.xor, fields))
    return sentences


def _stations(content: bytes) -> Optional[list[str]]:
    """Destination, source and any repeaters, or None if the frame does not start with them."""
    end = next((at + 1 for at, byte in enumerate(content) if byte & 1), 0)
    if end < 14 or end % 7:
        return None
    names = []
    for at in range(0, end, 7):
        name = printable(bytes(byte >> 1 for byte in content[at : at + 6])).rstrip()
        ssid = content[at + 6] >> 1 & 15
        names.append(name + (f"-{ssid}" if ssid else ""))
    used = [place for place in range(2, len(names)) if content[7 * place + 6] >= 0x80]
    for place in used[-1:]:  # the star means that those before it were used too
        names[place] += "*"
    return names


def _text(frame: Frame) -> bytes:
    """As a TNC's monitor shows AX.25."""
    stations = _stations(frame.content)
    if stations is None:
        return f"{printable(frame.content)}\n".encode()
    destination, source, *path = stations
    rest = frame.content[7 * len(stations) :]
    information = rest.removeprefix(b"\x03\xf0")  # all but plain UI frames keep their control field
    return f"{source}>{','.join([destination, *path])}:{printable(information)}\n".encode()


class Format(NamedTuple):
    encode: Callable[[Frame], bytes]
    is_text: bool
    usual_port: Optional[int] = None
    heartbeat: bytes = b""  # an empty Mode A/C reply, which readers know to pass over


FORMATS = {
    "hex": Format(_hex, True),
    "text": Format(_text, True),
    "avr": Format(_avr, True, 30002, b"*0000;\n"),
    "beast": Format(_beast, False, 30005, b"\x1a1" + bytes(9)),
    "nmea": Format(_nmea, True, 10110),
    "kiss": Format(_kiss, False, 8001),
}


def format_named(name: str) -> Format:
    if name not in FORMATS:
        raise ValueError(f"the format is {name!r} but must be one of {', '.join(FORMATS)}")
    return FORMATS[name]
