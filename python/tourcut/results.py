"""What a solve, a tour, a check and a quote return."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native, _stops
from .errors import InputError, Unserved
from .problem import Problem
from .routes import Routes

if TYPE_CHECKING:
    import pandas

# A larger picture makes a notebook slow.
_MOST_DRAWN = 20_000


@dataclass(frozen=True, eq=False)
class _PricedRoutes:
    problem: Problem = field(repr=False)
    """The problem, with the options of the call."""
    cost: float
    """The sum of the routes' costs, and of the prizes of the orders left out."""
    routes: Routes
    """The routes, each with its `clients`."""
    unserved: list[Unserved]
    """The orders that no route visits, each with its reason."""

    @cached_property
    def order(self) -> NDArray[np.int32]:
        """The clients of all the routes, one route after another."""
        return self.routes._plan.order()

    @cached_property
    def route_starts(self) -> NDArray[np.int32]:
        """Route k visits `order[route_starts[k] : route_starts[k + 1]]`."""
        return self.routes._plan.route_starts()

    @cached_property
    def stops(self) -> dict[str, NDArray[Any]]:
        """A table with a row for each stop, as an array for each column.

        The columns are `route`, `vehicle`, `type` (start, client, pickup, delivery, reload, break, rest, position,
        delay, transfer or end), `id`, `client` (its position, or -1), `arrival`, `start`, `departure`, `lateness`, the
        `distance` so far, the `load` on leaving or `load_0`, `load_1` and so on, and the `ride_time` of its goods.
        """
        return _stops.columns(self.problem, self.routes._plan)

    def to_pandas(self) -> pandas.DataFrame:
        """The table of `stops`."""
        import pandas

        return pandas.DataFrame(self.stops)


@dataclass(frozen=True, eq=False, repr=False)
class Result(_PricedRoutes):
    """Routes that meet every constraint, their cost, and what is proven of them. In a notebook it draws itself."""

    lower_bound: float | None
    """No routes cost less than this."""
    gap: float | None
    """`cost / lower_bound - 1`: the most that the cost can lie above optimal."""
    certified: bool
    """Whether the cost is proven within `1 + epsilon` of optimal."""
    bound_is_partial: bool
    """Whether orders are left out that some plan might serve. The bound then holds for plans that serve the same."""
    guarantee: float | None
    """The worst-case ratio to the optimum that the method guarantees, where it has one."""
    stop: str
    """Why it ended: finished, proven, time, iterations, cancelled or callback."""
    tour: str | None
    """The kind of tour that was cut: a faster one than was asked for if time was short."""
    outer: int
    """How many clients were routed exactly."""
    moved: int
    """How many orders are on another vehicle than in a live or locked `start`."""
    iterations: int
    """Steps of the search."""
    seconds: float
    """The wall-clock time of the solve."""
    _solution: _native.Solution

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Writes the plan as `tourcut solve --output` does.

        Args:
            path: The file, which is replaced.
            format: text, json, sol, csv, xlsx, html, geojson, svg or vroom. By default, what the extension says.
        """
        contents = self._solution.write(format or _native.format_of(path))
        Path(path).write_bytes(contents)

    def dumps(self, format: str = "json") -> str:
        """The plan as a string, in any format that `write` has but xlsx."""
        if format == "xlsx":
            raise InputError("a workbook is no text; call write()")
        return self._solution.write(format).decode(errors="replace")

    def __repr__(self) -> str:
        bound = "" if self.lower_bound is None else f" lower_bound={self.lower_bound:.10g}"
        gap = "" if self.gap is None else f" gap={self.gap:.2%}"
        unserved = f" unserved={len(self.unserved)}" if self.unserved else ""
        return f"<Result cost={self.cost:.10g}{bound}{gap} routes={len(self.routes)}{unserved}>"

    def _repr_svg_(self) -> str | None:
        is_drawn = len(self.problem.ids) <= _MOST_DRAWN and self.problem.clients is not None
        return self.dumps("svg") if is_drawn else None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve that had found routes."""

    result: Result
    """The best of them."""


class Violation(NamedTuple):
    """One fault of checked routes."""

    kind: str
    """Which constraint is broken, such as `capacity` or `missing_client`."""
    message: str
    """What is wrong, with the amounts. For a problem from a file, it counts routes from 1, as the file's users do."""
    route: int | None = None
    """The position of the route at fault, where it is one route."""
    client: int | None = None
    """The position of the client at fault, where it is one client."""
    amount: float | None = None
    """By how much a limit is passed, where one is."""


@dataclass(frozen=True, eq=False, repr=False)
class Report(_PricedRoutes):
    """The price of any routes, and every constraint that they break. It is true if they are valid."""

    violations: list[Violation]
    """The faults; empty if the routes are valid."""

    @property
    def feasible(self) -> bool:
        """Whether the routes have no fault."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        return f"<Report cost={self.cost:.10g} routes={len(self.routes)} violations={len(self.violations)}>"


@dataclass(frozen=True, eq=False)
class Tour:
    """A closed tour through all of a problem's nodes."""

    order: NDArray[np.int32]
    """The nodes in the order visited. Client i is node i, and the depots come after the clients."""
    length: float
    """Its length."""
    lower_bound: float | None
    """No tour is shorter than this."""
    gap: float | None
    """`length / lower_bound - 1`."""
    certified: bool
    """Whether the length is proven within `1 + tour_epsilon` of the shortest, or `1 + epsilon` if that is unset."""
    guarantee: float | None
    """The worst-case ratio to the shortest that its construction guarantees, where it has one."""
    stop: str
    """Why the call ended."""
    tour: str
    """The kind that was built."""
    seconds: float
    """The wall-clock time of the call."""


class Times(NamedTuple):
    """When a vehicle gets to a stop, starts its work there, and leaves."""

    arrival: float
    start: float
    departure: float


@dataclass(frozen=True)
class Quote:
    """The cheapest place for one more order, or why it has none. It is true if the order fits."""

    cost: float
    """What it adds to the cost of the routes; infinite if it can't fit. Its prize is not taken off."""
    refusal: Unserved | None = None
    """Why it can't fit. The rest are then None."""
    route: int | None = None
    """The route that would take it; None for a vehicle that is idle so far."""
    vehicle_type: int | None = None
    """That vehicle's type."""
    vehicle: int | None = None
    """Its number within the type."""
    position: int | None = None
    """How many clients would come before it on the route."""
    times: Times | None = None
    """Its stop; for a shipment, the pickup."""
    delivery_times: Times | None = None
    """A shipment's delivery."""

    def __bool__(self) -> bool:
        return self.refusal is None
