"""Vehicle types with their breaks and rests."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal

from . import _convert, _records
from .errors import InputError


@dataclass(frozen=True)
class Break:
    """A pause that a route takes anywhere along a leg, unless it ends before the windows or starts after them."""

    duration: float
    """How long it lasts."""
    windows: Sequence[float] | Sequence[Sequence[float]] = ()
    """When it may start: an earliest and a latest time, or several such pairs. By default, at any time."""
    max_load: float | Sequence[float] = ()
    """The most that may be on board meanwhile."""


@dataclass(frozen=True)
class Rest:
    """No more than so much driving without a rest this long. A break that is at least as long counts as one."""

    after_driving: float | timedelta
    """The most driving between two rests."""
    duration: float | timedelta
    """How long a rest lasts."""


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
    rest: Rest | Sequence[float] | None = None
    """The limit on driving without a rest."""
    reload_depots: Sequence[int] = ()
    """Where they may end one trip and start the next."""
    max_trips: int | None = None
    """The most trips on a route."""
    reload_time: float = 0.0
    """The time that a reload takes."""


def _shift(value: Any, name: str) -> list[float]:
    windows = _convert.windows(value, name)
    if len(windows) != 1:
        raise InputError(f"{name} is {value!r}; it must be the earliest departure and the latest return")
    return windows[0]


def _count(value: Any, name: str) -> int | None:
    return None if _convert.number(value, name) == float("inf") else _convert.position(value, name)


def _breaks(value: Any, name: str) -> list[dict[str, Any]]:
    return [
        {
            "duration": _convert.number(rest.duration, f"{name}[{row}].duration"),
            "windows": _convert.windows(rest.windows, f"{name}[{row}].windows"),
            "max_load": _convert.load(rest.max_load, f"{name}[{row}].max_load"),
        }
        for row, rest in enumerate(_records.as_records(value, Break, name))
    ]


def _rest(value: Any, name: str) -> list[float]:
    rest = _records.as_record(value, Rest, name)
    return [_convert.number(getattr(rest, key), f"{name}.{key}") for key in ("after_driving", "duration")]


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
    "rest": _rest,
    "reload_depots": lambda value, name: _convert.positions(value, name).tolist(),
}


def _native_fields(kind: VehicleType, row: int, skills: list[int]) -> dict[str, Any]:
    fields: dict[str, Any] = {"skills": skills, "breaks": []}
    for key, value in vars(kind).items():
        if key not in ("name", "skills") and (value is not None or key in ("start", "end")):
            convert: Callable[[Any, str], Any] = _CONVERTERS.get(key, _convert.number)
            fields[key] = convert(value, f"vehicle_types[{row}].{key}")
    return fields
