# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's analysis: where to truncate a search, and what a pruned tree costs."""
