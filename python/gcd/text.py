# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes as text."""
import codecs


def encoding_of(opening: bytes) -> str:
    """Of a text file that starts with these bytes, and with ASCII after any byte-order mark."""
    if opening.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if opening.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in opening[:2]:
        return "utf-16-be" if opening[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def printable(content: bytes) -> str:
    """With no control character, whatever was received."""
    return "".join(chr(byte) if 32 <= byte < 127 else f"<0x{byte:02x}>" for byte in content)
