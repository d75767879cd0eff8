"""Road times and shapes from a stand-in server, and all that can go wrong with one."""

import base64
import json
import random
import signal
import socket
import ssl
import subprocess
import zipfile
from collections import Counter
from pathlib import Path

import pytest
from program import QUICK, answer, refusal, run, start, stored_tables, write_orders
from stand_in import metres, shape

ENGINES = ["osrm", "valhalla"]
PLACES = [(48.0, 11.0), (48.01, 11.02), (48.02, 11.01)]
SOLVE = f"solve orders.csv --capacity 9 {QUICK}"
KEY = "s3cr3tK3yW0rd"


@pytest.fixture(autouse=True)
def orders(in_a_folder):
    write_orders(PLACES)


def scattered(count):
    rng = random.Random(count)
    return [(round(rng.uniform(48, 48.1), 6), round(rng.uniform(11, 11.1), 6)) for _ in range(count)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("count", "limit"), [(23, 7), (23, 100), (101, 100), (3, 1), (1, 100)])
def test_each_distinct_pair_is_asked_once_and_lands_in_its_cell(serve, engine, count, limit):
    server, distinct = serve(limit=limit), scattered(count)
    places = distinct + distinct[::-2]
    write_orders(places)
    distances, durations = stored_tables(answer(f"convert orders.csv --capacity 9 --{engine} {server.url}"))
    assert distances == pytest.approx([metres(a, b) for a in places for b in places])
    assert durations == pytest.approx([length / server.speed for length in distances])
    asked = Counter((a, b) for sources, targets in server.tiles for a in sources for b in targets)
    assert asked == Counter((a, b) for a in distinct for b in distinct)
    assert len(server.tiles) <= (count // limit + 2) ** 2


@pytest.mark.parametrize("engine", ENGINES)
def test_solve_check_and_quote_agree_and_a_converted_problem_needs_no_server(serve, engine):
    server = serve()
    problem = f"orders.csv --capacity 9 --{engine} {server.url}"
    run(f"solve {problem} {QUICK} -o plan.json")
    assert json.loads(Path("plan.json").read_text())["cost"] == pytest.approx(9)
    assert answer(f"check {problem} plan.json --format json")["cost"] == pytest.approx(9)
    Path("one.csv").write_text("route,id\n1,o1\n")
    assert answer(f"quote {problem} one.csv --format json")["quotes"][0]["cost"] == pytest.approx(9 - 6.5)
    run(f"convert {problem} -o stored.json")
    assert not any("/route" in path for path, _ in server.requests)
    server.close()
    assert answer(f"solve stored.json {QUICK} --format json")["cost"] == pytest.approx(9)


def test_the_servers_times_hold_over_a_speed_and_decide_what_is_late(serve):
    Path("orders.csv").write_text(
        "id,type,lat,lon,demand,window\nhome,depot,48,11,,08:00-18:00\no1,delivery,48,11.06,1,08:00-08:09\n"
    )
    assert "late" not in run(f"{SOLVE} --osrm {serve(speed=12).url}")[0]
    assert "o1" in run(f"{SOLVE} --osrm {serve(speed=10).url}", 1)[1]
    errors = run(f"{SOLVE} --osrm {serve(speed=10).url} --speed 90km/h", 1)[1]
    assert "warning" in errors and "speed" in errors


def test_an_order_is_cut_off_only_if_no_way_at_all_leads_there_and_back(serve):
    server = serve()
    for home, is_refused in [(1, False), (None, True)]:
        table = [[0, 1, None], [1, 0, 1], [None, home, 0]]
        server.fault = lambda request, table=table: (200, {"code": "Ok", "distances": table, "durations": table})
        _, errors = run(f"convert orders.csv --capacity 9 --osrm {server.url}", 2 * is_refused)
        assert ('order o2 ("Shop 2") is cut off' in errors) == is_refused


def test_a_vehicle_that_is_at_a_place_of_its_own_goes_on_from_there_by_road(serve):
    server, place = serve(), (48.03, 11.03)
    Path("fleet.csv").write_text("id,capacity,shift\nv,9,08:00-18:00\n")
    problem = f"orders.csv --fleet fleet.csv --osrm {server.url}"
    run(f"solve {problem} {QUICK} -o plan.json")
    plan = answer(f"solve {problem} {QUICK} --start plan.json --now 08:01 --at v=48.03,11.03 --format geojson")
    assert place in server.tiles[-1][0]
    line = [tuple(at[::-1]) for at in plan["features"][0]["geometry"]["coordinates"]]
    assert place in line and plan["cost"] == pytest.approx(sum(map(metres, line, line[1:])) / 1000)


def test_orders_at_one_address_share_its_setup_time(serve):
    rows = "a,delivery,48,11.06,1,10\nhome,depot,48,11,,\nb,delivery,48,11.06,1,10\n"
    Path("orders.csv").write_text("id,type,lat,lon,demand,setup_min\n" + rows)
    (route,) = answer(f"{SOLVE} --osrm {serve().url} --format json")["routes"]
    assert route["duration"] == pytest.approx(10 + 10 + 10)


def write_fleet(*profiles):
    rows = "".join(f"v{at},1,{profile}\n" for at, profile in enumerate(profiles))
    Path("fleet.csv").write_text("id,capacity,profile\n" + rows)


def test_each_profile_drives_at_its_own_servers_times(serve):
    van, bike = serve(speed=10), serve(speed=4)
    write_fleet("van", "Bike")
    stored = answer(f"convert orders.csv --fleet fleet.csv --osrm {van.url} --osrm bike={bike.url}")
    times = [stored_tables(stored, vehicle["profile"])[1][1] for vehicle in stored["vehicles"]]
    assert times == pytest.approx([350, 875])
    both = serve()
    run(f"convert orders.csv --fleet fleet.csv --valhalla {both.url}")
    assert both.profiles == {"auto", "bicycle"}


def test_servers_that_do_not_fit_the_problem_are_refused_before_any_is_asked(serve):
    server = serve()
    write_fleet("van", "bike")
    fleet, url = "solve orders.csv --fleet fleet.csv", server.url
    assert "knows one profile" in refusal(f"{fleet} --osrm {url}")
    assert 'profile "bikr"' in refusal(f"{fleet} --valhalla {url} --osrm bikr={url}")
    assert 'no server is named for the profile "van"' in refusal(f"{fleet} --osrm bike={url}")
    assert "too many" in refusal(f"{SOLVE} --osrm {url} --valhalla {url}")
    assert "must start with http://" in refusal(f"{SOLVE} --osrm {url.removeprefix('http://')}")
    Path("flat.csv").write_text("id,type,x,y\nhome,depot,0,0\na,delivery,300,400\n")
    assert "latitude" in refusal(f"solve flat.csv --capacity 9 --osrm {url}")
    assert server.requests == []


@pytest.mark.parametrize("engine", ENGINES)
def test_maps_follow_the_roads_and_give_the_credit(serve, engine):
    server, places = serve(), scattered(45)
    write_orders(places)
    solve = f"solve orders.csv --capacity 99 {QUICK}"
    run(f"{solve} --{engine} {server.url} -o plan.geojson --plot plan.svg --report plan.html")
    plan = json.loads(Path("plan.geojson").read_text())
    stops = [it for it in plan["features"] if "stop" in it["properties"]]
    stops = [places[0], *(tuple(it["geometry"]["coordinates"][::-1]) for it in stops), places[0]]
    roads = [stops[0], *(bend for leg in zip(stops, stops[1:], strict=False) for bend in shape(*leg)[1:])]
    assert [tuple(at[::-1]) for at in plan["features"][0]["geometry"]["coordinates"]] == roads
    run(f"{solve} -o straight.geojson --plot straight.svg --report straight.html")
    for kind in ("geojson", "svg", "html"):
        assert "© OpenStreetMap contributors" in Path(f"plan.{kind}").read_text()
        assert "OpenStreetMap contributors" not in Path(f"straight.{kind}").read_text()
    assert sum("/route" in path for path, _ in server.requests) == 3


def test_a_plan_is_not_lost_when_only_its_shapes_fail(serve):
    server = serve()
    server.fault = lambda request: "/route/" in request.path and (403, "tables only")
    out, errors = run(f"{SOLVE} --osrm {server.url} --format geojson")
    assert "straight" in errors and "tables only" in errors
    assert len(json.loads(out)["features"][0]["geometry"]["coordinates"]) == 4


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("reply", "words", "tries"),
    [
        ((503, "<h1>Back\n  soon\x1b[2J</h1>"), "503 Service Unavailable: <h1>Back soon\\u{1b}[2J</h1>", 3),
        ((200, "Welcome to nginx"), "Welcome to nginx", 3),
        ((200, {"code": "Ok", "distances": [[0]], "durations": [[0]]}), "3 by 3", 3),
        ((200, {"code": "Ok", "durations": [[0, 1, 1]] * 3}), "distances", 3),
        ((200, {"distances": [[0, 1, -5000]] * 3, "durations": [[0, 1, 1]] * 3}), "nonsense", 3),
        ((401, {"error": "Your plan has run out"}), "Your plan has run out", 1),
    ],
)
def test_a_failing_server_is_named_with_its_words_and_no_output_is_touched(serve, engine, reply, words, tries):
    server = serve()
    server.fault = lambda request: reply
    Path("plan.json").write_text("old")
    errors = refusal(f"{SOLVE} --{engine} {server.url} -o plan.json")
    assert server.url in errors and words in errors
    assert len(server.requests) == tries
    assert Path("plan.json").read_text() == "old"


def test_a_server_that_is_down_or_silent_is_given_up(serve):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        assert f"{url} failed 3 times" in refusal(f"{SOLVE} --osrm {url}")
    server = serve()
    server.fault = server.hang
    assert "timed out after 0.3 s; --server-timeout" in refusal(f"{SOLVE} --osrm {server.url} --server-timeout 0.3")


def test_passing_faults_and_a_web_servers_limit_are_got_round(serve):
    server, places = serve(), scattered(30)
    write_orders(places)
    faults = [(429, "slow down", ("Retry-After", "1")), (502, "")]
    server.fault = lambda request: faults.pop() if faults else len(request.path) > 500 and (414, "")
    distances, _ = stored_tables(answer(f"convert orders.csv --capacity 9 --osrm {server.url}"))
    assert distances == pytest.approx([metres(a, b) for a in places for b in places])


def test_ctrl_c_does_not_wait_for_the_server(serve):
    server = serve()
    server.fault = server.hang
    # A shell makes its background jobs ignore Ctrl-C, and the program would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with start(f"{SOLVE} --osrm {server.url} --server-timeout 2min -o plan.json") as process:
        assert server.asked.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) != 0
    assert list(Path().iterdir()) == [Path("orders.csv")]


def test_nothing_but_the_given_address_is_asked(serve):
    server, other = serve(), serve()
    proxies = dict.fromkeys(["http_proxy", "HTTP_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"], other.url)
    run(f"{SOLVE} --osrm {server.url}", **proxies, no_proxy="", NO_PROXY="")
    server.fault = lambda request: (307, "", ("Location", other.url + request.path))
    assert "no redirect is followed" in refusal(f"{SOLVE} --osrm {server.url}")
    assert other.requests == []


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("form", ["http://{host}/?api_key={key}", "http://{host}/{key}/", "http://me:{key}@{host}"])
def test_a_key_reaches_the_server_and_nothing_else(serve, engine, form):
    server, basic = serve(), base64.b64encode(f"me:{KEY}".encode()).decode()
    flag = f"--{engine} " + form.format(host=server.url.removeprefix("http://"), key=KEY)
    said = run(f"convert orders.csv --capacity 9 {flag}")
    for output in ("plan.json", "plan.xlsx", "plan.geojson", "plan.html", "plan.svg"):
        said += run(f"{SOLVE} {flag} -o {output}")
    assert all(KEY in path or headers["Authorization"] == f"Basic {basic}" for path, headers in server.requests)
    server.fault = lambda request: (403, f"near {KEY[4:10]}: {request.headers['Authorization']} {request.path}")
    said += (refusal(f"{SOLVE} {flag}"), refusal(f"{SOLVE} {flag}#"), refusal(f"{SOLVE} {flag.replace('http', 'htp')}"))
    assert f"{server.url} answered 403 Forbidden: near ***" in said[-3]
    with zipfile.ZipFile("plan.xlsx") as workbook:
        said += tuple(workbook.read(name).decode() for name in workbook.namelist())
    said += tuple(file.read_text() for file in Path().glob("plan.*") if file.suffix != ".xlsx")
    assert not any(secret in text for text in said for secret in (KEY[4:10], basic))


def test_https_needs_a_trusted_certificate(serve):
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem"
    name = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
    subprocess.run(f"{make} {name}".split(), capture_output=True, check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    server = serve(tls=tls)
    assert "certificate" in refusal(f"{SOLVE} --osrm {server.url}", SSL_CERT_FILE="")
    assert server.requests == []
    out, _ = run(f"{SOLVE} --osrm {server.url} --format json", SSL_CERT_FILE="cert.pem")
    assert json.loads(out)["cost"] == pytest.approx(9)
