# SPDX-License-Identifier: GPL-3.0-or-later
"""What cmake --install and the Debian package put in place, used from outside the checkout."""
import re
import shutil
import sys
import unittest

from support import BLOCK_FILES, BUILD, SOURCE, TestCase

LIST_BLOCKS = """
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
platform = Platform(name="", prefs=gr.prefs(), version=gr.version(), version_parts=("3", "10", "0"))
platform.build_library()
print(*(name for name in platform.blocks if "gcd" in name))
"""


class qa_installation(TestCase):
    def assertUsable(self, prefix):
        self.environment = {
            "HOME": str(self.folder),
            "PATH": "/usr/bin:/bin",
            "GRC_BLOCKS_PATH": str(prefix / "share/gnuradio/grc/blocks"),
        }
        self.assertRegex(self.call(prefix / "bin/gr_gcd", "demo"), "errors after +0 bits")
        self.assertEqual(
            set(self.call(sys.executable, "-c", LIST_BLOCKS).split()),
            {path.name.removesuffix(".block.yml") for path in BLOCK_FILES},
        )
        (package,) = prefix.glob("lib/**/gnuradio/gcd")
        self.assertTrue((package / "_native.pyi").exists() and (package / "py.typed").exists())

        self.assertExampleRuns(prefix / "share/gnuradio/examples/gcd/cpp", prefix)

    def assertExampleRuns(self, source, prefix):
        self.call("cmake", "-S", source, "-B", "program", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "program")
        self.assertEqual(self.call(self.folder / "program/decode"), "101100111000\n")
        libraries = self.call("ldd", self.folder / "program/decode")
        self.assertIn(str(prefix), libraries)
        self.assertNotIn("gnuradio-runtime", libraries)

    def test_the_build_tree_is_a_package(self):
        self.assertExampleRuns(SOURCE / "examples/cpp", BUILD)

    def test_configuring_names_missing_python_packages(self):
        (self.folder / "sitecustomize.py").write_text(
            "import sys\nsys.modules.update(tqdm=None, soundfile=None)\n"
        )
        self.environment["PYTHONPATH"] = str(self.folder)
        _, errors = self.finish(self.start("cmake", "-S", SOURCE, "-B", "build"), status=1)
        self.assertIn("lacks these packages: soundfile, tqdm", " ".join(errors.split()))

    def test_a_gnu_radio_without_soapy_is_named(self):
        (self.folder / "sitecustomize.py").write_text(
            "import sys\nsys.modules['gnuradio.soapy'] = None\n"
        )
        self.environment["PYTHONPATH"] += f":{self.folder}"
        self.assertRefused("needs gr-soapy", "listen", "ais", "--device", "gcd_loopback")

    def test_cmake_install(self):
        prefix = self.folder / "gcd prefix"
        output = self.call("cmake", "--install", BUILD, "--prefix", prefix)
        self.assertUsable(prefix)
        self.environment.update(re.findall(r"^ +(\w+PATH)=(.*)", output, re.M))
        found = self.call(sys.executable, "-c", "from gnuradio import gcd; print(gcd.__file__)")
        self.assertIn(str(prefix), found)
        self.assertIn("gcd_gcd_decoder", self.call(sys.executable, "-c", LIST_BLOCKS))

        mine = prefix / "share/gnuradio/examples/gcd/mine.grc"
        mine.touch()
        self.call("cmake", f"-DPREFIX={prefix}", "-P", BUILD / "uninstall.cmake")
        left = [path for path in prefix.rglob("*") if not path.is_dir() or "gcd" in path.name]
        self.assertCountEqual(left, [mine.parent, mine])

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "this is not a Debian system")
    def test_the_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("*.deb")
        dependencies = self.call("dpkg-deb", "--field", package, "Depends")
        for name in ("gnuradio (", "libvolk", "libmatio", "libgnuradio-fec", "python3-scipy"):
            self.assertIn(name, dependencies)
        self.call("dpkg-deb", "--extract", package, "root")
        self.assertNotRegex(self.call("lintian", "--fail-on", "error", package), "man(ual-)?page")
        self.assertTrue((self.folder / "root/usr/share/man/man1/gr_gcd.1.gz").is_file())
        self.assertTrue((self.folder / "root/usr/lib/python3/dist-packages/gnuradio/gcd").is_dir())
        self.assertUsable(self.folder / "root/usr")
