# SPDX-License-Identifier: GPL-3.0-or-later
"""The library's folders include only what stands before them, so the core knows no radio."""
import re

from support import BUILD, SOURCE, TestCase

PARTS = {
    "core": "support kernels codes formats decoding guessing sparse polar nr catalog sync "
    "diagnostics threads simulation",
    "radio": "kernels dsp demodulation deframers mode_s link",
    "blocks": "coding radio",
}
LAYERS = [f"{part}/{folder}" for part, folders in PARTS.items() for folder in folders.split()]
RADIO_HEADERS = "receiver_options receivers link_blocks packet_blocks driver_guard".split()


def files_of(folder):
    return [path for path in (SOURCE / "lib" / folder).rglob("*") if path.suffix in (".h", ".cc")]


def layers_used_by(path):
    return set(re.findall(r'#include "(?!testing/)(?:([^"]*)/)?', path.read_text()))


class qa_layers(TestCase):
    def test_includes_point_one_way(self):
        folders = {path.parent for part in PARTS for path in files_of(part)}
        self.assertEqual(folders, {SOURCE / "lib" / layer for layer in LAYERS})
        for depth, layer in enumerate(LAYERS):
            for path in files_of(layer):
                if not path.name.startswith("qa_"):
                    self.assertLessEqual(layers_used_by(path), set(LAYERS[: depth + 1]), path)

    def test_coding_and_its_tests_include_nothing_of_radio(self):
        for path in files_of("core") + files_of("blocks/coding"):
            self.assertFalse([each for each in layers_used_by(path) if "radio" in each], path)
            for header in RADIO_HEADERS:
                self.assertNotIn(f"gcd/{header}.h", path.read_text(), path)

    def test_the_core_library_holds_and_needs_nothing_of_radio(self):
        library = BUILD / "lib/libgnuradio-gcd-core.so"
        symbols = self.call("nm", "--demangle", library)
        self.assertIn("gr::gcd::decoder::make", symbols)
        self.assertIsNone(re.search(r"radio::|fsk|mode_s_|hdlc|fftw", symbols))
        self.assertIsNone(re.search(r"libgnuradio-(?!gcd-core)", self.call("ldd", library)))

    def test_public_headers_include_no_internals(self):
        headers = list((SOURCE / "include").rglob("*.h"))
        self.assertGreater(len(headers), 10)
        self.assertEqual([path.name for path in headers if '#include "' in path.read_text()], [])
