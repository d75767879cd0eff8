"""The time that the method exact takes to prove 5%, 1% and 0, against the number of clients.

    python3 benches/proof_time.py [--seconds 7] [--stops 10] [--write docs/guarantees.md]

The clients are uniform in a square with the depot in the middle. It takes three minutes at most.
"""

import argparse
import random
import re
import tempfile
from pathlib import Path

from harness import tourcut

SIZES = [20, 50, 100, 200, 1_000, 10_000, 100_000, 1_000_000]
EPSILONS = [0.05, 0.01, 0.0]
MARKS = ("<!-- proof times -->", "<!-- end of proof times -->")


def write_instance(path: Path, clients: int, stops: int) -> None:
    draw = random.Random(clients)
    points = "".join(f"{node} {draw.randrange(10**6)} {draw.randrange(10**6)}\n" for node in range(2, clients + 2))
    demands = "".join(f"{node} 1\n" for node in range(2, clients + 2))
    path.write_text(
        f"TYPE: CVRP\nDIMENSION: {clients + 1}\nCAPACITY: {stops}\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        f"NODE_COORD_SECTION\n1 500000 500000\n{points}DEMAND_SECTION\n1 0\n{demands}DEPOT_SECTION\n1\n-1\nEOF\n"
    )


def cells(path: Path, seconds: float) -> list[str]:
    """For each epsilon, the time of its proof. The first that is not proven has the gap that was, and ends the row."""
    row = []
    for epsilon in EPSILONS:
        result = tourcut("solve", path, "--method", "exact", "--epsilon", epsilon, "--time-limit", seconds)
        if not result["certified"]:
            row.append("no" if result["gap"] is None else f"no: {result['gap']:.2%}")
            break
        row.append(f"{result['seconds']:.2g} s")
    return row + ["no"] * (len(EPSILONS) - len(row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=7, help="the time limit of each solve")
    parser.add_argument("--stops", type=int, default=10, help="the most clients on a route")
    parser.add_argument("--write", type=Path, help="a page whose marked table is replaced")
    args = parser.parse_args()

    lines = [f'With q = {args.stops}. "No" is not within {args.seconds:g} s, and gives the gap that was proven.', ""]
    lines += ["| clients | ε = 5% | ε = 1% | ε = 0 |", "|---:|---:|---:|---:|"]
    print("\n".join(lines))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "uniform.vrp"
        for clients in SIZES:
            write_instance(path, clients, args.stops)
            lines.append(f"| {clients:,} | " + " | ".join(cells(path, args.seconds)) + " |")
            print(lines[-1], flush=True)
    if args.write:
        table = "\n".join([MARKS[0], *lines, MARKS[1]])
        page, count = re.subn(".*".join(MARKS), table, args.write.read_text(encoding="utf-8"), flags=re.DOTALL)
        if count != 1:
            raise SystemExit(f"{args.write} has no table between {MARKS[0]} and {MARKS[1]}")
        args.write.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
