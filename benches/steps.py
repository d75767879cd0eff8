"""What windows, a break and traffic cost in speed, on made-up days. Times are the least of several runs.

python3 benches/steps.py [--runs 3] [--without-traffic]
"""

import argparse
import json
import math
import random
import tempfile
from pathlib import Path
from typing import Any

from harness import tourcut

STEPS = 60_000
HOUR = 3600


def road_times(count: int, seed: int) -> list[list[int]]:
    """Seconds between random places, unlike each way. The first is in the middle."""
    draw = random.Random(seed)
    places = [(0.0, 0.0), *((draw.uniform(-900, 900), draw.uniform(-900, 900)) for _ in range(count - 1))]
    return [[round(math.dist(a, b) * draw.uniform(1.2, 1.3)) for b in places] for a in places]


def instance(times: list[list[int]], stops: int, has_windows: bool) -> str:
    """In VRPLIB's form, with routes of about so many stops and windows that never bind."""
    draw, nodes = random.Random(1), range(1, len(times) + 1)
    lines = [f"DIMENSION : {len(times)}", f"CAPACITY : {5 * stops}", "EDGE_WEIGHT_TYPE : EXPLICIT"]
    lines += ["EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in times)]
    lines += ["DEMAND_SECTION", *(f"{node} {draw.randint(1, 9) if node > 1 else 0}" for node in nodes)]
    if has_windows:
        lines += ["TIME_WINDOW_SECTION", *(f"{node} 0 {1_000_000 if node > 1 else 2_000_000}" for node in nodes)]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def day(orders: int, has_break: bool) -> dict[str, Any]:
    """In VROOM's form. Most orders have a window of two hours."""
    draw, jobs = random.Random(2), []
    for order in range(1, orders + 1):
        opens = draw.randint(8, 15) * HOUR
        windows = {"time_windows": [[opens, opens + 2 * HOUR]]} if draw.random() < 0.7 else {}
        jobs.append({"id": order, "location_index": order, "service": 300, "delivery": [draw.randint(1, 9)], **windows})
    lunch = [{"id": 1, "service": HOUR // 2, "time_windows": [[12 * HOUR, 14 * HOUR]]}] if has_break else []
    van = {"start_index": 0, "end_index": 0, "capacity": [200], "time_window": [7 * HOUR, 18 * HOUR], "breaks": lunch}
    vans = [{"id": number, **van} for number in range(1, orders // 20)]
    return {"jobs": jobs, "vehicles": vans, "matrices": {"car": {"durations": road_times(orders + 1, 2)}}}


def seconds(path: Path, runs: int, *flags: object) -> float:
    return min(float(tourcut("solve", path, "--seed", seed, *flags)["seconds"]) for seed in range(runs))


def step(path: Path, runs: int, *flags: object) -> float:
    """In microseconds, without the set-up."""
    none, all_steps = (seconds(path, runs, "--bound", "none", "--iterations", count, *flags) for count in (0, STEPS))
    return 1e6 * (all_steps - none) / STEPS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--without-traffic", action="store_true")
    args = parser.parse_args()

    print("| what | without | with | ratio |\n|---|---|---|---|")

    def show(what: str, unit: str, without: float, having: float) -> None:
        print(f"| {what} | {without:.2f} {unit} | {having:.2f} {unit} | {having / without:.2f} |", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        times = road_times(1001, 1)
        for stops in (20, 80):
            paths = [Path(folder) / name for name in ("plain.vrp", "windows.vrp")]
            for path, has_windows in zip(paths, (False, True), strict=True):
                path.write_text(instance(times, stops, has_windows))
            show(f"a step, idle windows, routes of {stops}", "µs", *(step(path, args.runs) for path in paths))
        paths = [Path(folder) / name for name in ("day.json", "break.json")]
        for path, has_break in zip(paths, (False, True), strict=True):
            path.write_text(json.dumps(day(450, has_break)))
        show("the default solve of 450 orders, a break", "s", *(seconds(path, args.runs) for path in paths))
        if not args.without_traffic:
            rush = ["--traffic", "07:00-09:30=1.6", "--traffic", "16:00-18:30=1.5"]
            show(
                "a step on that day, two rush hours", "µs", step(paths[0], args.runs), step(paths[0], args.runs, *rush)
            )


if __name__ == "__main__":
    main()
