# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd bench measures. Timing is noisy, so rivals take turns and the best run counts."""
