"""Road times and shapes from a stand-in server. tests/roads has the rest, through the command line."""

import importlib
import json
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import tourcut
from tourcut import VehicleType

ORDERS = pd.DataFrame({"id": ["depot", "a", "b"], "lat": [48, 48.01, 48.02], "lon": [11, 11.02, 11.01]})
DAY: dict[str, Any] = {"clients": [[0.02, 0.01], [0.02, 0.01]], "depots": [0, 0], "iterations": 100}


@pytest.fixture
def server(monkeypatch: pytest.MonkeyPatch) -> Iterator[Any]:
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "tests/roads")
    stand_in = importlib.import_module("stand_in").StandIn()
    yield stand_in
    stand_in.close()


@pytest.mark.parametrize("engine", ["osrm", "valhalla"])
def test_a_table_is_planned_and_drawn_on_the_roads(server: Any, engine: str) -> None:
    result = tourcut.solve(tourcut.read(ORDERS, capacity=9, depot="depot", **{engine: server.url}), iterations=50)
    assert result.cost == pytest.approx(9)
    assert len(json.loads(result.dumps("geojson"))["features"][0]["geometry"]["coordinates"]) == 7
    server.fault = lambda request: (403, "no shapes")
    with pytest.warns(UserWarning, match="straight lines.*no shapes"):
        assert "OpenStreetMap" not in result.dumps("svg")


def test_a_refusal_has_keywords_and_no_key(server: Any) -> None:
    cut = [[0, 1, None], [1, 0, None], [None, None, 0]]
    server.fault = lambda request: (200, {"code": "Ok", "distances": cut, "durations": cut})
    with pytest.raises(tourcut.InputError, match=r"(?s)order b is cut off.*allow_unserved=True$"):
        tourcut.read(ORDERS, capacity=9, depot="depot", osrm={"van": server.url})
    with pytest.raises(tourcut.InputError, match="must start with http") as refusal:
        tourcut.read(ORDERS, capacity=9, depot="depot", osrm="127.0.0.1/?key=hunter2")
    assert "hunter2" not in str(refusal.value)


def test_ctrl_c_does_not_wait_for_the_server(server: Any) -> None:
    server.fault = server.hang

    def interrupt() -> None:
        if server.asked.wait(60):
            signal.raise_signal(signal.SIGINT)

    # A shell makes its background jobs ignore Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        tourcut.read(ORDERS, capacity=9, depot="depot", osrm=server.url, server_timeout="5min")
    assert len(server.requests) == 1


@pytest.mark.parametrize("engine", ["osrm", "valhalla"])
def test_arrays_ask_once_and_keep_all_their_rules(server: Any, engine: str) -> None:
    rules: dict[str, Any] = {"periods": [(0, 2)], "cargo": ["food", "paint"], "setup_times": 5, engine: server.url}
    problem = tourcut.Problem(**DAY, **rules)
    asked = len(server.requests)
    result = tourcut.solve(problem)
    assert result.cost == pytest.approx(2 * 7) and [route.duration for route in result.routes] == [2 * 700 + 5] * 2
    assert "route 0" in tourcut.check(problem, [[0, 1]]).violations[0].message
    assert tourcut.quote(problem, [[0]], 1).cost == pytest.approx(7) and len(server.requests) == asked
    features = json.loads(result.dumps("geojson"))["features"]
    assert any([0, 0.02] in item["geometry"]["coordinates"] for item in features)


def test_profiles_go_by_their_order(server: Any) -> None:
    types = [VehicleType(fixed_cost=1), VehicleType(profile=1)]
    result = tourcut.solve(**DAY, vehicle_types=types, valhalla={"truck": server.url, "bike": server.url})
    assert result.routes[0].vehicle_type == 1 and server.profiles == {"truck", "bicycle"}


def test_what_a_server_would_override_is_refused_or_warned_of(server: Any) -> None:
    with pytest.raises(tourcut.InputError, match="no matrix"):
        tourcut.solve(**DAY, osrm=server.url, durations=[[0, 1, 1]] * 3)
    with pytest.warns(tourcut.InputWarning, match="speed"):
        assert tourcut.solve(**DAY, osrm=server.url, speed=3).routes[0].duration == 700
    with pytest.raises(tourcut.InputError, match="needs osrm or valhalla"):
        tourcut.solve(**DAY, server_timeout=3)
