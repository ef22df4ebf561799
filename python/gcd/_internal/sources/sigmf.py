# SPDX-License-Identifier: GPL-3.0-or-later
"""What a SigMF recording's metadata says of its samples."""
import json
import tarfile
from pathlib import Path
from typing import Any, Optional

from ..text import decoded
from .layout import Layout
from .raw import TYPES

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
DATATYPES = {name.replace("cs", "ci"): name for name in TYPES if name != "cs24"}


def _pair_of(path: Path) -> list[Path]:
    """The metadata and the samples, if `path` is either or their common stem."""
    stem = str(path).removesuffix(META).removesuffix(DATA)
    is_stem = not path.exists() and Path(stem + META).exists()
    return [Path(stem + META), Path(stem + DATA)] if stem != str(path) or is_stem else []


def _number(fields: dict[str, Any], key: str) -> Optional[float]:
    value = fields.get(key)
    if value is not None and (type(value) not in (int, float) or not 0 <= value < 1e18):
        raise ValueError(f"{key} is {value!r} but must be a number from 0 up")
    return None if value is None else float(value)


def _described(text: bytes, path: Path, samples: Layout) -> tuple[Path, Layout]:
    document = json.loads("".join(decoded([text])))
    fields, captures = document["global"], document.get("captures") or [{}]
    datatype = str(fields["core:datatype"])
    kind, _, order = datatype.partition("_")
    if kind not in DATATYPES or order not in ("", "le", "be"):
        raise ValueError(f"core:datatype is {datatype!r} but must be one of {', '.join(DATATYPES)}")
    if fields.get("core:num_channels", 1) != 1:
        raise ValueError("it must have one channel")
    if any(each.get("core:header_bytes") for each in captures[1:]):
        raise ValueError("only its first capture may have header bytes")
    center = _number(captures[0], "core:frequency")
    if any(_number(each, "core:frequency") not in (None, center) for each in captures):
        raise ValueError("its captures must share one frequency")
    if samples.end is None and "core:dataset" in fields:
        path = path.with_name(fields["core:dataset"])
    end = path.stat().st_size if samples.end is None else samples.end
    return path, Layout(
        DATATYPES[kind],
        _number(fields, "core:sample_rate") or None,
        center or None,
        is_big_endian=order == "be",
        start=(samples.start or 0) + int(_number(captures[0], "core:header_bytes") or 0),
        end=end - int(_number(fields, "core:trailing_bytes") or 0),
    )


def _read_archive(path: Path) -> tuple[Path, Layout]:
    with tarfile.open(path, "r:") as archive:
        metas = [each for each in archive.getnames() if each.endswith(META)]
        text = archive.extractfile(metas[0]) if len(metas) == 1 else None
        if text is None:
            raise ValueError(f"it holds {len(metas)} recordings but must hold one")
        data = archive.getmember(metas[0].removesuffix(META) + DATA)
        return _described(
            text.read(), path, Layout(start=data.offset_data, end=data.offset_data + data.size)
        )


def read(path: Path) -> Optional[tuple[Path, Layout]]:
    """The file of samples, and their layout. None if `path` does not name a SigMF recording."""
    pair = _pair_of(path)
    try:
        if pair:
            return _described(pair[0].read_bytes(), pair[1], Layout())
        return _read_archive(path) if path.suffix == ARCHIVE else None
    except KeyError as error:
        reason = f"it lacks {error}"
    except (TypeError, AttributeError, RecursionError):
        reason = "its metadata is not laid out as SigMF's is"
    except (ValueError, tarfile.TarError) as error:
        reason = str(error)
    raise ValueError(f"cannot read {str(path)!r} as SigMF: {reason}")


def files_of(path: Path) -> list[Path]:
    """Every file of the recording at `path`. Its metadata may keep the samples under any name."""
    found = read(path)
    return [path, *_pair_of(path), *(found[:1] if found else [])]
