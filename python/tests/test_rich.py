"""Each feature reaches the solver. Points lie on a line, with the depot at 0, so the answers are known."""

import dataclasses
import datetime
import math
from typing import Any

import numpy as np
import pandas
import pytest

import tourcut
from tourcut import Break, Halt, Route, VehicleType


def solve(clients: list[float], **keywords: Any) -> tourcut.Result:
    result = tourcut.solve(clients=clients, depots=[0], iterations=200, **keywords)
    assert tourcut.check(result.problem, list(result.routes)).violations == []
    assert result.lower_bound is None or result.lower_bound <= result.cost
    return result


@pytest.mark.parametrize(
    ("clients", "keywords", "cost", "routes"),
    [
        ([1, 2], {"time_windows": [[0, 1], [50, 60]], "max_duration": 20}, 6, 2),
        ([1, 2], {"time_windows": [[(0, 0.5), (9, 9)], None]}, 4, 1),
        ([1], {"vehicle_types": [VehicleType(fixed_cost=100), {"fixed_cost": 0}]}, 2, 1),
        ([1, 1, 1], {"demands": [[6, 1], [1, 6], [3, 4]], "capacity": (10, 10)}, 4, 2),
        ([0] * 10, {"prizes": 2, "vehicle_types": VehicleType(count=2, capacity=5, fixed_cost=5)}, 10, 2),
        ([1, 50], {"prizes": [math.inf, 3]}, 5, 1),
        ([1, 2], {"vehicle_types": VehicleType(count=1, capacity=1, reload_depots=[0])}, 6, 1),
        ([5, 2, 9], {"groups": [0, 0, 0]}, 4, 1),
        ([5, -1], {"shipments": [[0, 1]], "pickups": [1, 0], "capacity": 1}, 12, 1),
        ([5], {"time_windows": [0, 3], "lateness_costs": 10}, 30, 1),
        ([5], {"vehicle_types": VehicleType(end=None, duration_cost=2, speed=5)}, 7, 1),
        ([5], {"vehicle_types": VehicleType(duration_cost=1, breaks=[Break(30)])}, 50, 1),
        ([1, 2], {"skills": ["crane", []], "vehicle_types": [{}, {"skills": {"crane"}, "fixed_cost": 7}]}, 11, 1),
    ],
)
def test_a_small_case(clients: list[float], keywords: dict[str, Any], cost: float, routes: int) -> None:
    result = solve(clients, **keywords)
    assert result.cost == pytest.approx(cost) and len(result.routes) == routes


def test_profiles_and_shared_locations() -> None:
    far, near = [[0, 10], [10, 0]], np.array([[0, 2], [3, 0]])
    types = [VehicleType(), VehicleType(profile=1)]
    result = tourcut.solve(matrix=[far, near], client_locations=[1, 1, 1], depot_locations=[0], vehicle_types=types)
    assert (result.cost, result.routes[0].vehicle_type, len(result.routes[0].clients)) == (5, 1, 3)


def test_a_table_of_vehicle_types_may_have_blanks() -> None:
    fleet = pandas.DataFrame(
        {"name": ["bike", "van"], "count": [1, None], "capacity": [1, 9], "fixed_cost": [None, 50]}
    )
    result = solve([1, 2], demands=[1, 5], vehicle_types=fleet, allowed_types=[[0, 0]])
    assert result.cost == 56 and set(result.stops["vehicle"]) == {"bike-1", "van-1"}
    assert np.array(result.problem.array("count")).tolist() == [1, math.inf]


def test_timestamps_are_seconds() -> None:
    windows = pandas.DataFrame({"from": ["2030-01-01 09:00"], "to": ["2030-01-01 09:00"]}).astype("datetime64[ns]")
    nine = datetime.datetime(2030, 1, 1, 9, tzinfo=datetime.timezone.utc).timestamp()
    for given in (windows, windows.apply(lambda column: column.dt.tz_localize("UTC").dt.tz_convert("+02:00"))):
        result = solve([2], time_windows=given, service_times=datetime.timedelta(minutes=1))
        assert result.stops["start"].tolist() == [nine - 2, nine, nine + 62]


def test_orders_left_out_have_their_reasons() -> None:
    result = solve([1, 2, 9], skills=[None, "crane", None], time_windows=[0, 5], ids="abc", allow_unserved=True)
    assert [(order.client, order.id, order.reason) for order in result.unserved] == [
        (1, "b", "skills"),
        (2, "c", "window"),
    ]
    assert "crane" in result.unserved[0].message


def test_a_check_gives_each_lateness_and_takes_reloads() -> None:
    problem = tourcut.Problem(clients=[10, 12], depots=[0], time_windows=[[0, 5], [0, 15]], service_times=[5, 0])
    assert [(fault.client, fault.amount) for fault in tourcut.check(problem, [[0, 1]]).violations] == [(0, 5), (1, 2)]
    problem = tourcut.Problem(clients=[1, 2], depots=[0], vehicle_types=VehicleType(capacity=1, reload_depots=[0]))
    report = tourcut.check(problem, [Route([0, 1], halts=[Halt(1, 0)])])
    assert report and report.stops["type"].tolist() == ["start", "client", "reload", "client", "end"]


def test_a_quote_says_where_and_when_or_why_not() -> None:
    problem = tourcut.Problem(clients=[1, 4, 9], depots=[0], time_windows=[[0, 1], [0, 9], [0, 5]], service_times=1)
    offer = tourcut.quote(problem, [[0]], 1)
    assert offer and (offer.cost, offer.route, offer.position, offer.times) == (6, 0, 1, (5, 5, 6))
    refused = tourcut.quote(problem, [[0]], 2)
    assert not refused and refused.refusal and refused.refusal.reason == "window"


def test_a_lock_and_the_time_of_day_keep_stops_as_they_are() -> None:
    detour = Route([2, 0, 1])
    assert solve([1, 2, 3], start=[detour]).cost == 6
    assert solve([1, 2, 3], start=[dataclasses.replace(detour, locked=3)]).cost == 8
    assert solve([1, 2, 3], start=[dataclasses.replace(detour, times=[0, 3, 5, 6])], now=5.5).cost == 8


def test_a_result_is_matched_by_id_to_another_problem() -> None:
    first = solve([1, -5], ids=["near", "far"], capacity=1)
    later = tourcut.Problem(clients=[7, -5, 1], depots=[0], ids=["new", "far", "near"], capacity=1)
    assert [fault.client for fault in tourcut.check(later, first).violations] == [0]
    with pytest.raises(tourcut.InputError, match="client far, which this problem does not have"):
        tourcut.solve(clients=[1], depots=[0], ids=["near"], start=first)
    assert solve([1], ids=["near"], start=first, drop_cancelled=True).cost == 2


def test_a_vehicle_whose_last_order_is_cancelled_is_still_out() -> None:
    day: dict[str, Any] = {"depots": [0], "vehicles": 1, "iterations": 500}
    first = tourcut.solve(clients=[5, 10], ids=["a", "b"], time_windows=[[5, 5], [100, 100]], **day)
    later: dict[str, Any] = {"clients": [5, 7], "ids": ["a", "c"], "time_windows": [[5, 5], [0, 500]], **day}
    assert list(tourcut.solve(**later, start=first, drop_cancelled=True, now=90).routes[0].clients) == [0, 1]
    with pytest.raises(tourcut.NoRoutesError):
        tourcut.solve(**later, start=first, drop_cancelled=True, now=120)
