"""The calls: solve, the paper's two methods, tour, check and quote."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from . import _building, _convert, _native, _plans, _tables
from .conditions import VehicleState, _state_arrays
from .errors import InputError, Unserved, _snake_case
from .problem import Problem
from .progress import Progress, _reporting
from .reading import _read
from .results import Interrupted, Quote, Report, Result, Times, Tour, Violation
from .routes import Route, Routes

if TYPE_CHECKING:
    from typing import TypeAlias

    import pandas
    from typing_extensions import Unpack

    from .keywords import Keywords, Options

    Source: TypeAlias = Problem | str | os.PathLike[str] | pandas.DataFrame
    Plan: TypeAlias = Result | Report | Iterable[Route | Sequence[int]] | str | os.PathLike[str]
    States: TypeAlias = VehicleState | Iterable[VehicleState | Mapping[str, Any]] | pandas.DataFrame


def _problem(source: Any, keywords: Mapping[str, Any], needs_depots: bool = True) -> Problem:
    if source is None:
        problem = Problem.__new__(Problem)
        problem._build(keywords, needs_depots)
        return problem
    if isinstance(source, Problem):
        return source._with_options(keywords)
    if not isinstance(source, (str, os.PathLike)) and not _convert.is_table(source):
        raise TypeError(f"a {type(source).__name__} is no problem, path or table; pass coordinates as clients=")
    for keyword in keywords.keys() & set(_building.DATA_KEYWORDS) - _tables.READING.keys():
        raise TypeError(f"{keyword} can't be added to a file or a table; see read() for what can")
    return _read(source, keywords, stacklevel=4)


def _with_states(problem: Problem, states: States | None) -> Problem:
    return problem if states is None else problem._with_native(problem._native.with_arrays(_state_arrays(states)))


def solve(
    problem: Source | None = None,
    *,
    start: Plan | None = None,
    drop_cancelled: bool = False,
    vehicle_states: States | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
    cancel: _native.CancelToken | None = None,
    **keywords: Unpack[Keywords],
) -> Result:
    """Finds routes that meet every constraint, by the search unless `method` says otherwise.

    Other threads run meanwhile. With neither `time_limit` nor `iterations`, the problem's size decides how long it
    takes. Without a time limit, the same input, `seed` and `threads` give the same routes on every machine.

    Args:
        problem: A `Problem`, or a path or a table to `read`. Without one, the keywords of `Problem` state it:
            `clients`, `depots`, `demands`, `time_windows`, `vehicle_types` and the rest.
        start: Routes to start from, which may leave clients out and may break constraints: a result, a file, or a
            list with a `Route` or a list of clients for each. A result is matched by id where both problems have ids.
        drop_cancelled: Drops from `start` the orders whose ids the problem no longer has, which are else refused.
        vehicle_states: A `VehicleState` for each vehicle that is late, elsewhere or out of service at `now`.
        progress: True shows a line on standard error. A function gets a `Progress` with the first routes, and then
            about ten times a second. If it raises StopIteration, the solve returns the best that it has.
        cancel: A token with which another thread can do the same.
        **keywords: The options below, of which `tour` may also be the clients in the order to cut.

    Raises:
        InputError: A value is wrong, or an option can't be honoured.
        NoRoutesError: No routes were found; as `InfeasibleError`, none exist. It lists the orders at fault.
        KeyboardInterrupt: On Ctrl-C. As `Interrupted`, it holds the best result so far.
    """
    given: dict[str, Any] = dict(keywords)
    own_tour = None if isinstance(given.get("tour"), str) else given.pop("tour", None)
    stated = _with_states(_problem(problem, given), vehicle_states)
    if not stated._has_capacity and stated._native.lacks_capacity():
        raise InputError("there are loads but no capacity; pass capacity, which may be math.inf")
    order = None if own_tour is None else _convert.positions(own_tour, "tour")
    plan = _native.Plan.within(stated._native) if start is None else _plans.known_plan(stated, start, drop_cancelled)
    with _reporting(progress) as callback:
        solution, raised = _native.solve(stated._native, order, plan, cancel, callback)
    stated = stated._with_native(stated._native.after_solve())
    routes, unserved = Routes(solution.plan(), stated), [Unserved(*row) for row in solution.unserved()]
    result = Result(problem=stated, routes=routes, unserved=unserved, _solution=solution, **solution.fields())
    if isinstance(raised, KeyboardInterrupt):
        interrupted = Interrupted("this exception's `result` has the best routes so far")
        interrupted.result = result
        raise interrupted from raised
    if raised is not None:
        raise raised
    return result


solve.__doc__ = (solve.__doc__ or "") + _tables.described("Options", _tables.OPTIONS)


def itp(clients: ArrayLike, depot: ArrayLike, q: int, tour: ArrayLike | None = None) -> Result:
    """Iterated tour partitioning: cuts a tour into routes of `q` equal clients, at the best of its `q` offsets.

    It is the fastest method, and proves no bound. `tour` lists each client once; by default one is built.
    """
    return solve(clients=clients, depots=depot, capacity=_q(q), tour=tour, method="itp", bound="none")


def citp(
    clients: ArrayLike, depots: ArrayLike, q: int, epsilon: float = 0.0, route_ends: Literal["own", "any"] = "own"
) -> Result:
    """The combined scheme of Khachai and Dubinin: the outer clients exactly, and the rest by partitioning a tour.

    Routes have at most `q` equal clients. The result is `certified` if it is proven within `1 + epsilon` of optimal.
    """
    return solve(
        clients=clients,
        depots=depots,
        capacity=_q(q),
        epsilon=epsilon,
        route_ends=route_ends,
        method="citp",
        bound="fast",
    )


def _q(q: Any) -> int:
    amount = _convert.number(q, "q")
    if not (amount >= 1 and amount.is_integer()):
        raise InputError(f"q is {amount:g}; it must be a whole number, 1 or more")
    return int(amount)


def tour(
    problem: Source | None = None,
    *,
    progress: bool | Callable[[Progress], object] | None = None,
    cancel: _native.CancelToken | None = None,
    **keywords: Unpack[Keywords],
) -> Tour:
    """Finds a closed tour through all the nodes. It takes what `solve` does, needs no depot, and reads only the costs.

    Under a time limit it keeps improving the tour and its bound.
    """
    stated = _problem(problem, keywords, needs_depots=False)
    with _reporting(progress) as callback:
        return Tour(**_native.tour(stated._native, cancel, callback))


def check(problem: Source, routes: Plan, *, vehicle_states: States | None = None, **options: Unpack[Options]) -> Report:
    """Prices any routes, and names each constraint that they break.

    Args:
        problem: A `Problem`, or a path or a table to `read`.
        routes: A result, a file, or a list with a `Route` or a list of clients for each.
        vehicle_states: Those that the routes were planned with. A result's own `problem` has them already.
        **options: Rules to set, such as `capacity`.
    """
    stated = _with_states(_problem(problem, options), vehicle_states)
    plan = _plans.native_plan(stated, routes)
    report = _native.check(stated._native, plan)
    violations = [Violation("unknown_stop", message) for message in plan.unknown()[0]]
    violations += [Violation(_snake_case(kind), *rest) for kind, *rest in report["violations"]]
    violations += [Violation("false_claim", message) for message in report["false_claims"]]
    unserved = [Unserved(*row) for row in report["unserved"]]
    return Report(stated, report["cost"], Routes(report["plan"], stated), unserved, violations)


def quote(
    problem: Source,
    routes: Plan,
    client: int,
    *,
    drop_cancelled: bool = False,
    vehicle_states: States | None = None,
    **options: Unpack[Options],
) -> Quote:
    """What one more order would add to a plan, and on which vehicle and when, or why it can't fit.

    Args:
        problem: The problem, with that order among its clients.
        routes: The plan without it, given as for `check`. Its stops keep their vehicles and their order.
        client: The order's position.
        drop_cancelled: As for `solve`.
        vehicle_states: As for `solve`.
        **options: Rules to set, and `now`.
    """
    stated = _with_states(_problem(problem, options), vehicle_states)
    plan = _plans.known_plan(stated, routes, drop_cancelled)
    fields = _native.quote(stated._native, plan, _convert.position(client, "client"))
    if refusal := fields.pop("refusal"):
        return Quote(fields["cost"], Unserved(*refusal))
    for key in ("times", "delivery_times"):
        fields[key] = fields[key] and Times(*fields[key])
    return Quote(**fields)
