"""PyVRP on a file with windows, fleets or shipments. Its routes are written as `.sol`, for a checker to price."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp
from harness import Case
from pyvrp.stop import MaxRuntime

# PyVRP counts in whole numbers: the scale and the rounding of each of tourcut's roundings.
SCALES = {"nearest": (1, "round"), "dimacs": (10, "dimacs"), "none": (1000, "exact")}
# PyVRP bars an arc by a length so great that its search can stall. No route here is this long.
LONGEST_ARC = 5_000_000


def as_vrplib(path: Path) -> str:
    """A Solomon file, or one of Li and Lim's, in the form that PyVRP reads."""
    rows = [line.split() for line in path.read_text().splitlines()]
    fleet, *nodes = (row for row in rows if len(row) > 1 and row[0].isdigit())

    def section(name: str, values: Callable[[list[str]], list[Any]]) -> list[str]:
        return [f"{name}_SECTION", *(" ".join(map(str, [int(row[0]) + 1, *values(row)])) for row in nodes)]

    lines = [f"DIMENSION: {len(nodes)}", f"VEHICLES: {fleet[0]}", f"CAPACITY: {fleet[1]}", "EDGE_WEIGHT_TYPE: EUC_2D"]
    lines += section("NODE_COORD", lambda row: row[1:3])
    if len(fleet) == 3:
        lines += section("PICKUP_AND_DELIVERY", lambda row: [*row[3:7], *(int(n) and int(n) + 1 for n in row[7:])])
    else:
        lines += section("DEMAND", lambda row: row[3:4]) + section("TIME_WINDOW", lambda row: row[4:6])
        lines += section("SERVICE_TIME", lambda row: row[6:7])
    return "\n".join([*lines, "DEPOT_SECTION", "1", "EOF"])


def read(case: Case) -> Any:
    scale, rounding = SCALES[case.rounding]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "instance.vrp"
        path.write_text(case.path.read_text() if case.path.suffix == ".vrp" else as_vrplib(case.path))
        data = pyvrp.read(path, round_func=rounding)
    if case.fixed_cost:
        fixed_cost = round(scale * case.fixed_cost)
        data = data.replace(vehicle_types=[kind.replace(fixed_cost=fixed_cost) for kind in data.vehicle_types()])
    if data.num_profiles > 1:
        matrices: list[Any] = [np.minimum(matrix, LONGEST_ARC) for matrix in data.distance_matrices()]
        data = data.replace(distance_matrices=matrices, duration_matrices=matrices)
    return data


def solve(case: Case, seconds: float, seed: int, solution: Path) -> float:
    """Writes the routes, and returns the seconds spent on them without reading the file."""
    data = read(case)
    started = time.perf_counter()
    best = pyvrp.solve(data, stop=MaxRuntime(seconds), seed=seed, display=False, collect_stats=False).best
    spent = time.perf_counter() - started

    def location(visit: Any) -> int:
        if visit.is_depot() or visit.is_client():
            return int((data.depot if visit.is_depot() else data.client)(visit.idx).location)
        shipment = data.shipment(visit.idx)
        return int((shipment.pickup if visit.is_pickup() else shipment.delivery).location)

    # PyVRP's reader names each type by the numbers of its vehicles.
    idle = [[int(number) + 1 for number in kind.name.split(",")] for kind in data.vehicle_types()]
    routes = {idle[route.vehicle_type()].pop(0): list(route)[1:-1] for route in best.routes()}
    lines = (
        f"Route #{number}: {' '.join(str(location(visit)) for visit in routes[number])}\n" for number in sorted(routes)
    )
    solution.write_text("".join(lines))
    return spent
