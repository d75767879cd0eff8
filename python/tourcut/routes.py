"""Routes, as a solve returns them and as a check or a warm start takes them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple, overload

from . import _convert, _native

_MOST_SHOWN = 10


class Halt(NamedTuple):
    """A stop that serves no client: the next break, unless its fields say otherwise."""

    position: int
    """How many of the route's clients come before it."""
    depot: int | None = None
    """Where the vehicle reloads."""
    transfer: int | None = None
    """The client whose goods leave a vehicle that is out of service, or come on board another."""
    is_position: bool = False
    """Whether the vehicle was here at `now`, as its `VehicleState` says."""
    is_delay: bool = False
    """Whether the vehicle goes on at this time after a delay."""


@dataclass(frozen=True)
class Route:
    """One vehicle's work. `dataclasses.replace(route, locked=3)` makes a changed copy."""

    clients: list[int]
    """The clients' positions, in the order visited. The problem's `ids` has their ids."""
    _: KW_ONLY
    start_depot: int | Literal["any"] | None = "any"
    """The depot that it leaves; None if its vehicle has no start. "any" is the vehicle type's, or the only one."""
    end_depot: int | Literal["any"] | None = "any"
    """The depot where it ends; None for an open route. "any" is as the vehicle type and `route_ends` say."""
    vehicle_type: int = 0
    """Its vehicle's type."""
    vehicle: int | None = None
    """Its vehicle's number within the type. None where all vehicles are alike."""
    halts: Sequence[Halt] = field(default=(), repr=False)
    """Its reloads, breaks and other halts, in order. If it names no breaks, they are placed where they fit best."""
    times: Sequence[float] = field(default=(), repr=False)
    """Empty, or the departure and then the start of each client and halt. With `now`, they are what has happened.
    Routes to start from may add the time of their end, until which the vehicle is out."""
    locked: int = field(default=0, repr=False)
    """In routes to start from: how many of the first clients must stay as they are."""
    cost: float = field(default=float("nan"), compare=False)
    """What it costs. This and the rest are set by a solve or a check, and are never read."""
    distance: float = field(default=float("nan"), compare=False, repr=False)
    """Its length."""
    duration: float = field(default=float("nan"), compare=False, repr=False)
    """The time from leaving to returning."""
    load: float = field(default=float("nan"), compare=False, repr=False)
    """The most that it has on board, in the first dimension."""


class Routes(Sequence[Route]):
    """A read-only list of routes. Each is made when it is asked for, so a large result costs nothing until then."""

    def __init__(self, plan: _native.Plan, problem: Any) -> None:
        self._plan, self._problem = plan, problem

    def __len__(self) -> int:
        return len(self._plan)

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> list[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | list[Route]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no route {index}; there are {len(self)}")
        (clients, start, end, kind, vehicle, halts, times, locked), price = self._plan.route(index % len(self))
        cost, distance, duration, load = price or [float("nan")] * 4
        return Route(
            clients,
            start_depot=None if start < 0 else int(start),
            end_depot=None if end < 0 else int(end),
            vehicle_type=kind,
            vehicle=vehicle,
            halts=tuple(map(Halt._make, halts)),
            times=tuple(times),
            locked=locked,
            cost=cost,
            distance=distance,
            duration=duration,
            load=load,
        )

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, (Routes, list)) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        more = [f"and {len(self) - _MOST_SHOWN} more"] if len(self) > _MOST_SHOWN else []
        return "[" + ",\n ".join([*map(repr, self[:_MOST_SHOWN]), *more]) + "]"


def _native_route(given: Any, index: int) -> _native._Route:
    route, name = given if isinstance(given, Route) else Route(given), f"routes[{index}]"

    def optional(value: Any, key: str) -> int | None:
        return None if value is None else _convert.position(value, f"{name}.{key}")

    def native_halt(halt: Halt) -> _native._Halt:
        after = _convert.position(halt.position, f"{name}.halts")
        depot, transfer = optional(halt.depot, "halts"), optional(halt.transfer, "halts")
        return after, depot, transfer, bool(halt.is_position), bool(halt.is_delay)

    return (
        _convert.positions(route.clients, name).tolist(),
        _convert.depot(route.start_depot, f"{name}.start_depot"),
        _convert.depot(route.end_depot, f"{name}.end_depot"),
        _convert.position(route.vehicle_type, f"{name}.vehicle_type"),
        optional(route.vehicle, "vehicle"),
        [native_halt(Halt(*halt)) for halt in route.halts],
        _convert.load(route.times, f"{name}.times"),
        _convert.position(route.locked, f"{name}.locked"),
    )
