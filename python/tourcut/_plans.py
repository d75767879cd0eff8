"""From any way of giving routes to a native plan."""

from __future__ import annotations

import dataclasses
import itertools
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import _native
from .errors import InputError
from .problem import Problem
from .results import Report, Result
from .routes import Halt, Route, Routes, _native_route

_ADVICE = "; if it was cancelled, pass drop_cancelled=True"


def native_plan(problem: Problem, given: Any, drop_cancelled: bool = False) -> _native.Plan:
    """A file's stops that the problem does not have are in the plan's `unknown`."""
    if isinstance(given, (str, os.PathLike)):
        return _native.Plan.read(problem._native, os.fspath(given), Path(given).read_bytes())
    routes = given.routes if isinstance(given, (Result, Report)) else given
    if isinstance(routes, Routes):
        source: Problem = routes._problem
        if not (source._has_ids and problem._has_ids) or source._ids == problem._ids:
            return routes._plan
        routes = _by_id(routes, source, problem, drop_cancelled)
    return _native.Plan(problem._native, [_native_route(route, index) for index, route in enumerate(routes)])


def known_plan(problem: Problem, given: Any, drop_cancelled: bool) -> _native.Plan:
    """As `native_plan`, but refuses a stop that the problem does not have."""
    plan = native_plan(problem, given, drop_cancelled)
    faults, cancelled = plan.unknown()
    if len(faults) > cancelled or (faults and not drop_cancelled):
        fault = min(faults, key=lambda fault: "unknown client" in fault)
        raise InputError(f"{given}: {fault}" + ("" if len(faults) > cancelled else _ADVICE))
    return plan


def _by_id(routes: Routes, source: Problem, problem: Problem, drop_cancelled: bool) -> list[Route]:
    """The routes of one problem, in the positions that the same ids have in another."""
    clients, depots = _places(source.ids, problem.ids), _places(source.depot_ids, problem.depot_ids)

    def depot(old: Any) -> int | None:
        if old is not None and old not in depots:
            raise InputError(f"the routes use {source.depot_ids[old]!r}, which is no depot of this problem")
        return depots.get(old)

    def stays(halt: Halt) -> bool:
        return halt.transfer is None or halt.transfer in clients

    def moved_halt(halt: Halt, kept: list[bool]) -> Halt:
        transfer = None if halt.transfer is None else clients[halt.transfer]
        return halt._replace(position=sum(kept[: halt.position]), depot=depot(halt.depot), transfer=transfer)

    def moved(route: Route) -> Route:
        kept = [client in clients for client in route.clients]
        if not all(kept) and not drop_cancelled:
            missing = source.ids[route.clients[kept.index(False)]]
            raise InputError(f"the routes visit the client {missing}, which this problem does not have{_ADVICE}")
        # The times are those of the departure, and then of the clients and halts together.
        is_timed = [True, *kept]
        for halt in reversed(route.halts):
            is_timed.insert(halt.position + 1, stays(halt))
        times = list(itertools.compress(route.times, is_timed))
        if len(route.times) > len(is_timed):
            times.append(route.times[-1])
        elif times and not all(kept) and math.isfinite(route.duration):
            # Without its cancelled stops, it may seem to have ended long before.
            times.append(times[0] + route.duration)
        return dataclasses.replace(
            route,
            clients=[clients[client] for client in route.clients if client in clients],
            start_depot=depot(route.start_depot),
            end_depot=depot(route.end_depot),
            halts=[moved_halt(halt, kept) for halt in route.halts if stays(halt)],
            times=times,
            locked=sum(kept[: route.locked]),
        )

    return [route for route in map(moved, routes) if route.clients or route.times]


def _places(old: Sequence[Any], new: Sequence[Any]) -> dict[int, int]:
    places = {str(name): place for place, name in enumerate(new)}
    return {place: places[str(name)] for place, name in enumerate(old) if str(name) in places}
