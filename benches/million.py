"""What a call on a million points costs from Python, against the same call from C. Run it by `make bench-python`.

Each side ends with the routes in flat arrays. A time is the least processor time of several runs, taken in turn.
"""

import math
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

import tourcut

CLIENTS, DEPOT, Q = np.random.default_rng(1).random((1_000_000, 2)), [0.5, 0.5], 100
CALLS: dict[str, Callable[[], tourcut.Result]] = {
    "itp": lambda: tourcut.itp(CLIENTS, DEPOT, Q),
    "citp": lambda: tourcut.citp(CLIENTS, DEPOT, Q),
    "search": lambda: tourcut.solve(clients=CLIENTS, depots=DEPOT, capacity=Q, bound="fast", iterations=100_000),
}


def from_c(program: str, name: str) -> tuple[float, float]:
    printed = subprocess.run([program, name], input=CLIENTS.tobytes(), capture_output=True, check=True).stdout
    seconds, cost = map(float, printed.split())
    return seconds, cost


def from_python(name: str) -> tuple[float, float]:
    start = time.process_time()
    result = CALLS[name]()
    assert result.route_starts[-1] == len(result.order)
    return time.process_time() - start, result.cost


def main() -> None:
    program, runs = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 5
    print("| call | from C, s | from Python, s | difference |\n|---|---|---|---|")
    for name in CALLS:
        pairs = [(from_c(program, name), from_python(name)) for _ in range(runs)]
        (c, c_cost), (python, python_cost) = (min(side) for side in zip(*pairs, strict=True))
        if not math.isclose(c_cost, python_cost, rel_tol=1e-12):
            raise SystemExit(f"{name} costs {c_cost} from C, but {python_cost} from Python")
        print(f"| `{name}` | {c:.3f} | {python:.3f} | {python / c - 1:+.1%} |", flush=True)


if __name__ == "__main__":
    main()
