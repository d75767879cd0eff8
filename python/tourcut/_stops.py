"""The table of stops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .problem import Problem, _numbers_if_all_are


def columns(problem: Problem, plan: _native.Plan) -> dict[str, NDArray[Any]]:
    stops = plan.stops(problem._native)
    route, index, kind = stops["route"], stops["index"], np.array(stops["kinds"], dtype=str)[stops["kind"]]
    at_depot = np.isin(kind, ["start", "reload", "end"])
    at_client = np.isin(kind, ["client", "pickup", "delivery", "transfer"])
    ids = np.full(len(kind), None, dtype=object)
    ids[at_client] = _objects(problem.ids)[index[at_client]]
    ids[at_depot] = _objects(problem.depot_ids)[index[at_depot]]

    table = {"route": route, "vehicle": _objects(_vehicles(problem, plan))[route], "type": kind, "id": ids}
    table["client"] = np.where(at_client, index, -1)
    table |= {name: stops[name] for name in ("arrival", "start", "departure", "lateness", "distance")}
    loads = stops["loads"].reshape(len(kind), max(stops["dimensions"], 1)).T
    table |= {"load" if len(loads) == 1 else f"load_{dimension}": load for dimension, load in enumerate(loads)}
    return table | {"ride_time": stops["ride_time"]}


def _objects(items: Sequence[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, dtype=object, count=len(items))


def _vehicles(problem: Problem, plan: _native.Plan) -> Sequence[Any]:
    """What each route's vehicle is called; its route's position if the vehicles have no names."""
    names = [name for name in plan.vehicle_names(problem._native) if name is not None]
    return _numbers_if_all_are(names) if len(names) == len(plan) else range(len(plan))
