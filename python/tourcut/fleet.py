"""Vehicle types and their breaks."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from . import _convert, _tables
from .errors import InputError


@dataclass(frozen=True)
class Break:
    """A rest that each route of a vehicle type takes, anywhere along a leg."""

    duration: float
    """How long it lasts."""
    windows: Sequence[float] | Sequence[Sequence[float]] = ()
    """When it may start: an earliest and a latest time, or several such pairs. By default, at any time."""
    max_load: float | Sequence[float] = ()
    """The most that may be on board meanwhile."""


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike. What is left at None is as the option of that name says, or is not limited."""

    name: str = ""
    """What messages and written plans call it. Its vehicles are `name-1`, `name-2` and so on."""
    count: int | None = None
    """How many there are."""
    start: int | Literal["any"] | None = "any"
    """The depot that they leave. With None, a route begins at its first client."""
    end: int | Literal["any"] | None = "any"
    """The depot where they end: by default as `route_ends` says. With None, a route ends at its last client."""
    capacity: float | Sequence[float] | None = None
    """What each holds: one number, or one for each dimension of the load."""
    shift: Sequence[float] | None = None
    """The earliest departure and the latest return."""
    max_duration: float | None = None
    """The longest time from leaving to returning, waiting included."""
    max_distance: float | None = None
    """The longest distance."""
    max_travel_time: float | None = None
    """The longest time spent driving."""
    max_stops: int | None = None
    """The most clients on a route."""
    fixed_cost: float | None = None
    """The cost of using one."""
    distance_cost: float = 1.0
    """The cost for each unit of distance, or of the profile's `costs` where it has them."""
    duration_cost: float = 0.0
    """The cost for each unit of time from leaving to returning."""
    travel_time_cost: float = 0.0
    """The cost for each unit of time spent driving."""
    service_time_cost: float = 0.0
    """The cost for each unit of time spent on set-up, service, reloads and breaks."""
    regular_duration: float | None = None
    """The duration past which time is overtime."""
    overtime_cost: float = 0.0
    """The further cost for each unit of overtime."""
    speed: float | None = None
    """Divides the distances, or the `durations` where there are some, to give times."""
    profile: int = 0
    """Which of several matrices they drive on."""
    skills: Iterable[str | int] = ()
    """What they can do. A vehicle must have all the skills that an order needs."""
    breaks: Sequence[Break] = ()
    """Their breaks, in order."""
    reload_depots: Sequence[int] = ()
    """Where they may end one trip and start the next."""
    max_trips: int | None = None
    """The most trips on a route."""
    reload_time: float = 0.0
    """The time that a reload takes."""


def _as_types(given: Any) -> list[VehicleType]:
    """From vehicle types, dictionaries of their fields, or a table with a row for each."""
    if _convert.is_table(given):
        given = given.to_dict("records")
    types = []
    for row, kind in enumerate([given] if isinstance(given, (VehicleType, Mapping)) else given):
        if isinstance(kind, Mapping):
            _tables.refuse_unknown(kind, (field.name for field in dataclasses.fields(VehicleType)), "a vehicle type")
            kind = VehicleType(**{key: value for key, value in kind.items() if not _convert.is_missing(value)})
        elif not isinstance(kind, VehicleType):
            raise TypeError(f"vehicle_types[{row}] is {kind!r}; it must be a VehicleType or a dictionary")
        types.append(kind)
    if not types:
        raise InputError("vehicle_types is empty, so there are no vehicles")
    return types


def _shift(value: Any, name: str) -> list[float]:
    windows = _convert.windows(value, name)
    if len(windows) != 1:
        raise InputError(f"{name} is {value!r}; it must be the earliest departure and the latest return")
    return windows[0]


def _count(value: Any, name: str) -> int | None:
    return None if _convert.number(value, name) == float("inf") else _convert.position(value, name)


def _breaks(value: Any, name: str) -> list[dict[str, Any]]:
    given = [value] if isinstance(value, (Break, Mapping)) else value
    rests: list[Any] = [Break(**rest) if isinstance(rest, Mapping) else rest for rest in given]
    if not all(isinstance(rest, Break) for rest in rests):
        raise TypeError(f"{name} is {value!r}; each must be a Break")
    return [
        {
            "duration": _convert.number(rest.duration, f"{name}[{row}].duration"),
            "windows": _convert.windows(rest.windows, f"{name}[{row}].windows"),
            "max_load": _convert.load(rest.max_load, f"{name}[{row}].max_load"),
        }
        for row, rest in enumerate(rests)
    ]


# Any other field is one number.
_CONVERTERS: dict[str, Callable[[Any, str], Any]] = {
    "count": _count,
    "max_stops": _count,
    "max_trips": _count,
    "profile": _convert.position,
    "start": _convert.depot,
    "end": _convert.depot,
    "capacity": _convert.load,
    "shift": _shift,
    "breaks": _breaks,
    "reload_depots": lambda value, name: _convert.positions(value, name).tolist(),
}


def _native_fields(kind: VehicleType, row: int, skills: list[int]) -> dict[str, Any]:
    fields: dict[str, Any] = {"skills": skills, "breaks": []}
    for key, value in vars(kind).items():
        if key not in ("name", "skills") and (value is not None or key in ("start", "end")):
            convert: Callable[[Any, str], Any] = _CONVERTERS.get(key, _convert.number)
            fields[key] = convert(value, f"vehicle_types[{row}].{key}")
    return fields
