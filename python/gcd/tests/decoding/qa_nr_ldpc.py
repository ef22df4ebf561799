# SPDX-License-Identifier: GPL-3.0-or-later
"""An LDPC code of 5G, from the table in the folder GCD_REFERENCE_DATA."""
import numpy as np

from channels import awgn, fading
from ldpc_model import assert_loses_no_more
from support import DATA, TestCase, needs_data


def base_graph_2(lifting):
    checks, row, turn = np.zeros((42 * lifting, 52 * lifting), np.uint8), 0, np.arange(lifting)
    for line in (DATA / "tables/nr_ldpc_base_graph_2.csv").read_text().splitlines()[2:]:
        cells = line.split(";")
        row = int(cells[0] or row)
        checks[lifting * row + turn, lifting * int(cells[1]) + (turn + int(cells[2])) % lifting] = 1
    return checks


@needs_data
class qa_nr_ldpc(TestCase):
    def test_base_graph_2_loses_no_more_frames_than_under_sum_product(self):
        for channel in ((awgn, 0.4), (fading, 1.2)):
            assert_loses_no_more(self, base_graph_2(24), 150, *channel, unsent=48)
