"""Bad input is an exception that names its cause and its place."""

import math
import pickle
from typing import Any

import numpy as np
import pandas
import pytest

import tourcut
from tourcut import VehicleType

THREE: dict[str, Any] = {"clients": [[1, 0], [2, 0], [3, 0]], "depots": [0, 0], "capacity": 5, "iterations": 10}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"clients": [[1, 0], [math.nan, 0], [3, 0]]}, "client 1 has NaN"),
        ({"clients": [[1, 0], [2], [3, 0]]}, "rows of clients differ"),
        ({"clients": pandas.DataFrame({"x": [1], "y": [1], "demand": [1]})}, "each would be a coordinate"),
        ({"clients": pandas.DataFrame({"lon": [1], "lat": [1]})}, "put them, and the depots, as"),
        ({"clients": None}, "needs the coordinates"),
        ({"depots": None}, "needs depots"),
        ({"depots": [0, 0, 0, 0]}, "each client has 2 coordinates"),
        ({"demands": [1, -1, 1], "ids": ["a", "b", "c"]}, "client b has -1 in demand"),
        ({"demands": [1, None, 1]}, "client 1 has NaN in demand"),
        ({"demands": np.ma.array([1, 1, 1], mask=[False, True, False])}, "client 1 has NaN in demand"),
        ({"demands": [1, "heavy", 1]}, r"demands\[1\] is 'heavy'"),
        ({"demands": [0, 1, 1, 1]}, "for each of the 3 clients"),
        ({"demands": []}, "for each of the 3 clients"),
        ({"demands": 1, "capacity": None}, "no capacity"),
        ({"time_windows": [[0, 9], [0, 9], [5, 4]]}, "client 2 has a window"),
        ({"time_windows": [None, [(0, 1), (5, 4)], None]}, "client 1 has a window"),
        ({"time_windows": [[0, 0, 0], [9, 9, 9]]}, "a row of 2 numbers for each of the 3 clients"),
        ({"ids": ["a", "b"]}, "one for each of 3 clients"),
        ({"ids": ["a", "b", "a"]}, "'a' more than once"),
        ({"skills": ["crane"]}, "one for each of 3 clients"),
        ({"vehicle_types": []}, "no vehicles"),
        ({"vehicle_types": [{}, VehicleType(count=-1)]}, r"vehicle_types\[1\].count is -1"),
        ({"vehicle_types": VehicleType(name="van", shift=(9, 8))}, "vehicle type van"),
        ({"vehicle_types": VehicleType(start=4)}, "4"),
        ({"method": "fast"}, "one of 'itp'"),
        ({"allow_unserved": "no"}, "True or False"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"threads": 1.5}, "threads is 1.5"),
        ({"seed": 2**70}, "seed is"),
        ({"tour": [0, 0, 1]}, "entry 1 of the tour"),
        ({"start": [[0, 7]]}, "unknown client 7"),
        ({"start": [[0, -1]]}, r"routes\[0\]\[1\] is -1"),
        ({"start": [0, 1, 2]}, "must be a list"),
        ({"depots": [[0, 0], [1, 1]], "start": [[0]]}, "several depots"),
        ({"clients": None, "depots": None, "matrix": [[0, 1, 2, 3]]}, "must be square"),
        ({"clients": None, "depots": None, "matrix": [[0, 1], [1, 0]], "metric": "manhattan"}, "no coordinates"),
        ({"clients": None, "depots": 0, "matrix": [[0, 1], [1, 0]]}, "counts the depots"),
    ],
)
def test_bad_input(change: dict[str, Any], message: str) -> None:
    with pytest.raises(tourcut.InputError, match=message):
        tourcut.solve(**THREE | change)


def test_a_misspelt_keyword_is_refused_with_the_right_one() -> None:
    with pytest.raises(TypeError, match="did you mean 'demands'"):
        tourcut.solve(**THREE, demand=[1, 1, 1])  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        tourcut.solve(tourcut.Problem(**THREE), timelimit=1)  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="'capacty'"):
        tourcut.read("samples/town.vrp", capacty=3)


def test_what_would_be_ignored_is_refused() -> None:
    problem = tourcut.Problem(**THREE, vehicle_types=VehicleType(capacity=2))
    with pytest.raises(tourcut.InputError, match="each vehicle type has its own"):
        tourcut.solve(problem, capacity=1)
    with pytest.raises(TypeError, match="give it to Problem"):
        tourcut.solve(problem, demands=[1, 1, 1])


def test_every_order_that_cannot_be_served_is_named() -> None:
    with pytest.raises(tourcut.InfeasibleError, match="allow_unserved") as caught:
        tourcut.solve(**THREE, demands=[9, 1, 7], ids=["piano", "lamp", "safe"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.client, error.id) == (0, "piano") and "client safe" in str(error)
    assert [(order.client, order.reason) for order in error.unserved] == [(0, "capacity"), (2, "capacity")]


def test_the_memory_limit_is_a_memory_error() -> None:
    with pytest.raises(MemoryError, match="the limit is 10"):
        tourcut.solve(**THREE, memory_limit=10)
