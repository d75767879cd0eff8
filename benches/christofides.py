"""Christofides' tour on a folder of TSPLIB files, and against networkx's on random points."""

import argparse
import itertools
import math
import random
import tempfile
import time
from pathlib import Path
from typing import Any

import networkx as nx
from harness import cases, tourcut


def christofides(path: Path) -> dict[str, Any]:
    """The quickest of three runs."""
    runs = [tourcut("tour", path, "--tour", "christofides", "--bound", "none") for _ in range(3)]
    return min(runs, key=lambda run: run["seconds"])


def against_optima(folder: Path) -> None:
    print("| file | above the optimum | time |")
    print("|---|---|---|")
    for case in cases(folder):
        tour = christofides(case.path)
        print(f"| {case.path.stem} | {tour['length'] / case.best_known - 1:.1%} | {tour['seconds']:.4f} s |")


def against_networkx(count: int) -> None:
    draw = random.Random(1)
    points = [(draw.random(), draw.random()) for _ in range(count)]
    header = f"TYPE : TSP\nDIMENSION : {count}\nEDGE_WEIGHT_TYPE : EXACT_2D\nNODE_COORD_SECTION\n"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "random.tsp"
        path.write_text(header + "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, 1)))
        ours = christofides(path)

    graph = nx.Graph()
    pairs = itertools.combinations(range(count), 2)
    graph.add_weighted_edges_from((a, b, math.dist(points[a], points[b])) for a, b in pairs)
    start = time.process_time()
    cycle = nx.approximation.christofides(graph)
    seconds = time.process_time() - start
    length = sum(math.dist(points[a], points[b]) for a, b in itertools.pairwise(cycle))
    print(f"\n{count} random points")
    print(f"tourcut:  length {ours['length']:.3f} in {ours['seconds']:.5f} s")
    print(f"networkx: length {length:.3f} in {seconds:.2f} s, {seconds / ours['seconds']:.0f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--points", type=int, default=500, help="how many random points networkx gets")
    arguments = parser.parse_args()
    if arguments.folder:
        against_optima(arguments.folder)
    against_networkx(arguments.points)


if __name__ == "__main__":
    main()
