"""Gap to the best-known cost at a time limit, for each instance of a folder and as a mean.

python3 benches/quality.py FOLDER --seconds 10 [--seeds 3] [--jobs 2] [-- more flags of tourcut solve]
"""

import argparse
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import Any

from harness import Case, cases, run_checker, tourcut


def solve(case: Case, seed: int, args: argparse.Namespace) -> dict[str, Any]:
    limit = [] if args.seconds is None else ["--time-limit", args.seconds]
    result = tourcut("solve", case.path, *case.flags, "--seed", seed, *limit, *args.flags)
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder) / "solution.json"
        solution.write_text(json.dumps(result))
        run_checker(args.checker, case.path, solution, case.flags)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("flags", nargs="*")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--checker", help="a program to use in place of `tourcut check`, with the same arguments")
    args = parser.parse_intermixed_args()

    print("| instance | gap to best known | each seed | proven gap | routes | seconds |\n|---|---|---|---|---|---|")
    means = []
    with ThreadPoolExecutor(args.jobs) as pool:
        seeds = range(1, args.seeds + 1)
        runs = [(case, [pool.submit(solve, case, seed, args) for seed in seeds]) for case in cases(args.folder)]
        for case, futures in runs:
            results = [future.result() for future in futures]
            gaps = [100 * (result["cost"] / case.best_known - 1) for result in results]
            proven = mean(float("nan") if result["gap"] is None else 100 * result["gap"] for result in results)
            routes = mean(len(result["routes"]) for result in results)
            means.append((mean(gaps), proven, routes))
            each, seconds = " ".join(f"{gap:.2f}" for gap in gaps), max(result["seconds"] for result in results)
            cells = f"{mean(gaps):.3f}% | {each} | {proven:.1f}% | {routes:.1f} | {seconds:.3f}"
            print(f"| {case.path.stem} | {cells} |", flush=True)
    all_gaps, all_proven, all_routes = zip(*means, strict=True)
    print(f"| mean | {mean(all_gaps):.3f}% | | {mean(all_proven):.1f}% | {sum(all_routes):.1f} in all | |")


if __name__ == "__main__":
    main()
