# SPDX-License-Identifier: GPL-3.0-or-later
"""The library's folders include only what stands before them."""
import re

from support import SOURCE, TestCase

LAYERS = "support kernels codes formats decoding guessing sparse polar nr catalog".split()
LAYERS += "diagnostics simulation dsp demodulation framing mode_s link blocks".split()


class qa_layers(TestCase):
    def test_includes_point_one_way(self):
        folders = {path.parent.name for path in (SOURCE / "lib").glob("*/*.cc")}
        self.assertEqual(folders, {*LAYERS, "fuzz", "testing"})
        for depth, layer in enumerate(LAYERS):
            for path in (SOURCE / "lib" / layer).glob("*.[ch]*"):
                if not path.name.startswith("qa_"):
                    used = set(re.findall(r'#include "([^/"]+)/', path.read_text()))
                    self.assertLessEqual(used, set(LAYERS[: depth + 1]), path.name)

    def test_public_headers_include_no_internals(self):
        headers = list((SOURCE / "include").rglob("*.h"))
        self.assertGreater(len(headers), 10)
        self.assertEqual([path.name for path in headers if '#include "' in path.read_text()], [])
