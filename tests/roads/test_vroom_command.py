"""`tourcut vroom`, called as vroom-express and people call VROOM's program."""

import json
from itertools import pairwise
from pathlib import Path

import pytest
from program import encode, run, vroom_day
from stand_in import metres, shape

PLACES = [(48.0, 11.0), (48.01, 11.02), (48.02, 11.01)]
WITH_MATRIX = {
    "vehicles": [{"id": 0, "start_index": 0, "end_index": 2}],
    "jobs": [{"id": 7, "location_index": 1}],
    "matrices": {"car": {"durations": [[0, 20, 90], [20, 0, 30], [90, 30, 0]]}},
}


def vroom(flags, day, code=0):
    out, errors = run(f"vroom {flags}", code, day if isinstance(day, str) else json.dumps(day))
    answer = json.loads(out)
    assert answer["code"] == code
    assert errors == ("" if code == 0 else f"[Error] {answer['error']}\n")
    return answer


def at(server, profile="car"):
    return f"-a {profile}:127.0.0.1 -p {profile}:{server.server_port}"


def test_the_problem_comes_from_standard_input_a_file_or_the_last_argument():
    Path("day.json").write_text(json.dumps(WITH_MATRIX))
    inline = json.dumps(WITH_MATRIX, separators=(",", ":"))
    for flags, day in [("", WITH_MATRIX), ("-i day.json -t 2 -x 0 -l 0.5", ""), (inline, "")]:
        assert vroom(flags, day)["summary"]["cost"] == 50
    assert run("vroom --input=day.json -o plan.json") == ("", "")
    assert json.loads(Path("plan.json").read_text())["summary"]["cost"] == 50


@pytest.mark.parametrize("router", ["osrm", "valhalla"])
def test_a_call_of_vroom_express_is_answered_with_times_and_geometry(serve, router):
    server, spare = serve(), serve()
    Path("day.json").write_text(json.dumps(vroom_day(PLACES, speed_factor=0.5) | {"options": {"g": True, "t": 2}}))
    route = vroom(f"-r {router} {at(server)} {at(spare, 'bike')} -g -t 4 -x 5 -i day.json", "")["routes"][0]
    legs = list(pairwise(tuple(step["location"][::-1]) for step in route["steps"]))
    assert route["distance"] == sum(metres(*leg) for leg in legs) == 9000
    assert route["duration"] == route["cost"] == 1800
    assert route["geometry"] == encode([legs[0][0], *(bend for leg in legs for bend in shape(*leg)[1:])], 5)
    assert spare.requests == []
    assert "geometry" not in vroom(f"-r {router} {at(server)}", vroom_day(PLACES))["routes"][0]


def test_the_encoder_of_these_tests_gives_googles_example():
    assert encode([(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)], 5) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"


def test_a_host_may_have_a_path_and_needs_no_profile(serve):
    server = serve()
    vroom(f"-a 127.0.0.1/routed-car/ -p {server.server_port}", vroom_day(PLACES))
    assert server.requests[0][0].startswith("/routed-car/table/v1/")


@pytest.mark.parametrize(
    ("flags", "day", "words"),
    [
        ("-c", WITH_MATRIX, "plan mode"),
        ("-r ors", WITH_MATRIX, "ors"),
        ("-r libosrm", WITH_MATRIX, "libosrm"),
        ("-t many", WITH_MATRIX, "many"),
        ("-z", WITH_MATRIX, "-z"),
        ("-p car:http", WITH_MATRIX, "port"),
        ("-i missing.json", "", "missing.json"),
        ("-o missing/plan.json", WITH_MATRIX, "missing/plan.json"),
        ("", '{"vehicles": [', "line 1"),
        ("", "id,x,y\ndepot,0,0\na,1,1\n", "JSON"),
        ("", WITH_MATRIX | {"jobs": [{"id": 7, "location_index": 3}]}, "location_index"),
    ],
)
def test_bad_input_has_code_2(flags, day, words):
    assert words in vroom(flags, day, 2)["error"]


def test_trouble_with_roads_has_code_3(serve):
    server, day = serve(), vroom_day(PLACES)
    assert "-a" in vroom("", day, 3)["error"]
    assert "-a" in vroom("-g", WITH_MATRIX, 3)["error"]
    assert "bike" in vroom(at(server), vroom_day(PLACES, profile="bike"), 2)["error"]
    server.fault = lambda request: "/route/" in request.path and (400, {"code": "NoWay", "message": "No shapes"})
    assert "No shapes" in vroom(f"{at(server)} -g", day, 3)["error"]
    cut = [[0, 1, None], [1, 0, None], [None, None, 0]]
    server.fault = lambda request: (200, {"code": "Ok", "distances": cut, "durations": cut})
    assert "order 2 is cut off" in vroom(at(server), day, 3)["error"]
    assert [job["id"] for job in vroom(f"{at(server)} --allow-unserved", day)["unassigned"]] == [2]


def test_an_error_goes_where_the_answer_would():
    assert run("vroom -c -o plan.json", 2)[0] == ""
    assert json.loads(Path("plan.json").read_text())["code"] == 2
