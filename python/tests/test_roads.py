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

ORDERS = pd.DataFrame({"id": ["depot", "a", "b"], "lat": [48, 48.01, 48.02], "lon": [11, 11.02, 11.01]})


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
    threading.Thread(target=lambda: server.asked.wait(60) and signal.raise_signal(signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        tourcut.read(ORDERS, capacity=9, depot="depot", osrm=server.url, server_timeout="5min")
    assert len(server.requests) == 1
