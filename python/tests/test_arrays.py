"""Plain problems from arrays, against prices worked out here."""

import itertools
import math
import pickle
from typing import Any

import numpy as np
import pandas
import pytest
from numpy.typing import NDArray

import tourcut

RANDOM = np.random.default_rng(1)
POINTS, DEMANDS, DEPOT = RANDOM.integers(0, 100, (40, 2)), RANDOM.integers(1, 9, 40), [50, 50]
QUICK: dict[str, Any] = {"iterations": 300, "bound": "fast"}


def length(points: NDArray[Any], route: list[int]) -> float:
    return float(np.linalg.norm(np.diff([DEPOT, *points[route], DEPOT], axis=0), axis=1).sum())


def test_the_default_is_the_search_and_its_routes_are_valid() -> None:
    result = tourcut.solve(clients=POINTS, depots=DEPOT, demands=DEMANDS, capacity=30, **QUICK)
    assert result.iterations > 0 and result.stop == "iterations"
    assert sorted(client for route in result.routes for client in route.clients) == list(range(40))
    assert all(route.load == DEMANDS[route.clients].sum() <= 30 for route in result.routes)
    assert result.cost == pytest.approx(sum(length(POINTS, route.clients) for route in result.routes))
    assert result.lower_bound and result.gap == result.cost / result.lower_bound - 1 > 0
    assert [list(part) for part in np.split(result.order, result.route_starts[1:-1])] == [
        route.clients for route in result.routes
    ]
    assert result.routes[-1] == result.routes[:][-1] and pickle.loads(pickle.dumps(result.routes)) == result.routes


def test_every_form_of_an_array_gives_the_same_routes() -> None:
    table = pandas.DataFrame({"x": POINTS[:, 0], "y": POINTS[:, 1], "kg": DEMANDS}, index=range(99, 59, -1))
    unaligned = np.frombuffer(b"\0" + POINTS.astype(float).tobytes(), offset=1).reshape(-1, 2)
    forms = [
        (POINTS.tolist(), DEMANDS.tolist()),
        (np.asfortranarray(POINTS, np.float32), DEMANDS.astype(">u2")),
        (np.repeat(POINTS.astype(float), 2, axis=0)[::2], DEMANDS[:, np.newaxis]),
        (unaligned, tuple(DEMANDS)),
        (table[["x", "y"]], table["kg"]),
        (table[["x", "y"]].astype("Int64"), table["kg"].astype("Int64")),
    ]
    results = [tourcut.solve(clients=c, depots=[DEPOT], demands=d, capacity=30, **QUICK) for c, d in forms]
    assert all(result.routes == results[0].routes for result in results)


def test_columns_named_lat_and_lon_are_on_the_globe() -> None:
    table = pandas.DataFrame({"lon": [0.0, 0.0], "lat": [0.0, 1.0]})
    result = tourcut.solve(clients=table[1:], depots=table.iloc[0])
    assert result.cost == pytest.approx(2 * 111.2, rel=1e-3)
    assert np.array(result.problem.clients).tolist() == [[1, 0]]


def test_a_problem_keeps_its_own_copy_and_its_options() -> None:
    points = POINTS.astype(float)
    problem = tourcut.Problem(clients=points, depots=DEPOT, capacity=8, **QUICK)
    first = tourcut.solve(problem)
    points[:] = 0
    assert len(tourcut.solve(problem, capacity=2).routes) >= 20
    assert tourcut.solve(problem).routes == first.routes


def test_itp_takes_the_best_offset_of_a_given_tour() -> None:
    order = RANDOM.permutation(40).tolist()
    result = tourcut.itp(POINTS, DEPOT, 5, tour=order)
    turned = [order[offset:] + order[:offset] for offset in range(5)]
    least = min(sum(length(POINTS, tour[at : at + 5]) for at in range(0, 40, 5)) for tour in turned)
    assert result.cost <= least + 1e-9 and result.lower_bound is None
    assert result.cost == pytest.approx(sum(length(POINTS, route.clients) for route in result.routes))
    assert result.cost > 1.5 * tourcut.itp(POINTS, DEPOT, 5).cost


def test_citp_proves_the_optimum_of_a_small_problem() -> None:
    orders = map(list, itertools.permutations(range(6)))
    cuts = [(0, 3, 6), (0, 2, 4, 6), (0, 1, 3, 6)]
    least = min(sum(length(POINTS, o[a:b]) for a, b in itertools.pairwise(c)) for o in orders for c in cuts)
    result = tourcut.citp(POINTS[:6], DEPOT, 3, epsilon=1e-6)
    assert result.certified and result.cost == pytest.approx(least)


def test_a_matrix_has_its_depots_first_and_may_forbid_a_leg() -> None:
    matrix = [[0, 1, math.inf], [9, 0, 2], [4, 1, 0]]
    result = tourcut.solve(matrix=matrix)
    assert (result.cost, result.routes[0].clients) == (7, [0, 1])
    shuffled = pandas.DataFrame(matrix, index=list("abc"), columns=list("abc"))[list("cab")]
    assert tourcut.solve(matrix=shuffled).cost == 7


def test_a_tour_needs_no_depot() -> None:
    tour = tourcut.tour(clients=[[0, 0], [1, 1], [0, 1], [1, 0]])
    assert (tour.length, sorted(tour.order)) == (4, [0, 1, 2, 3])


def test_a_warm_start_is_used() -> None:
    problem = tourcut.Problem(clients=POINTS, depots=DEPOT, demands=DEMANDS, capacity=30, bound="none")
    good = tourcut.solve(problem, iterations=2000)
    assert tourcut.solve(problem, iterations=0).cost > good.cost
    for start in (good, good.routes, [route.clients for route in good.routes]):
        assert tourcut.solve(problem, start=start, iterations=0).cost == pytest.approx(good.cost)


def test_a_check_names_each_fault_and_gives_the_stops() -> None:
    problem = tourcut.Problem(clients=[1, 2, 3], depots=[0], demands=[2, 3, 1], capacity=4, ids="abc", service_times=1)
    report = tourcut.check(problem, [[0, 1]])
    assert not report and report.cost == 4
    assert [fault[:1] + fault[2:] for fault in report.violations] == [
        ("capacity", 0, None, 1),
        ("missing_client", None, 2, None),
    ]
    assert "client c" in report.violations[1].message
    stops = report.to_pandas()
    assert stops[["type", "id", "client", "arrival", "load"]].to_numpy().tolist() == [
        ["start", "depot 0", -1, 0, 5],
        ["client", "a", 0, 1, 3],
        ["client", "b", 1, 3, 0],
        ["end", "depot 0", -1, 6, 0],
    ]
    assert tourcut.check(problem, [[0, 2], [1]]).feasible


def test_no_clients_need_no_routes() -> None:
    result = tourcut.solve(clients=[], depots=DEPOT, demands=[], capacity=1)
    assert (result.cost, len(result.routes), len(result.to_pandas())) == (0, 0, 0)
