# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's experiments on polar codes (Section IV). All codes are 5G's, with CRC-11."""
from ... import code, decoder, polar_spec
from ..._internal import plots
from ..._internal.snr import AXIS_LABELS
from ...simulation.curves import draw_fer
from ..analysis import drawings, latency
from .study import Study, snr_at, steps

# By N, for the rates 1/4, 1/2 and 3/4: SCL, fast SCL, and SCL by GCD at 3.0 and 4.5 dB.
PAPER_TIME_STEPS = {
    128: ((297, 52, 52, 50), (329, 75, 58, 51), (361, 114, 87, 84)),
    256: ((585, 94, 64, 62), (649, 159, 108, 107), (713, 190, 170, 170)),
    1024: ((2313, 283, 226, 221), (2569, 460, 380, 334), (2825, 784, 416, 330)),
}
PAPER_LEAVES = {(128, 32): 11, (128, 64): 10, (128, 96): 7, (256, 192): 15}
PAPER_TREE = "tree=paper,max_queries=100,precision=float32"


def _spec(n: int, k: int, **options: int) -> str:
    return polar_spec(n, k, crc="crc11", **options)


def time_steps(study: Study) -> None:
    """The three latency tables, and the leaves of the pruned trees"""
    rows = []
    for n, printed_rows in PAPER_TIME_STEPS.items():
        for quarters, printed in enumerate(printed_rows, 1):
            polar = code(_spec(n, n * quarters // 4))
            pattern = latency.frozen_pattern(polar)
            lengths = [
                leaf.length for leaf in decoder(polar, list_size=32, options=PAPER_TREE).leaves()
            ]
            trees = [
                latency.measure_tree(
                    polar, ebn0, study.pick(100, 2000), list_size=32, tree=lengths, max_queries=100
                )
                for ebn0 in (3.0, 4.5)
            ]
            ours = (
                latency.scl_steps(pattern),
                # The paper's row fits the code without its CRC.
                latency.fast_scl_steps(latency.frozen_pattern(code(polar_spec(n, polar.k))), 32),
                *(tree.steps() for tree in trees),
            )
            titles = ("SCL", "fast SCL", "GCD, 3 dB", "GCD, 4.5 dB")
            rows.append(
                {
                    "N": n,
                    "R": f"{quarters}/4".replace("2/4", "1/2"),
                    **{
                        title: f"{theirs} / {mine:.0f}"
                        for title, theirs, mine in zip(titles, printed, ours)
                    },
                    "lock step, 3 dB": round(trees[0].steps(lock_step=True)),
                }
            )
    study.table("Time steps with L = 32 and Eb/N0 as given, as paper / ours.", rows)

    study.table(
        "Leaves of the pruned tree, planned at an Eb/N0 of 3 dB.",
        [
            {
                "code": f"[{n},{k + 11}]",
                "paper": printed,
                **{
                    f"L = {size}": len(
                        decoder(_spec(n, k), list_size=size, options=PAPER_TREE).leaves()
                    )
                    for size in (8, 16, 32)
                },
                "fast tree": len(decoder(_spec(n, k)).leaves()),
            }
            for (n, k), printed in PAPER_LEAVES.items()
        ],
    )
    leaves = decoder(_spec(128, 64), list_size=32, options=PAPER_TREE).leaves()
    study.save(drawings.tree_figure(leaves, f"{_spec(128, 64)}, tree=paper, L = 32"), "pruned-tree")


def error_rates(study: Study) -> None:
    """SCL by GCD against bit-wise CA-SCL"""
    figure, axes = plots.new_figure(2, 2)
    panels = (
        [(128, 32, 8, 1.5), (128, 64, 8, 1.5), (128, 96, 8, 2.5)],
        [(128, 64, size, 1.5) for size in (8, 16, 32)],
        [(256, 64, 8, 1.0), (256, 128, 8, 1.0), (256, 192, 8, 2.0)],
        [(1024, 256, 8, -0.5), (1024, 512, 8, 0.25), (1024, 768, 8, 1.5)],
    )
    for panel, cases in zip(axes, panels):
        for n, k, size, first in cases:
            values = steps(first + (0.5 if n == 1024 else 0), first + 2, 0.25 if n == 1024 else 0.5)
            lanes = study.simulate(
                _spec(n, k), values, f"scl,list_size={size}", f"list_size={size}", frames=3e7 / n
            )
            colour = draw_fer(panel, lanes, 0, f"({n},{k}), L = {size}", marker="")
            draw_fer(
                panel,
                lanes,
                1,
                "_",
                color=colour,
                linestyle="",
                marker="o",
                fillstyle="none",
                markersize=7,
            )
            printed = study.simulate(
                _spec(n, k),
                study.pick(values[: 3 if n < 1024 else 4], values),
                f"list_size={size},{PAPER_TREE}",
                frames=1e6 / n,
            )
            draw_fer(panel, printed, 0, "_", color=colour, linestyle="", marker="x")
        plots.finish(
            panel,
            AXIS_LABELS["ebn0"],
            "frame error rate",
            "lines: CA-SCL; circles: fast tree; crosses: paper's tree",
        )
    study.save(figure, "scl-by-gcd")

    results = study.simulate(
        _spec(128, 64),
        [2.5],
        "scl,list_size=8",
        PAPER_TREE,
        "tree=paper,max_queries=100000",
        errors=300,
    )
    study.table(
        "Frame errors of (128,64) with L = 8 on the same frames, at an Eb/N0 of 2.5 dB.",
        [
            {"decoder": name, "frames": counts.frames, "errors": counts.frame_errors}
            for name, counts in zip(results.experiment.decoders, results.points[0].counts)
        ],
    )


def moved_bit(study: Study) -> None:
    """The construction of the last example"""
    figure, axes = plots.new_figure(columns=2)
    rows = []
    for panel, mode, errors, frames in zip(axes, ("fold", "select"), (200, 800), (1.5e5, 2e6)):
        for size in (8, 16):
            values = [2.4, 2.8, 3.2, 3.7 if size == 8 else 3.45]
            standard, moved = (
                study.simulate(
                    _spec(128, 64, moved_bits=bits),
                    values,
                    f"list_size={size},crc_mode={mode}",
                    errors=errors,
                    frames=frames,
                )
                for bits in (0, 1)
            )
            gains = {
                f"at FER {fer:g}": f"{snr_at(standard, fer) - snr_at(moved, fer):+.2f}"
                for fer in (1e-2, 1e-3)
            }
            rows.append({"crc_mode": mode, "L": size, **gains})
            colour = draw_fer(panel, standard, label=f"5G, L = {size}")
            draw_fer(
                panel,
                moved,
                label=f"moved_bits=1, L = {size}",
                color=colour,
                linestyle="--",
                marker="s",
            )
        plots.finish(
            panel, AXIS_LABELS["ebn0"], "frame error rate", f"{_spec(128, 64)}, crc_mode={mode}"
        )
    study.table("Gain of the moved bit in dB; the paper has nearly 0.2.", rows)
    study.save(figure, "moved-bit")
