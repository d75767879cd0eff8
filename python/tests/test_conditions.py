"""Traffic, the rules of operations, and a day that goes wrong. Points lie on a line, with the depot at 0."""

import datetime
from typing import Any

import numpy as np
import pandas
import pytest

import tourcut
from tourcut import Break, Period, Relation, Rest, VehicleState, VehicleType


def solve(problem: tourcut.Problem, **keywords: Any) -> tourcut.Result:
    result = tourcut.solve(problem, iterations=200, **keywords)
    assert tourcut.check(result.problem, list(result.routes)).violations == []
    return result


def line(clients: list[float], **keywords: Any) -> tourcut.Problem:
    return tourcut.Problem(clients=clients, depots=[0], **keywords)


def test_an_option_holds_for_the_types_that_leave_it_unset() -> None:
    problem = line([10, 11], demands=8, capacity=16, vehicle_types=[VehicleType(count=2), VehicleType(capacity=1)])
    assert [len(solve(problem, capacity=capacity).routes) for capacity in (None, 10)] == [1, 2]
    assert np.array(problem.array("capacity")).tolist() == [16, 1]


def test_durations_alone_are_the_costs_too() -> None:
    result = solve(tourcut.Problem(durations=[[0, 9, 1], [9, 0, 3], [2, 4, 0]], depots=2))
    assert (result.cost, result.routes[0].start_depot, result.routes[0].duration) == (3, 0, 3)
    with pytest.raises(tourcut.InputError, match="3 depots don't fit durations"):
        tourcut.Problem(durations=[[0, 1], [1, 0]], depots=3)


@pytest.mark.parametrize(
    "periods",
    [
        [(5, 2)],
        np.array([[5, 2]]),
        Period(datetime.timedelta(seconds=5), 2),
        pandas.DataFrame({"start": [5], "slowdown": [2]}),
        [{"start": 5, "durations": [[0, 20], [20, 0]]}],
    ],
)
def test_traffic_slows_what_is_left_of_a_leg(periods: Any) -> None:
    problem = tourcut.Problem(durations=[[0, 10], [10, 0]], time_windows=[15, 15], periods=periods)
    assert solve(problem).stops["start"].tolist() == [0, 15, 35]


@pytest.mark.parametrize(
    ("keywords", "kind", "cost"),
    [
        ({"max_ride_times": [None, None, 3], "service_times": 1}, "ride_time", 6),
        ({"cargo": ["food", None, "paint"]}, "cargo", 8),
        ({"relations": [("in_order", [1, 0, 2])]}, "relation", 8),
    ],
)
def test_a_rule_is_checked_and_kept(keywords: dict[str, Any], kind: str, cost: float) -> None:
    problem = line([1, 2, 3], **keywords)
    assert [fault.kind for fault in tourcut.check(problem, [[0, 1, 2]]).violations] == [kind]
    assert solve(problem).cost == cost


def test_the_rules_show_in_results() -> None:
    assert "paint" in tourcut.check(line([1, 2], cargo=["food", "paint"]), [[0, 1]]).violations[0].message
    assert solve(line([3], max_ride_times=3)).stops["ride_time"].tolist() == [0, 3, 0]
    assert solve(line([3], max_ride_times=2), allow_unserved=True).unserved[0].reason == "ride"
    together = line([1, 2], capacity=1, relations=Relation("same_vehicle", [0, 1]))
    assert len(solve(together, allow_unserved=True).unserved) == 2


def test_rests_and_breaks_are_taken_where_they_are_owed() -> None:
    van = VehicleType(rest=Rest(15, 5), breaks=[Break(1, (100, 200))])
    problem = line([10], time_windows=[10, 10], vehicle_types=van)
    stops = solve(problem).stops
    assert stops["type"].tolist() == ["start", "client", "rest", "end"] and stops["client"].tolist() == [-1, 0, -1, -1]
    assert "break" in solve(problem, breaks_always_owed=True).stops["type"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"periods": [(9, 1), (8, 1)]}, "period 1 starts at 8"),
        ({"periods": [(9, 0)]}, "period 0 has 0"),
        ({"periods": [Period(0, 1, [[0, 1]])]}, r"periods\[0\].durations has the shape"),
        ({"relations": [("after", [0, 1])]}, r"relations\[0\].type is 'after'"),
        ({"relations": [("in_order", [0, 7])]}, "unknown client 7"),
        ({"cargo": ["food"]}, "for each of the 2 clients"),
        ({"cargo": [["food", "paint"], None]}, "one label"),
        ({"vehicle_types": VehicleType(rest=(0, 5))}, "has 0 in rest"),
    ],
)
def test_bad_input(keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(tourcut.InputError, match=message):
        solve(line([1, 2], **keywords))


def day(order: int = 1) -> tourcut.Problem:
    windows, vans = [[10, 10], [20, 25]][::order], VehicleType(count=2, capacity=5)
    return line([10.0, 20.0][::order], ids="ab"[::order], time_windows=windows, demands=1, vehicle_types=vans)


def at_12(**state: Any) -> tourcut.Result:
    morning = solve(day())
    van = morning.routes[0].vehicle or 0
    return tourcut.solve(day(), start=morning, now=12, vehicle_states=VehicleState(van, **state), iterations=200)


def last_order(result: tourcut.Result) -> list[float]:
    stops = result.to_pandas()
    return list(stops[(stops["id"] == "b") & (stops["type"] == "client")][["start", "lateness"]].iloc[0])


def test_a_delay_counts_once() -> None:
    late = at_12(delay=8)
    assert last_order(late) == last_order(tourcut.solve(late.problem, start=late, now=13)) == [28, 3]


def test_a_further_delay_adds_to_the_one_in_the_plan() -> None:
    late = at_12(delay=8)
    assert [halt.is_delay for halt in late.routes[0].halts] == [True] and "delay" in late.stops["type"]
    state = VehicleState(late.routes[0].vehicle or 0, delay=2)
    for start in (late, list(late.routes)):
        assert last_order(tourcut.solve(day(), start=start, now=13, vehicle_states=state, iterations=200)) == [30, 5]


def test_a_van_goes_on_from_where_it_is() -> None:
    moved = at_12(point=[9])
    assert last_order(moved) == [23, 0] and "position" in moved.stops["type"]
    assert tourcut.check(moved.problem, list(moved.routes))
    assert last_order(tourcut.solve(moved.problem, start=moved, now=14)) == [23, 0]


def test_another_van_collects_from_one_that_is_out_of_service() -> None:
    rescued = at_12(out_of_service=True)
    assert last_order(rescued) == [32, 7] and rescued.stops["type"].tolist().count("end") == 1
    state = VehicleState(
        next(route.vehicle or 0 for route in rescued.routes if 0 in route.clients), out_of_service=True
    )
    again = tourcut.solve(day(-1), start=rescued, now=13, vehicle_states=state, iterations=200)
    assert [halt.transfer for route in again.routes for halt in route.halts] == [0, 0]
