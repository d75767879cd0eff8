"""The gap that is proven on made-up days and on the sample day, and the time to prove the optimum of their first tasks.

    python3 benches/day_proofs.py --maker make_day.py [--days 2] [--cuts 5] [--jobs 1]

`MAKER KIND SEED` prints a day in VROOM's JSON. Every solve has one thread.
"""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from days import KINDS
from harness import ROOT, tourcut

SAMPLE = [ROOT / "samples" / "day-orders.csv", "--fleet", ROOT / "samples" / "day-fleet.csv", "--allow-unserved"]


def first_tasks(day: dict[str, Any], tasks: int) -> dict[str, Any]:
    """The day with its whole fleet and its first jobs and shipments, in their own proportion."""
    jobs, shipments = day["jobs"], day.get("shipments", [])
    pairs = round(tasks * len(shipments) / (len(jobs) + 2 * len(shipments)))
    return day | {"jobs": jobs[: tasks - 2 * pairs], "shipments": shipments[:pairs]}


def line(name: str, arguments: list[object]) -> str:
    result = tourcut("solve", *arguments, "--threads", 1)
    gap = "none" if result["gap"] is None else "optimal" if result["certified"] else f"{result['gap']:.1%}"
    return f"| {name} | {gap} | {result['seconds']:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--maker", type=Path, required=True)
    parser.add_argument("--days", type=int, default=2, help="whole days of each kind")
    parser.add_argument("--cuts", type=int, default=5, help="days of each kind that are cut to a few tasks")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()

    runs: list[tuple[str, list[object]]] = [
        ("the sample day, unasked", [*SAMPLE]),
        ("the sample day, exact, 60 s", [*SAMPLE, "--method", "exact", "--time-limit", 60]),
    ]
    cuts: dict[int, list[object]] = {8: [], 15: [], 30: ["--method", "exact", "--time-limit", 30]}
    with TemporaryDirectory() as folder, ThreadPoolExecutor(args.jobs) as pool:
        for kind, seed in ((kind, seed) for kind in KINDS for seed in range(1, max(args.days, args.cuts) + 1)):
            day = json.loads(subprocess.check_output([sys.executable, args.maker, kind, str(seed)]))
            problems: list[tuple[str, dict[str, Any], list[object]]] = []
            if seed <= args.days:
                problems.append(("10 s", day, ["--time-limit", 10]))
            if seed <= args.cuts:
                problems += [(f"{tasks} tasks", first_tasks(day, tasks), flags) for tasks, flags in cuts.items()]
            for name, problem, flags in problems:
                path = Path(folder) / f"{len(runs)}.json"
                path.write_text(json.dumps(problem))
                runs.append((f"{kind} {seed}, {name}", [path, *flags]))
        print("| day | proven gap | seconds |\n|---|---|---|")
        for text in pool.map(lambda run: line(*run), runs):
            print(text, flush=True)


if __name__ == "__main__":
    main()
