# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_gcd reproduce runs: the paper's experiments, and this project's own curves."""
