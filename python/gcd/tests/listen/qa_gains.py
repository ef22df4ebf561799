# SPDX-License-Identifier: GPL-3.0-or-later
"""How a gain is shared among the stages of radios, whose ranges are those of Debian's modules."""
from types import SimpleNamespace

from gnuradio.gcd._internal.sources.gains import set_gain

from support import BUILD, TestCase

HACKRF = {"LNA": (0, 40), "AMP": (0, 14), "VGA": (0, 62)}
HACKRF_SENDING = {"VGA": (0, 47), "AMP": (0, 14)}
AIRSPY = {"LNA": (0, 15), "MIX": (0, 15), "VGA": (0, 15)}
E4000 = {"IF1": (-3, 6), "IF2": (0, 9), "IF5": (3, 15), "TUNER": (-1, 42)}


class Device:
    def __init__(self, stages):
        self.stages, self.calls = stages, {}

    def list_gains(self, _):
        return list(self.stages)

    def has_gain_mode(self, _):
        return "AMP" not in self.stages

    def set_gain_mode(self, _, is_automatic):
        self.calls["AGC"] = is_automatic

    def get_gain_range(self, _, name=None):
        low, high = self.stages.get(name, (0, sum(b - a for a, b in self.stages.values())))
        return SimpleNamespace(minimum=lambda: low, maximum=lambda: high)

    def set_gain(self, _, *setting):
        name, gain = setting if len(setting) == 2 else ("all", *setting)
        if "AMP" in self.stages and name == "all":
            self.calls["AMP"] = 14 * (gain > self.get_gain_range(0).maximum() / 2)
        elif name != "AMP":  # which the driver puts off
            self.calls[name] = gain


def calls(stages, gain):
    device = Device(stages)
    return set_gain(device, gain), device.calls


class qa_gains(TestCase):
    def test_the_amplifier_is_on_only_for_a_gain_that_needs_it(self):
        for stages, most in ((HACKRF, 102), (HACKRF_SENDING, 47)):
            for asked in (None, *range(most + 15)):
                gain, made = calls(stages, asked)
                self.assertEqual(gain.decibels, round(most / 2) if asked is None else asked)
                self.assertEqual(sum(made.values()), gain.decibels)
                self.assertEqual(made["AMP"], 14 * (gain.decibels > most))
                self.assertEqual(gain.has_amplifier_on, gain.decibels > most)
                self.assertEqual(made.get("LNA", 0) % 8, 0)
                for name, (low, high) in stages.items():
                    self.assertTrue(low <= made[name] <= high, (asked, made))

    def test_agc_goes_off_first_and_every_stage_has_its_share(self):
        for stages, asked, expected in (
            (AIRSPY, None, {"LNA": 7, "MIX": 8, "VGA": 7}),
            (AIRSPY, 45, {"LNA": 15, "MIX": 15, "VGA": 15}),
            (E4000, 40, {"TUNER": 40}),
            (E4000, 60, {"all": 60}),
            ({"PGA": (0, 76)}, None, {"all": 38}),
        ):
            self.assertEqual(list(calls(stages, asked)[1].items()), [("AGC", 0), *expected.items()])

    def test_a_later_gain_upsets_the_stages_only_to_switch_the_amplifier(self):
        device = Device(HACKRF)
        gain = set_gain(device, 110)
        for asked, amplifier in ((40, 0), (50, None), (116, 14)):
            device.calls.clear()
            gain = set_gain(device, asked, gain)
            self.assertEqual(
                (device.calls.get("AMP"), sum(device.calls.values())), (amplifier, asked)
            )

    def test_tx_says_what_it_set(self):
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        radio = ("--device", "gcd_loopback", "--frequency", "433.92M")
        said = self.finish(self.start("gr_gcd", "tx", "--text", "a", *radio))[1]
        self.assertIn("on 433.92 MHz, gain 20 dB", said)
