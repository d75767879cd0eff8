"""Cost and orders served on made-up days in VROOM's JSON, each answer passed by a checker, beside VROOM if asked.

    python3 benches/days.py --maker make_day.py --checker check_vroom.py [--seconds 10] [--vroom] [-- more flags]

`MAKER KIND SEED` prints a day. `CHECKER DAY ANSWER` prints the priority served, the stops served and the cost.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from harness import BINARY

KINDS = ["parcels", "technicians", "couriers"]
# The priority served, the stops served, the cost and the seconds.
Score = tuple[float, ...]


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed: {done.stdout}{done.stderr}")
    return done.stdout


def checked(day: Path, answer: Path, seconds: float, args: argparse.Namespace) -> Score:
    return (*map(float, run(sys.executable, args.checker, day, answer).split()), seconds)


def run_tourcut(day: Path, seed: int, args: argparse.Namespace) -> Score:
    answer = day.with_suffix(f".{seed}.json")
    limit = [] if args.seconds is None else ["--time-limit", args.seconds]
    flags = ["--threads", 1, "--seed", seed, *limit, *args.flags]
    run(BINARY, "solve", day, "--format", "vroom", "--output", answer, *flags)
    return checked(day, answer, json.loads(answer.read_text())["summary"]["computing_times"]["solving"] / 1000, args)


def run_vroom(day: Path, args: argparse.Namespace) -> Score:
    """At its fullest exploration, on one thread."""
    import vroom

    answer, problem = day.with_suffix(".vroom.json"), vroom.Input.from_json(day)
    started = time.perf_counter()
    solution = problem.solve(exploration_level=5, nb_threads=1)
    seconds = time.perf_counter() - started
    solution.to_json(answer)
    return checked(day, answer, seconds, args)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("flags", nargs="*")
    parser.add_argument("--maker", type=Path, required=True)
    parser.add_argument("--checker", type=Path, required=True)
    parser.add_argument("--kinds", type=lambda text: text.split(","), default=KINDS)
    parser.add_argument("--days", type=int, default=2, help="days of each kind")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--vroom", action="store_true", help="run VROOM too, through pyvroom")
    args = parser.parse_args()

    print("| day | solver | priority | stops served | cost | seconds |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(args.jobs) as pool:
        for kind, number in ((kind, number) for kind in args.kinds for number in range(1, args.days + 1)):
            day = Path(folder) / f"{kind}-{number}.json"
            day.write_text(run(sys.executable, args.maker, kind, number))
            futures = [pool.submit(run_tourcut, day, seed, args) for seed in range(1, args.seeds + 1)]
            scores = {"tourcut": [future.result() for future in futures]}
            scores |= {"VROOM": [run_vroom(day, args)]} if args.vroom else {}
            for solver, runs in scores.items():
                priority, served, cost, seconds = map(mean, zip(*runs, strict=True))
                cells = f"{priority:.0f} | {served:.1f} | {cost:.0f} | {seconds:.2f}"
                print(f"| {kind} {number} | {solver} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
