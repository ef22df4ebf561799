# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain sum-product decoding, as a yardstick for LDPC codes."""
import numpy as np
import scipy.sparse
from gnuradio import gcd

from channels import send


def sum_product(checks, llrs):
    """The signs after up to 50 rounds of flooding."""
    rows, columns = np.nonzero(checks)
    by_row, by_column = (
        scipy.sparse.csr_matrix((np.ones(len(ends), np.float32), (ends, np.arange(len(ends)))))
        for ends in (rows, columns)
    )
    beliefs, unsolved = -llrs.T, np.arange(len(llrs))
    messages = np.zeros((len(rows), len(llrs)), np.float32)
    for _ in range(50):
        asked = beliefs[:, unsolved][columns] - messages
        logs, is_one = np.log(np.tanh(np.maximum(abs(asked), 1e-9) / 2)), asked < 0
        sizes = 2 * np.arctanh(np.minimum(np.exp((by_row @ logs)[rows] - logs), 1 - 1e-7))
        messages = np.where((by_row @ is_one % 2 == 1)[rows] ^ is_one, -sizes, sizes)
        beliefs[:, unsolved] = by_column @ messages - llrs.T[:, unsolved]
        fails = (by_row @ (beliefs[:, unsolved] < 0)[columns] % 2).any(axis=0)
        unsolved, messages = unsolved[fails], messages[:, fails]
    return beliefs.T < 0


def assert_loses_no_more(test, checks, frames, *channel, unsent=0, **options):
    """Sum-product gets true LLRs, and our decoder gets each frame at another scale."""
    whole = gcd.code_from_parity_check(checks)
    code = whole.puncture(range(unsent)) if unsent else whole
    sent = send(code, frames, *channel)
    signs = sum_product(checks, np.pad(sent.llrs, ((0, 0), (unsent, 0))))
    # Sum-product need only get the payload right, which is easier than a codeword.
    generator = whole.generator_matrix()
    payload_at = np.flatnonzero(generator.sum(axis=0) == 1)
    plain = (signs != whole.encode(sent.payloads))[:, payload_at].any(axis=1).sum()
    scales = 10 ** np.random.default_rng(2).uniform(-20, 20, (frames, 1))
    found = gcd.decoder(code, **options).decode_bits(sent.llrs * scales)
    test.assertTrue(10 <= plain <= frames / 2, plain)
    test.assertLessEqual((found != sent.payloads).any(axis=1).sum(), plain)
