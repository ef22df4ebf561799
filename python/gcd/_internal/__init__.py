# SPDX-License-Identifier: GPL-3.0-or-later
"""What several of the packages share. Any of it may change."""
