"""Files and tables in and out, against the command that comes with the package."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest

import tourcut


def command(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([Path(sys.executable).with_name("tourcut"), *words], capture_output=True, text=True)


def test_a_file_gives_the_routes_of_the_command() -> None:
    printed = command("solve", "samples/town.vrp", "--iterations=300", "--bound=fast", "--format=json").stdout
    problem = tourcut.read(Path("samples/town.vrp"))
    result = tourcut.solve(problem, iterations=300, bound="fast")
    assert result.cost == json.loads(printed)["cost"]
    ids = [[problem.ids[client] for client in route.clients] for route in result.routes]
    assert ids == [route["clients"] for route in json.loads(printed)["routes"]]
    assert tourcut.solve("samples/town.vrp", iterations=300, bound="fast").routes == result.routes


def test_the_command_has_its_exit_status() -> None:
    assert command("--version").stdout.split() == ["tourcut", tourcut.__version__]
    failed = command("solve", "nowhere.vrp")
    assert failed.returncode == 2 and "nowhere.vrp" in failed.stderr


def test_a_table_is_read_as_its_file() -> None:
    table = pandas.read_csv("samples/deliveries.csv", dtype={"id": str})
    sources: list[str | pandas.DataFrame] = ["samples/deliveries.csv", table, table.set_index("id")]
    results = [tourcut.solve(tourcut.read(source), capacity=45, iterations=100, bound="none") for source in sources]
    assert all(result.routes == results[0].routes and result.problem.ids[0] == "001" for result in results)
    table.loc[3, "demand"] = -4
    with pytest.raises(tourcut.InputError, match=r"^orders: .*-4"):
        tourcut.read(table)


def test_tables_stand_for_a_matrix_and_a_fleet() -> None:
    orders = pandas.DataFrame({"id": ["depot", "a", "b"], "kg": [0, 2, 3]})
    names = ["b", "depot", "a"]
    matrix = pandas.DataFrame([[0, 4, 1], [9, 0, 1], [2, 9, 0]], index=names, columns=names)
    fleet = pandas.DataFrame({"id": ["van"], "capacity": [5], "fixed_cost": [100]})
    result = tourcut.solve(tourcut.read(orders, matrix=matrix, fleet=fleet, column={"demand": "kg"}), iterations=50)
    assert result.cost == 107 and result.stops["id"].tolist() == ["depot", "a", "b", "depot"]
    in_order = matrix.loc[orders["id"], orders["id"]].to_numpy()
    assert tourcut.solve(orders, matrix=in_order, capacity=5, iterations=50).cost == 7


def test_a_workbook_is_read_with_its_fleet() -> None:
    result = tourcut.solve("samples/day.xlsx", allow_unserved=True, iterations=20, bound="fast")
    assert ("SO-4138", "capacity") in [(order.id, order.reason) for order in result.unserved] and result.problem.notes
    tables = tourcut.read(pandas.read_csv("samples/day-orders.csv"), fleet=pandas.read_csv("samples/day-fleet.csv"))
    report = tourcut.check(tables, result, allow_unserved=True)
    assert report and report.cost == pytest.approx(result.cost)


def test_a_missing_file_is_an_os_error() -> None:
    with pytest.raises(FileNotFoundError):
        tourcut.read("nowhere.vrp")


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.sol"])
def test_a_written_plan_is_read_back(name: str) -> None:
    from_file = tourcut.read("samples/town.vrp")
    from_arrays = tourcut.Problem(clients=from_file.clients, depots=from_file.depots, capacity=9)
    for problem in (from_arrays, from_file):
        result = tourcut.solve(problem, iterations=50, bound="fast")
        result.write(name)
        report = tourcut.check(problem, name)
        assert report and report.routes == result.routes
    assert command("check", "samples/town.vrp", name).returncode == 0


def test_a_plan_with_an_unknown_stop_is_a_fault_and_no_start() -> None:
    Path("plan.json").write_text('{"version": 1, "routes": [{"clients": [2, 999]}]}')
    assert tourcut.check("samples/town.vrp", "plan.json").violations[0].kind == "unknown_stop"
    with pytest.raises(tourcut.InputError, match="999"):
        tourcut.solve("samples/town.vrp", start="plan.json")
    assert tourcut.solve("samples/town.vrp", start="plan.json", drop_cancelled=True, iterations=0, bound="none").routes


def test_a_result_draws_itself_and_writes_a_workbook() -> None:
    result = tourcut.solve(clients=[[1, 2], [3, 1]], depots=[0, 0], capacity=1, ids=["<b>", "A&B"])
    assert ElementTree.fromstring(result._repr_svg_() or "").tag.endswith("svg")
    assert tourcut.solve(matrix=[[0, 1], [1, 0]])._repr_svg_() is None
    result.write("plan.xlsx")
    assert b"A&amp;B" in zipfile.ZipFile("plan.xlsx").read("xl/sharedStrings.xml")
    with pytest.raises(tourcut.InputError, match="latitudes"):
        result.write("plan.geojson")
    assert not Path("plan.geojson").exists()


def test_a_refusal_ends_with_the_keywords_that_settle_it() -> None:
    orders = pandas.DataFrame({"id": ["depot", "a", "b"], "x": [0, 3, 6], "y": [0, 4, 8], "Sacks": [None, 2, 3]})
    orders["Day"] = pandas.to_datetime(pandas.Index([None, "2030-01-07", "2030-01-07"]))
    with pytest.raises(tourcut.InputError, match=r"(?s)\"Sacks\".*carry_rest=True.*column='demand=Sacks'$"):
        tourcut.read(orders)
    assert tourcut.solve(tourcut.read(orders, column="demand=Sacks"), capacity=4, iterations=20).cost == 30
    assert tourcut.solve(tourcut.read(orders, carry_rest=True), capacity=4, iterations=20).cost == 20


def test_priorities_are_not_dropped_by_a_later_option() -> None:
    orders = pandas.DataFrame({"id": ["depot", "a"], "x": [0, 3], "y": [0, 4], "priority": ["", "high"]})
    with pytest.raises(tourcut.InputError, match="allow_unserved to read"):
        tourcut.solve(tourcut.read(orders), allow_unserved=True)
    assert tourcut.read(orders, allow_unserved=True).array("priorities") == [10]


def test_traffic_is_a_keyword_of_read() -> None:
    problem = tourcut.read("samples/day.xlsx", traffic={"07:00-09:30": 1.5})
    periods = problem.array("periods")
    assert periods is not None and periods[:2].tolist() == [[420, 1.5], [570, 1]]
