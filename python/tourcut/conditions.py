"""Periods of traffic, relations between orders, and what has befallen a vehicle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime, timedelta
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _native, _nodes, _records
from .errors import InputError


@dataclass(frozen=True)
class Period:
    """A time of other traffic, which lasts until the next period. Before the first, the usual travel times hold."""

    start: float | datetime | timedelta
    """When it starts."""
    slowdown: float = 1.0
    """Multiplies the usual travel times, or its own `durations`."""
    durations: ArrayLike | Sequence[Any] | None = None
    """Its own travel times, in the form of the problem's `durations`, which it then needs."""


@dataclass(frozen=True)
class Relation:
    """Orders that one route serves, or that are all left out."""

    type: Literal["same_vehicle", "in_order"]
    """With `in_order`, they are served in this order too, perhaps with others between."""
    clients: Sequence[int]
    """Their positions."""


@dataclass(frozen=True)
class VehicleState:
    """What has befallen one vehicle by `now`."""

    vehicle: int
    """Its number within its type, as in its `Route`."""
    _: KW_ONLY
    vehicle_type: int = 0
    """Its type."""
    delay: float | timedelta = 0.0
    """How much later than in the routes to start from it goes on."""
    point: ArrayLike | None = None
    """Where it is, if coordinates give the distances."""
    location: int | None = None
    """The row of the matrices where it is."""
    out_of_service: bool = False
    """Whether it goes no further. Others collect its goods where it is, or else at its last stop."""


def _set_periods(draft: _native.Draft, given: Any) -> None:
    periods, rows = _records.as_records(given, Period, "periods"), []
    for row, period in enumerate(periods):
        name = f"periods[{row}]"
        rows += [_convert.number(period.start, f"{name}.start"), _convert.number(period.slowdown, f"{name}.slowdown")]
        for profile, matrix in _nodes.profiles(period.durations):
            draft.set_period_matrix(row, profile, _nodes.square(matrix, f"{name}.durations"))
    draft.set_array("periods", 0, np.array(rows, dtype=np.float64))


def _set_relations(draft: _native.Draft, given: Any) -> None:
    rows: dict[str, list[int]] = {"same_vehicle": [], "in_order": []}
    for row, relation in enumerate(_records.as_records(given, Relation, "relations")):
        if not isinstance(relation.type, str) or relation.type not in rows:
            raise InputError(f"relations[{row}].type is {relation.type!r}; it must be 'same_vehicle' or 'in_order'")
        for client in _convert.positions(relation.clients, f"relations[{row}].clients").tolist():
            rows[relation.type] += [row, client]
    for kind, numbers in rows.items():
        draft.set_array(kind.replace("_", "-"), 0, np.array(numbers, dtype=np.float64))


def _state_arrays(given: Any) -> list[tuple[str, list[float]]]:
    """The library's arrays that hold these states, each with its name."""
    rows: dict[str, list[float]] = {"delays": [], "vehicle-points": [], "vehicle-locations": [], "out-of-service": []}
    for row, state in enumerate(_records.as_records(given, VehicleState, "vehicle_states")):
        name = f"vehicle_states[{row}]"
        vehicle = [_convert.position(getattr(state, key), f"{name}.{key}") for key in ("vehicle_type", "vehicle")]
        if delay := _convert.number(state.delay, f"{name}.delay"):
            rows["delays"] += [*vehicle, delay]
        for coordinate in [] if state.point is None else _convert.load(state.point, f"{name}.point"):
            rows["vehicle-points"] += [*vehicle, coordinate]
        if state.location is not None:
            rows["vehicle-locations"] += [*vehicle, _convert.position(state.location, f"{name}.location")]
        if not isinstance(state.out_of_service, (bool, np.bool_)):
            raise InputError(f"{name}.out_of_service is {state.out_of_service!r}; it must be True or False")
        rows["out-of-service"] += vehicle if state.out_of_service else []
    return list(rows.items())
