"""The lower bound as a share of the best-known cost, for each instance of a folder and as a mean.

    python3 benches/bounds.py FOLDER [--seconds 10] [--jobs 2]

Both bounds follow CITP. The script fails if one exceeds a best-known cost.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from harness import Case, cases, tourcut


def shares(case: Case, seconds: float) -> list[float]:
    solve = ["solve", case.path, "--rounding", case.rounding, "--method", "citp", "--bound"]
    bounds = [tourcut(*solve, *flags)["lower_bound"] for flags in (["fast"], ["strong", "--time-limit", seconds])]
    # Unrounded best-known costs are published to two decimals.
    if max(bounds) > case.best_known + 0.005:
        raise SystemExit(f"{case.path}: the bound {max(bounds)} exceeds the best-known cost {case.best_known}")
    return [bound / case.best_known for bound in bounds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of the strong bound")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()

    print("| instance | fast | strong |\n|---|---|---|")
    listed, rows = cases(args.folder), []
    with ThreadPoolExecutor(args.jobs) as pool:
        for case, row in zip(listed, pool.map(lambda case: shares(case, args.seconds), listed), strict=True):
            rows.append(row)
            print(f"| {case.path.stem} | {row[0]:.4f} | {row[1]:.4f} |", flush=True)
    print("| mean | " + " | ".join(f"{mean(column):.4f}" for column in zip(*rows, strict=True)) + " |")


if __name__ == "__main__":
    main()
