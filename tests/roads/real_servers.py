"""Plans on a small map, against real OSRM and Valhalla servers. `make test-roads` installs them and runs this."""

import json
import math
import urllib.request
from itertools import pairwise
from pathlib import Path

import pytest
from engines import ISLAND, SIDE, WEST_BANK, corner, draw_town, osrm_server, valhalla_server
from program import QUICK, answer, refusal, run, stored_tables, vroom_day, write_orders

# The depot and an order face each other across the river, in the south.
ACROSS = [corner(WEST_BANK, 0.5), corner(WEST_BANK + 1, 0.5)]
SOLVE = f"solve orders.csv --capacity 999 {QUICK}"
BLOCK = 0.2228


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    folder = tmp_path_factory.mktemp
    town = draw_town(folder("map") / "town.osm.pbf")
    with (
        osrm_server(folder("car"), town) as car,
        osrm_server(folder("bike"), town, "bicycle") as bike,
        valhalla_server(folder("all"), town) as valhalla,
    ):
        yield {"osrm": car, "bike": bike, "valhalla": valhalla}


@pytest.fixture(params=["osrm", "valhalla"])
def flag(request, servers):
    return f"--{request.param} {servers[request.param]}"


def own_row(flag, source, targets):
    """The seconds from one place to some, as the server gives them when it is asked directly."""
    engine, url = flag.split()
    get = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    if engine == "--osrm":
        pairs = ";".join(f"{lon},{lat}" for lat, lon in [source, *targets])
        return json.load(get(f"{url}/table/v1/driving/{pairs}?sources=0"))["durations"][0][1:]
    places = [{"lat": lat, "lon": lon} for lat, lon in [source, *targets]]
    body = json.dumps({"sources": places[:1], "targets": places[1:], "costing": "auto"}).encode()
    return [cell["time"] for cell in json.load(get(f"{url}/sources_to_targets", body))["sources_to_targets"][0]]


def test_a_table_past_the_servers_limit_holds_the_servers_times(flag):
    places = [corner(column, row + 0.5) for column in range(SIDE) for row in range(SIDE - 1)]
    write_orders(places)
    _, durations = stored_tables(answer(f"convert orders.csv --capacity 9 {flag}"))
    for row in (0, 70, len(places) - 1):
        ours = durations[row * len(places) :][: len(places)]
        # Valhalla's times depend a little on what else is asked with them.
        assert ours == pytest.approx(own_row(flag, places[row], places), rel=0.05 if "valhalla" in flag else 1e-9)


def test_a_van_goes_round_by_the_bridge_and_a_bike_does_not(flag, servers):
    write_orders(ACROSS)
    flags = flag + (f" --osrm bike={servers['bike']}" if "osrm" in flag else "")
    Path("fleet.csv").write_text("id,capacity,profile\nv,1,van\nb,1,bike\n")
    stored = answer(f"convert orders.csv --fleet fleet.csv {flags}")
    blocks = [stored_tables(stored, profile)[0][1] / 1000 / BLOCK for profile in ("van", "bike")]
    assert blocks == pytest.approx([2 * (SIDE - 1), 2], rel=0.01)
    plan = answer(f"solve orders.csv --fleet fleet.csv {flags} {QUICK} --format geojson")["features"][0]
    assert plan["properties"]["vehicle"] == "b"
    assert max(lat for _, lat in plan["geometry"]["coordinates"]) == ACROSS[0][0]


def test_the_drawn_route_keeps_to_the_streets_and_is_as_long_as_the_plan(flag):
    write_orders([corner(column, row + 0.5) for column in range(0, SIDE, 2) for row in range(0, SIDE - 1, 3)])
    plan = answer(f"{SOLVE} {flag} --format geojson")
    line = [((lon - 11) / 0.003, (lat - 48) / 0.002) for lon, lat in plan["features"][0]["geometry"]["coordinates"]]
    assert all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 0.01 for a, b in pairwise(line))
    assert BLOCK * sum(math.dist(*piece) for piece in pairwise(line)) == pytest.approx(plan["cost"], rel=0.01)


def test_an_order_far_from_a_road_is_refused_by_name_until_it_is_trusted(flag):
    write_orders([*ACROSS, corner(2, -4), corner(3, -8)])
    errors = refusal(f"{SOLVE} {flag}")
    assert 'order o3 ("Shop 3") is 1.8 km from the nearest road' in errors and "o2" not in errors
    assert errors.rstrip().endswith("--trust-coordinates")
    routes = answer(f"{SOLVE} {flag} --trust-coordinates --format json")["routes"]
    assert sorted(order for route in routes for order in route["clients"]) == ["o1", "o2", "o3"]


def test_an_order_on_the_island_is_refused_by_name_until_it_may_be_left_out(flag):
    write_orders([*ACROSS, corner(ISLAND + 2, 3.5)])
    errors = refusal(f"{SOLVE} {flag}")
    assert 'order o2 ("Shop 2") is cut off' in errors and errors.rstrip().endswith("--allow-unserved")
    plan = answer(f"{SOLVE} {flag} --allow-unserved --format json")
    assert [order["id"] for order in plan["unserved"]] == ["o2"]


def test_a_lone_order_on_the_island_is_named_and_not_the_depot(flag):
    write_orders([ACROSS[0], corner(ISLAND + 2, 3.5)])
    errors = refusal(f"{SOLVE} {flag}")
    assert "order o1" in errors and "depot home" not in errors


def test_a_depot_on_the_island_is_named_and_not_its_orders(flag):
    write_orders([corner(ISLAND + 2, 3.5), *ACROSS])
    errors = refusal(f"{SOLVE} {flag} --allow-unserved")
    assert "depot home" in errors and "order" not in errors.replace("orders.csv", "")


def test_orders_off_the_map_are_named_though_valhalla_refuses_the_whole_table(flag):
    places = [corner(column, row + 0.5) for column in range(SIDE) for row in range(5)]
    places[7], places[55] = (48.5, 11), (48, 11.9)
    write_orders(places)
    named = [line.split()[1] for line in refusal(f"{SOLVE} {flag}").splitlines() if line.startswith("  ")]
    assert named == ["o7", "o55"]


def test_vrooms_json_is_planned_alike_by_solve_and_in_vrooms_place(flag):
    engine, url = flag.split()
    Path("day.json").write_text(json.dumps(vroom_day(ACROSS, **({"profile": "auto"} if "valhalla" in flag else {}))))
    profile, port = "auto" if "valhalla" in flag else "car", url.rsplit(":")[-1]
    ours = answer(f"vroom -r {engine[2:]} -a {profile}:127.0.0.1 -p {profile}:{port} -g -i day.json")
    there_and_back = own_row(flag, ACROSS[0], ACROSS[1:]) + own_row(flag, ACROSS[1], ACROSS[:1])
    assert ours["summary"]["duration"] == pytest.approx(sum(there_and_back), abs=1)
    assert len(ours["routes"][0]["geometry"]) > 40
    Path("plan.json").write_text(json.dumps(ours))
    run(f"check day.json plan.json {flag}")
    assert answer(f"solve day.json {flag} {QUICK} --format vroom")["summary"]["cost"] == ours["summary"]["cost"]
