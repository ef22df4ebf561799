# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a plain discriminator, slicer and CRC check deliver, fsk_iq_demodulator does too."""
from gnuradio import gcd
from gnuradio.gcd.listen import receive

from bursts import DRAWS, lost_by
from support import TestCase


def heard(burst):
    return receive(burst.samples, gcd.fsk_iq_demodulator(burst.rate, burst.baud), burst.deframer())


class qa_law_of_iq(TestCase):
    def test_no_drawn_burst_is_lost_that_a_plain_receiver_gets(self):
        lost, count = lost_by(heard)
        self.assertGreater(count, 0.9 * DRAWS)
        self.assertEqual(len(lost), 0, "\n".join([f"{len(lost)} of {count}", *map(str, lost[:20])]))
