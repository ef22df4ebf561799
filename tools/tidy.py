# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on every C++ file of a build folder.

Most of clang-tidy's time goes to the headers of the standard library, GNU Radio and pybind11.
So files are checked in groups, each as one translation unit that includes its members.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

Flags = tuple[str, ...]

# The compiler's own precompiled headers, which clang-tidy cannot read.
PRECOMPILED = re.compile(
    r'(-Xclang )?-include(-pch)? (-Xclang )?("[^"]*cmake_pch[^"]*"|\S*cmake_pch\S*)'
)
NOT_FOR_CLANG_TIDY = ("-O", "-Werror", "-mmove-max", "-mstore-max")
LOCAL_NAME = re.compile(
    r"^(?:class|struct|using) (\w+)|^(?:\w[\w:<>,*&\" ]* )?(\w+)(?:\(| =|\{)", re.M
)


def _sources_of(unit: Path) -> list[Path]:
    """A unit of a unity build only includes others."""
    if unit.parent.name != "Unity":
        return [unit]
    return [Path(name) for name in re.findall(r'#include "(.*)"', unit.read_text())]


def _by_flags(build: Path) -> dict[Flags, list[Path]]:
    files: dict[Flags, list[Path]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if "cmake_pch" in entry["file"]:
            continue
        words = shlex.split(PRECOMPILED.sub("", entry["command"]))[1:]
        flags = tuple(
            word for word in words[: words.index("-o")] if not word.startswith(NOT_FOR_CLANG_TIDY)
        )
        files.setdefault(flags, []).extend(_sources_of(Path(entry["file"])))
    return files


def _without_clashes(files: list[Path]) -> Iterator[list[Path]]:
    """Splits files so that no two in a group define the same name."""
    while files:
        group, later, taken = [], [], set[str]()
        for file in files:
            names = {a or b for a, b in LOCAL_NAME.findall(file.read_text())} - {
                "GCD_TEST",
                "namespace",
            }
            if names & taken:
                later.append(file)
            else:
                group.append(file)
                taken |= names
        yield group
        files = later


def _check(unit: Path, flags: Flags, files: list[Path]) -> bool:
    unit.write_text(
        "".join(f'#include "{file}" // NOLINT(bugprone-suspicious-include)\n' for file in files)
    )
    config = Path(__file__).parent.parent / ".clang-tidy"
    result = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={config}", str(unit), "--", *flags],
        capture_output=True,
        text=True,
    )
    print(result.stdout + (result.stderr if result.returncode else ""), end="", flush=True)
    return result.returncode == 0


def main(build: Path) -> int:
    groups = [
        (flags, group)
        for flags, files in _by_flags(build).items()
        for group in _without_clashes(files)
    ]
    groups.sort(key=lambda each: -len(each[1]))
    (build / "tidy").mkdir(exist_ok=True)
    units = [build / "tidy" / f"unit{index}.cc" for index in range(len(groups))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(_check, units, *zip(*groups)))) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
