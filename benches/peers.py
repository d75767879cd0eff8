"""tourcut beside PyVRP and HGS-CVRP on the same files, one thread each, with a plot of gap against time.

    pip install pyvrp hygese vrplib matplotlib
    python3 benches/peers.py FOLDER --plot gap-against-time.svg
    python3 benches/peers.py --asymmetric
    python3 benches/peers.py FOLDER --rich [--seconds 10] [--checker PROGRAM]

Every solution is checked and priced here, from the file alone. Each point is a run of its own under that time limit,
drawn at the time that it really took. FOLDER holds single-depot EUC_2D files.

With --rich it may hold any that PyVRP can solve, such as those with windows, fleets or shipments. The checker, which is
`tourcut check` or a program that prints a valid solution's cost, then prices both solvers' routes.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pyvrp
import pyvrp_peer
import vrplib
from harness import Case, cases, check_command, tourcut
from pyvrp.stop import MaxRuntime

# Routes of clients numbered from 1, with the depot as 0, and the seconds spent on them without reading the file.
Run = tuple[list[list[int]], float]


def read(path: Path) -> dict[str, Any]:
    instance: dict[str, Any] = vrplib.read_instance(path)
    instance["edge_weight"] = np.floor(instance["edge_weight"] + 0.5)
    return instance


def run_tourcut(path: Path, seconds: float, seed: int) -> Run:
    result = tourcut("solve", path, "--time-limit", seconds, "--seed", seed)
    return [[node - 1 for node in route["clients"]] for route in result["routes"]], result["seconds"]


def run_pyvrp(path: Path, seconds: float, seed: int) -> Run:
    data = pyvrp.read(path, round_func="round")
    started = time.perf_counter()
    best = pyvrp.solve(data, stop=MaxRuntime(seconds), seed=seed, display=False, collect_stats=False).best
    spent = time.perf_counter() - started
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()], spent


def run_hgs(path: Path, seconds: float, seed: int) -> Run:
    import hygese

    instance = read(path)
    data = {
        "x_coordinates": instance["node_coord"][:, 0],
        "y_coordinates": instance["node_coord"][:, 1],
        "distance_matrix": instance["edge_weight"],
        "demands": instance["demand"],
        "vehicle_capacity": instance["capacity"],
        "depot": 0,
    }
    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    started = time.perf_counter()
    routes = solver.solve_cvrp(data).routes
    return [list(route) for route in routes], time.perf_counter() - started


SOLVERS: dict[str, Callable[[Path, float, int], Run]] = {
    "tourcut": run_tourcut,
    "PyVRP": run_pyvrp,
    "HGS-CVRP": run_hgs,
}


def measure(solver: str, path: Path, seconds: float, seed: int) -> tuple[float, float]:
    """The cost and the time of one run. The cost is infinite if the routes are not valid."""
    routes, spent = SOLVERS[solver](path, seconds, seed)
    instance = read(path)
    complete = sorted(client for route in routes for client in route) == list(range(1, instance["dimension"]))
    if not complete or any(instance["demand"][route].sum() > instance["capacity"] for route in routes):
        return float("inf"), spent
    return sum(instance["edge_weight"][a, b] for route in routes for a, b in pairwise([0, *route, 0])), spent


def against_time(args: argparse.Namespace, pool: ProcessPoolExecutor) -> None:
    limits: dict[str, list[float]] = {"tourcut": [0.03, 0.1, 0.5, 2, 10], "PyVRP": [0.5, 2, 10], "HGS-CVRP": [2, 10]}
    files = [(case, seed) for case in cases(args.folder) for seed in range(1, args.seeds + 1)]
    curves: dict[str, list[tuple[float, float]]] = {solver: [] for solver in limits}
    print("| solver | time limit | mean time taken | mean gap to best known | valid |\n|---|---|---|---|---|")
    for solver, all_seconds in limits.items():
        for seconds in all_seconds:
            futures = [(case, pool.submit(measure, solver, case.path, seconds, seed)) for case, seed in files]
            runs = [(100 * (future.result()[0] / case.best_known - 1), future.result()[1]) for case, future in futures]
            gaps = [gap for gap, _ in runs if gap < float("inf")]
            spent = mean(spent for _, spent in runs)
            print(
                f"| {solver} | {seconds} s | {spent:.2f} s | {mean(gaps):.2f}% | {len(gaps)} of {len(runs)} |",
                flush=True,
            )
            curves[solver].append((spent, mean(gaps)))
    if args.plot:
        draw(curves, f"{len(files) // args.seeds} instances of {args.title or args.folder.name}", args.plot)


def draw(curves: dict[str, list[tuple[float, float]]], title: str, path: Path) -> None:
    """Each curve is a solver's seconds and gaps. The last gaps go in the legend, where close ones can't overlap."""
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for (solver, points), marker in zip(curves.items(), "os^", strict=True):
        label = f"{solver}: {points[-1][1]:.2f}% in {points[-1][0]:.0f} s"
        axes.plot(*zip(*points, strict=True), marker=marker, label=label)
    axes.set(xscale="log", ylim=(0, None), xlabel="seconds on one thread", ylabel="mean gap to the best-known cost (%)")
    axes.set_title(title)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(x=0.1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, metadata={"Date": None})


def write_asymmetric(path: Path, clients: int, capacity: int) -> None:
    """A town on a slope, where each arc also has a detour of its own, as one-way streets give."""
    random = np.random.default_rng(clients + capacity)
    points = random.uniform(0, 10_000, (clients + 1, 2))
    steps = points[None, :, :] - points[:, None, :]
    costs = np.linalg.norm(steps, axis=2) * random.uniform(1, 1.4, steps.shape[:2]) + 0.2 * np.maximum(
        steps[:, :, 1], 0
    )
    header = {"NAME": path.stem, "TYPE": "ACVRP", "DIMENSION": clients + 1, "CAPACITY": capacity}
    header |= {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    demands = [0, *random.integers(1, 10, clients).tolist()]
    sections = {"EDGE_WEIGHT_SECTION": costs.round().astype(int), "DEMAND_SECTION": demands, "DEPOT_SECTION": [1, -1]}
    vrplib.write_instance(path, header | sections)


def asymmetric(args: argparse.Namespace, pool: ProcessPoolExecutor) -> None:
    print("| clients | capacity | tourcut | PyVRP | difference |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for clients, capacity in [(200, 60), (400, 200), (700, 50), (1000, 120)]:
            path = Path(folder) / f"asymmetric-{clients}.vrp"
            write_asymmetric(path, clients, capacity)
            seeds = range(1, args.seeds + 1)
            futures = [
                [pool.submit(measure, solver, path, 10, seed) for seed in seeds] for solver in ("tourcut", "PyVRP")
            ]
            ours, theirs = (mean(future.result()[0] for future in runs) for runs in futures)
            print(
                f"| {clients} | {capacity} | {ours:.0f} | {theirs:.0f} | {100 * (ours / theirs - 1):+.2f}% |",
                flush=True,
            )


def measure_rich(solver: str, case: Case, seed: int, args: argparse.Namespace) -> tuple[float, float]:
    """The gap in percent and the time of one run. The gap is infinite if the routes are not valid."""
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder) / "solution"
        if solver == "PyVRP":
            spent = pyvrp_peer.solve(case, args.seconds, seed, solution)
        else:
            result = tourcut("solve", case.path, *case.flags, "--time-limit", args.seconds, "--seed", seed)
            solution.write_text(json.dumps(result))
            spent = result["seconds"]
        command = check_command(args.checker, case.path, solution, case.flags)
        done = subprocess.run(
            command + ([] if args.checker else ["--format", "json"]), capture_output=True, check=False
        )
    if done.returncode != 0:
        return float("inf"), spent
    cost = float(done.stdout) if args.checker else json.loads(done.stdout)["cost"]
    return 100 * (cost / case.best_known - 1), spent


def rich(args: argparse.Namespace, pool: ProcessPoolExecutor) -> None:
    def summary(runs: list[tuple[float, float]]) -> str:
        gaps = [gap for gap, _ in runs if gap < float("inf")]
        invalid = f", {len(runs) - len(gaps)} of {len(runs)} not valid" if len(gaps) < len(runs) else ""
        return f"{mean(gaps or [float('nan')]):.2f}% in {mean(spent for _, spent in runs):.1f} s{invalid}"

    print("| instance | tourcut | PyVRP |\n|---|---|---|")
    seeds, every = range(1, args.seeds + 1), {solver: list[tuple[float, float]]() for solver in ("tourcut", "PyVRP")}
    for case in cases(args.folder):
        futures = {solver: [pool.submit(measure_rich, solver, case, seed, args) for seed in seeds] for solver in every}
        for solver, runs in every.items():
            runs += [future.result() for future in futures[solver]]
        print(
            f"| {case.path.stem} | {' | '.join(summary(runs[-args.seeds :]) for runs in every.values())} |", flush=True
        )
    print(f"| mean | {' | '.join(map(summary, every.values()))} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("folder", type=Path, nargs="?")
    source.add_argument("--asymmetric", action="store_true", help="make asymmetric matrices, and compare at 10 s")
    parser.add_argument("--rich", action="store_true", help="compare with PyVRP alone, at one time limit")
    parser.add_argument("--seconds", type=float, default=10, help="that limit")
    parser.add_argument("--checker", help="with --rich, a program to use in place of `tourcut check`")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--title", help="what the plot calls the instances")
    args = parser.parse_args()
    with ProcessPoolExecutor(args.jobs) as pool:
        (asymmetric if args.asymmetric else rich if args.rich else against_time)(args, pool)


if __name__ == "__main__":
    main()
