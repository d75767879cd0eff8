"""The keywords' types, for editors and type checkers. At run time the keywords come from the library's tables.

`TOURCUT_RENEW=1 make test-python` renews the marked lists.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from .conditions import Period, Relation
from .fleet import VehicleType

if TYPE_CHECKING:
    import pandas

Amount: TypeAlias = float | datetime | timedelta
Array: TypeAlias = ArrayLike | Sequence[Any] | datetime | timedelta


class Options(TypedDict, total=False):
    """How to solve, and the rules that hold for all vehicles. None is the same as leaving one out."""

    # From the table of options.
    method: Literal["itp", "citp", "search", "exact"] | None
    tour: Literal["hilbert", "greedy", "christofides", "double-tree", "radial"] | ArrayLike | None
    tour_epsilon: Amount | None
    epsilon: Amount | None
    bound: Literal["none", "fast", "strong"] | None
    outer: int | None
    time_limit: Amount | None
    iterations: int | None
    seed: int | None
    threads: int | None
    memory_limit: int | None
    anytime: bool | None
    now: Amount | None
    move_cost: Amount | None
    balance: Literal["none", "duration", "stops"] | None
    balance_weight: Amount | None
    capacity: ArrayLike | None
    route_ends: Literal["own", "any", "open"] | None
    metric: Literal["euclidean", "great-circle", "manhattan", "maximum", "att", "geo"] | None
    rounding: Literal["none", "nearest", "up", "dimacs", "down"] | None
    vehicles: int | None
    fixed_cost: Amount | None
    max_duration: Amount | None
    max_stops: int | None
    speed: Amount | None
    allow_unserved: bool | None
    backhauls: bool | None
    breaks_always_owed: bool | None


class _Arrays(TypedDict, total=False):
    # From the table of arrays.
    demands: Array | None
    service_times: Array | None
    pickups: Array | None
    setup_times: Array | None
    type_service_times: Array | None
    type_setup_times: Array | None
    time_windows: Array | None
    lateness_costs: Array | None
    release_times: Array | None
    prizes: Array | None
    priorities: Array | None
    groups: Array | None
    client_locations: Array | None
    max_ride_times: Array | None
    depot_locations: Array | None
    depot_windows: Array | None
    client_windows: Array | None
    client_skills: Array | None
    allowed_types: Array | None
    pins: Array | None
    shipments: Array | None


class Keywords(Options, _Arrays, total=False):
    """The options, and all that states a problem."""

    clients: ArrayLike | None
    depots: ArrayLike | None
    matrix: Array | None
    durations: Array | None
    costs: Array | None
    osrm: str | Mapping[str, str] | None
    valhalla: str | Mapping[str, str] | None
    server_timeout: float | timedelta | None
    trust_coordinates: bool | None
    vehicle_types: "VehicleType | Sequence[VehicleType | Mapping[str, Any]] | pandas.DataFrame | None"
    periods: "Period | Sequence[Period | Mapping[str, Any] | Sequence[Any]] | pandas.DataFrame | None"
    relations: Relation | Sequence[Relation | Mapping[str, Any] | Sequence[Any]] | None
    depot_vehicles: ArrayLike | None
    skills: Iterable[Iterable[str | int] | str | int | None] | None
    cargo: Iterable[str | int | None] | str | None
    ids: Iterable[object] | None
    depot_ids: Iterable[object] | None
