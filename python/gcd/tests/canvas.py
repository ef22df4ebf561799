# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC flowgraphs that tests put together."""
import yaml

from support import BLOCK_FILES

DEFINITIONS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text()) for path in BLOCK_FILES
}
POLAR = "polar:32,8,crc=crc6"


class Canvas:
    """A flowgraph that ends by itself, with whatever each block needs around it."""

    def __init__(self):
        self.blocks, self.connections = [], []

    def add(self, kind, name=None, /, **parameters):
        name = name or f"b{len(self.blocks)}"
        self.blocks.append(
            {
                "name": name,
                "id": kind,
                "parameters": {key: str(value) for key, value in parameters.items()},
                "states": {"coordinate": [0, 0], "rotation": 0, "state": "enabled"},
            }
        )
        return name

    def place(self, kind, /, **parameters):
        definition = DEFINITIONS[kind]
        if any(
            each["id"] == "code" and each["default"] == "code" for each in definition["parameters"]
        ):
            parameters.setdefault("code", self.add("variable_gcd_code", spec=POLAR))
        name = self.add(kind, **parameters)
        inputs = definition.get("inputs", [])[: 2 if parameters.get("algorithm") == "genie" else 1]
        for index, port in enumerate(inputs):
            if port["domain"] == "message":
                source = self.add(
                    "blocks_vector_source_x", type="byte", vector=[0] * 8, repeat=False
                )
                tagger = self.add("blocks_stream_to_tagged_stream", type="byte", packet_len=8)
                feeder = self.add("pdu_tagged_stream_to_pdu", type="byte")
                self.connections += [
                    [source, "0", tagger, "0"],
                    [tagger, "0", feeder, "0"],
                    [feeder, "pdus", name, port["id"]],
                ]
            else:
                item = (
                    port["dtype"]
                    if "$" not in port["dtype"]
                    else "float"
                    if parameters.get("input", "float") == "float"
                    else "byte"
                )
                source = self.add(
                    "blocks_vector_source_x", type=item, vector="[1] * 256", repeat=False
                )
                self.connections.append([source, "0", name, str(index)])
        for port in definition.get("outputs", []):
            if port["domain"] == "stream":
                self.connections.append(
                    [name, "0", self.add("blocks_null_sink", type=port["dtype"]), "0"]
                )
        return name

    def save(self, path):
        options = {
            "parameters": {"id": "canvas", "generate_options": "no_gui", "run_options": "run"},
            "states": {"coordinate": [0, 0], "rotation": 0, "state": "enabled"},
        }
        path.write_text(
            yaml.dump(
                {
                    "options": options,
                    "blocks": self.blocks,
                    "connections": self.connections,
                    "metadata": {"file_format": 1},
                }
            )
        )
        return path
