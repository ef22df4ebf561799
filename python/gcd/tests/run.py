# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one unittest file; exits with 77, CTest's skip status, if any test was skipped.

The file can import the helpers beside it, and those beside this script.
"""
import sys
import unittest
from pathlib import Path


def main(file: Path) -> int:
    suite = unittest.defaultTestLoader.discover(str(file.parent), pattern=file.name)
    result = unittest.TextTestRunner(verbosity=2).run(suite)
    if not result.wasSuccessful():
        return 1
    if result.skipped:
        return 77
    return 0 if result.testsRun else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
