"""Gap to the best-known cost when `--anytime` is stopped by Ctrl-C, against a run planned for that time.

python3 benches/anytime.py FOLDER [--moments 1 3 10 30] [--seeds 1] [--jobs 2]
"""

import argparse
import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from harness import BINARY, Case, cases, tourcut


def gaps(case: Case, seed: int, seconds: float) -> tuple[float, float]:
    """In percent: of the run that is stopped, and of the planned one."""
    arguments = ["solve", str(case.path), "--rounding", case.rounding, "--seed", str(seed)]
    command = [BINARY, *arguments, "--threads", "1", "--anytime", "--time-limit", "3600", "--format", "json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        time.sleep(seconds)
        process.send_signal(signal.SIGINT)
        stopped = json.loads(process.communicate()[0])
    planned = tourcut(*arguments, "--time-limit", seconds)
    return 100 * (stopped["cost"] / case.best_known - 1), 100 * (planned["cost"] / case.best_known - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--moments", type=float, nargs="+", default=[1, 3, 10, 30])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()

    print("| seconds | stopped unwarned | planned | ratio |\n|---|---|---|---|")
    with ThreadPoolExecutor(args.jobs) as pool:
        for seconds in args.moments:
            seeds = range(1, args.seeds + 1)
            runs = [pool.submit(gaps, case, seed, seconds) for case in cases(args.folder) for seed in seeds]
            stopped, planned = (mean(run.result()[side] for run in runs) for side in (0, 1))
            ratio = f"{stopped / planned:.2f}" if planned > 0 else ""
            print(f"| {seconds:g} | {stopped:.3f}% | {planned:.3f}% | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
