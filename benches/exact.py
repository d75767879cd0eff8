"""The time that the method `exact` takes to prove epsilon, for each instance of a folder.

    python3 benches/exact.py FOLDER [--epsilon 0] [--seconds 60] [--jobs 1]

The script fails if a bound exceeds a best-known cost, or if routes fail their check.
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harness import Case, cases, run_checker, tourcut


def prove(case: Case, epsilon: float, seconds: float) -> dict[str, Any]:
    limits = ["--epsilon", epsilon, "--time-limit", seconds]
    result = tourcut("solve", case.path, *case.flags, "--method", "exact", *limits)
    # Unrounded best-known costs are published to two decimals.
    if result["lower_bound"] > case.best_known + 0.005:
        raise SystemExit(f"{case.path}: the bound {result['lower_bound']} exceeds the best-known {case.best_known}")
    with TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.json"
        plan.write_text(json.dumps(result))
        run_checker(None, case.path, plan, case.flags)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--epsilon", type=float, default=0, help="the gap to prove; 0 is optimality")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()

    print("| instance | best known | cost | bound | gap proven | seconds |\n|---|---|---|---|---|---|")
    listed, times = sorted(cases(args.folder), key=lambda case: case.path), []
    with ThreadPoolExecutor(args.jobs) as pool:
        results = pool.map(lambda case: prove(case, args.epsilon, args.seconds), listed)
        for case, result in zip(listed, results, strict=True):
            costs = " | ".join(f"{cost:.10g}" for cost in (case.best_known, result["cost"], result["lower_bound"]))
            print(f"| {case.path.stem} | {costs} | {result['gap']:.2%} | {result['seconds']:.1f} |", flush=True)
            if result["certified"]:
                times.append(result["seconds"])
    slowest = f"; the slowest took {max(times):.1f} s" if times else ""
    print(f"\nProven within {args.epsilon:g} in {args.seconds:g} s: {len(times)} of {len(listed)}{slowest}.")


if __name__ == "__main__":
    main()
