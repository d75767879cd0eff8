"""Draws the proven gap against the number of clients, and prints its table.

cargo bench --bench paper -- gaps | python benches/gaps.py docs/gaps.svg
"""

import argparse
import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.ticker import FuncFormatter, NullLocator

# By dimension, q and number of clients, in percent.
Gaps = dict[tuple[int, int, int], float]

COLOURS = ["#0072b2", "#009e73", "#e69f00", "#cc79a7"]
MARKERS = "os^D"


def axes_of(gaps: Gaps) -> list[list[int]]:
    """The dimensions, the values of q and the sizes."""
    return [sorted(set(values)) for values in zip(*gaps, strict=True)]


def print_table(gaps: Gaps) -> None:
    dims, qs, sizes = axes_of(gaps)
    print("| d | clients | " + " | ".join(f"q = {q}" for q in qs) + " |")
    print("|---:" * (len(qs) + 2) + "|")
    for dim in dims:
        for size in sizes:
            print(f"| {dim} | {size:,} | " + " | ".join(f"{gaps[dim, q, size]:.2f}%" for q in qs) + " |")


def draw(gaps: Gaps, path: Path) -> None:
    dims, qs, sizes = axes_of(gaps)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "gaps"})
    figure, panels = plt.subplots(1, len(dims), figsize=(10, 3.8), sharey=True, layout="constrained")
    for dim, panel in zip(dims, panels, strict=True):
        for q, colour, marker in zip(qs, COLOURS, MARKERS, strict=True):
            panel.loglog(sizes, [gaps[dim, q, size] for size in sizes], color=colour, marker=marker, label=f"q = {q}")
        panel.set(title=f"{dim} dimensions", xlabel="clients")
        panel.set_xticks(sizes, [f"{size:,}".replace(",000,000", "M").replace(",000", "k") for size in sizes])
        panel.xaxis.set_minor_locator(NullLocator())
        panel.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{gap:g}%"))
        panel.grid(color="#dddddd")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("proven gap")
    panels[-1].legend(loc="lower left", reverse=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    arguments = parser.parse_args()
    rows = csv.DictReader(sys.stdin)
    gaps = {(int(row["dim"]), int(row["q"]), int(row["clients"])): 100 * float(row["gap"]) for row in rows}
    print_table(gaps)
    draw(gaps, arguments.plot)


if __name__ == "__main__":
    main()
