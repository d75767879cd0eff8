"""The lower bound as a share of the best-known cost, and the gap that it proves, for each instance of some folders.

    python3 benches/bounds.py FOLDER... [--seconds 10] [--bound strong] [--price] [--jobs 2]

The script fails if a bound exceeds a best-known cost. With --price, each instance is also solved with no bound, to
show what the bound's share of the time adds to the routes' own gap.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from harness import Case, cases, tourcut


def measure(case: Case, args: argparse.Namespace) -> list[float]:
    """The bound's share, then in percent the proven gap, the routes' own gap, and perhaps that with no bound."""
    is_tour = case.path.suffix == ".tsp"
    command = ["tour" if is_tour else "solve", case.path, *case.flags, "--time-limit", args.seconds]
    cost = "length" if is_tour else "cost"
    result = tourcut(*command, *(["--bound", args.bound] if args.bound else []))
    bound = result["lower_bound"]
    # Unrounded best-known costs are published to two decimals.
    if bound > case.best_known + 0.005:
        raise SystemExit(f"{case.path}: the bound {bound} exceeds the best-known cost {case.best_known}")
    costs = [result[cost], *([tourcut(*command, "--bound", "none")[cost]] if args.price else [])]
    proven = 100 * (result[cost] / bound - 1) if bound > 0 else float("inf")
    return [bound / case.best_known, proven, *(100 * (each / case.best_known - 1) for each in costs)]


def line(name: str, row: list[float]) -> str:
    return f"| {name} | {row[0]:.4f} | " + " | ".join(f"{gap:.2f}%" for gap in row[1:]) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each solve")
    parser.add_argument("--bound", choices=["fast", "strong"], help="by default, what a solve proves unasked")
    parser.add_argument("--price", action="store_true", help="solve with no bound too")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()

    headers = ["instance", "bound", "proven gap", "gap", *(["gap with no bound"] if args.price else [])]
    print("| " + " | ".join(headers) + " |\n" + "|---" * len(headers) + "|")
    for folder in args.folders:
        listed, rows = cases(folder), []
        with ThreadPoolExecutor(args.jobs) as pool:
            for case, row in zip(listed, pool.map(lambda case: measure(case, args), listed), strict=True):
                rows.append(row)
                print(line(case.path.stem, row), flush=True)
        print(line(f"mean of {folder.name}", [mean(column) for column in zip(*rows, strict=True)]), flush=True)


if __name__ == "__main__":
    main()
