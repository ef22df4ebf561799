# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing users' files so that nothing is lost."""
import os
import stat
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Iterable, Iterator, Optional, Union

STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR = 0, 1, 2  # descriptors


def _open_like(path: Path, model: Path) -> BinaryIO:
    """A new file that nobody can read who cannot read `model`, if that exists."""
    if not model.exists():
        return open(path, "wb")
    old = model.stat()
    file = open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600))
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):  # only root may give a file away
            os.fchown(file.fileno(), owner, group)
    has_its_group = os.fstat(file.fileno()).st_gid == old.st_gid
    with suppress(OSError):  # FAT has no modes
        os.fchmod(file.fileno(), old.st_mode & (0o777 if has_its_group else 0o707))
    return file


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends without an error."""
    check_writable(path)
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
        with open(path, "wb") as file:
            yield file
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with _open_like(draft, target) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def check_writable(path: Path) -> None:
    """Refuses now a path that would fail only after the work is done."""
    folder = path.absolute().parent
    if path.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        raise ValueError(f"cannot write {str(path)!r}: it must be a file in a writable folder")


def _identity(file: Union[Path, str, int, None]) -> Optional[tuple[int, int]]:
    try:
        found = os.stat(file) if file is not None else None
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if found and stat.S_ISREG(found.st_mode) else None


def check_apart(
    inputs: Iterable[Union[Path, str, int, None]], outputs: Iterable[Union[Path, str, int, None]]
) -> None:
    """Refuses an output that is an input, under any name. Numbers are open descriptors."""
    read = set(map(_identity, inputs)) - {None}
    for output in outputs:
        if _identity(output) in read:
            name = "standard output" if isinstance(output, int) else repr(str(output))
            raise ValueError(f"{name} is also an input, which would be lost; choose another output")
