"""The default tour, the improved tour and the tour bound, against the optima of a folder of TSPLIB files."""

import argparse
from pathlib import Path
from statistics import mean

from harness import Case, cases, tourcut


def excess(case: Case, length: float) -> float:
    """Percent above the optimum."""
    if length < case.best_known:
        raise SystemExit(f"{case.path.name}: the length {length} is below the optimum {case.best_known}")
    return 100 * (length / case.best_known - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of the improved tour and its bound")
    arguments = parser.parse_args()

    print("| file | default tour | its time | improved tour | bound / optimum | time |")
    print("|---|---|---|---|---|---|")
    row = "| {} | {:.2f}% | {:.4f} s | {:.2f}% | {:.4f} | {:.1f} s |"
    rows = []
    for case in cases(arguments.folder):
        default = tourcut("tour", case.path, "--bound", "none")
        improved = tourcut("tour", case.path, "--time-limit", arguments.seconds)
        share = improved["lower_bound"] / case.best_known
        if share > 1:
            raise SystemExit(f"{case.path.name}: the bound {improved['lower_bound']} is above the optimum")
        first, last = excess(case, default["length"]), excess(case, improved["length"])
        rows.append((first, default["seconds"], last, share, improved["seconds"]))
        print(row.format(case.path.stem, *rows[-1]), flush=True)
    print(row.format("mean", *map(mean, zip(*rows, strict=True))))


if __name__ == "__main__":
    main()
