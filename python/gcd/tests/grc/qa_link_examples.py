# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples that carry packets, compiled by GRC and run."""
import subprocess
import sys

import numpy as np
import yaml

from support import BUILD, SOURCE, TestCase, free_port

DRIVER = """
import runpy, socket, sys, time
import numpy as np
from PyQt5 import Qt
application = Qt.QApplication([])

def opened(name):
    script = runpy.run_path(name + ".py")
    graph = script[name]()
    script.get("snippets_main_after_init", id)(graph)
    if hasattr(graph, "flowgraph_started"):
        graph.flowgraph_started.set()
    graph.start()
    graph.show()
    return graph

def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.01)

def closed(graph):
    graph.stop()
    graph.wait()

def crosses(datagram):
    def has_arrived():
        try:
            return own.recv(1 << 16) == datagram
        except BlockingIOError:
            return False
    own.sendto(datagram, ("127.0.0.1", int(sys.argv[1])))
    until(has_arrived)

own = socket.socket(type=socket.SOCK_DGRAM)
own.bind(("127.0.0.1", int(sys.argv[2])))
own.setblocking(False)
random = np.random.default_rng(1)
"""


class qa_link_examples(TestCase):
    def setUp(self):
        super().setUp()
        self.environment["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        self.ports = {usual: str(free_port()) for usual in ("5000", "5001", "5555")}

    def prepare(self, name, states={}, added=(), **changes):
        """With free ports. `states` and the `changes` of parameters go by the block's name."""
        text = (SOURCE / f"examples/{name}.grc").read_text()
        for usual, port in self.ports.items():
            text = text.replace(f"'{usual}'", f"'{port}'").replace(f":{usual}", f":{port}")
        graph = yaml.safe_load(text)
        for block in graph["blocks"]:
            block["parameters"].update(changes.get(block["name"], {}))
            block["states"]["state"] = states.get(block["name"], block["states"]["state"])
        for connection in added:
            graph["connections"] = [
                each for each in graph["connections"] if each[2:] != connection[2:]
            ]
            graph["connections"].append(connection)
        (self.folder / f"{name}.grc").write_text(yaml.dump(graph))
        return self.compile(self.folder / f"{name}.grc")

    def drive(self, lines):
        ports = self.ports["5000"], self.ports["5001"]
        return self.call("xvfb-run", "-a", sys.executable, "-c", DRIVER + lines, *ports)

    def test_the_pdu_example_prints_packets_of_any_length(self):
        for text in (b"Hello, a packet of any length", b"Z" * 1316):
            changes = {"text": {"value": repr(text)}, "noise_source": {"amp": "0.4"}}
            script = self.prepare("pdu_link", **changes if b"Z" in text else {})
            process = self.start(sys.executable, script, stdin=subprocess.PIPE)
            self.assertTrue(any(text + b"\n" in line for line in process.stdout))
            self.assertTrue(any(b"link_monitor :info:" in line for line in process.stdout))

    def test_the_simulated_link_carries_datagrams_and_shows_an_outage(self):
        self.prepare("udp_link")
        output = self.drive(
            """
graph = opened("udp_link")
monitor = graph.monitor
until(lambda: monitor.status().packets)
crosses(random.bytes(20000))
text = monitor.qwidget().findChild(Qt.QLabel).text
def red_pixels():
    image = monitor.qwidget().grab().toImage()
    colors = [image.pixelColor(x, image.height() // 5) for x in range(image.width())]
    return sum(each.red() > each.green() + 30 for each in colors)
graph.set_outage(True)
before = red_pixels()
until(lambda: "NO LOCK" in text() and red_pixels() > before + 20)
graph.set_outage(False)
until(lambda: monitor.status().lost_packets and "locked" in text())
closed(graph)
print(monitor.describe())
"""
        )
        self.assertRegex(
            output, r"locked  Es/N0 [23]\.\d dB  \+5\.0\d kHz .* frames \d+ \(\d\d+ lost"
        )

    def test_the_two_radios_are_joined_by_zeromq_and_the_sender_may_pause(self):
        self.prepare("two_radios_tx")
        self.prepare("two_radios_rx")
        output = self.drive(
            """
receiver = opened("two_radios_rx")
sender = opened("two_radios_tx")
for _ in range(2):
    until(lambda: receiver.monitor.status().locked)
    count = receiver.packets.delivered_count()
    until(lambda: receiver.packets.delivered_count() > count + 1)
    crosses(random.bytes(3000))
    print("offset", receiver.monitor.status().frequency_offset * receiver.samp_rate)
    sender.throttle.set_sample_rate(2000)
    until(lambda: not receiver.monitor.status().locked)
    sender.throttle.set_sample_rate(sender.samp_rate)
closed(sender)
closed(receiver)
"""
        )
        offsets = [float(line.split()[1]) for line in output.splitlines() if "offset " in line]
        np.testing.assert_allclose(offsets, [5000, 5000], atol=2000)

    def test_the_two_radios_work_with_a_dc_spike_and_crystals_that_differ(self):
        radio, states = {"device": "gcd_loopback"}, {"radio": "enabled", "socket": "disabled"}
        self.prepare(
            "two_radios_tx",
            {**states, "throttle": "disabled"},
            [["level", "0", "channel", "0"], ["channel", "0", "radio", "0"]],
            radio=radio,
            channel={"freq_offset": "-27e3 / samp_rate", "noise_voltage": "0.2"},
        )
        self.prepare("two_radios_rx", states, radio=radio)
        output = self.drive(
            """
receiver = opened("two_radios_rx")
sender = opened("two_radios_tx")
until(lambda: receiver.packets.delivered_count() > 1)
crosses(random.bytes(3000))
print(receiver.monitor.status().frequency_offset * receiver.samp_rate)
closed(sender)
closed(receiver)
"""
        )
        self.assertAlmostEqual(float(output.split()[-1]), -27e3, delta=2000)
