"""A server that answers as OSRM and Valhalla do, and that can be made to fail. Its roads go north first, then east."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

from program import encode


def metres(a, b):
    """The way north is longer than the way south, so that a table that is turned over shows."""
    return round(100_000 * (abs(a[0] - b[0]) * (1.5 if b[0] > a[0] else 1) + abs(a[1] - b[1])), 1)


def shape(a, b):
    return [a, (b[0], a[1]), b]


class StandIn(ThreadingHTTPServer):
    def __init__(self, limit=100, speed=10, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.limit, self.speed = limit, speed
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        # Called first for each request. It may give a status, a body and headers to answer with.
        self.fault = lambda request: None
        self.requests, self.tiles, self.profiles = [], [], set()
        self.asked, self.closing = threading.Event(), threading.Event()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """A client that has given up is no error here."""

    def hang(self, request):
        self.closing.wait()

    def tables(self, sources, targets):
        if len(sources) * len(targets) > self.limit**2:
            return None
        self.tiles.append((sources, targets))
        distances = [[metres(a, b) for b in targets] for a in sources]
        return distances, [[value / self.speed for value in row] for row in distances]

    def osrm(self, url):
        service, _, profile, places = url.path.split("/")[-4:]
        places = [tuple(map(float, pair.split(",")))[::-1] for pair in places.split(";")]
        query = {key: values[0].split(";") for key, values in parse_qs(url.query).items()}
        self.profiles.add(profile)
        if service == "route":
            legs = [{"steps": [{"geometry": encode(shape(*leg), 6)}]} for leg in pairwise(places)]
            return 200, {"code": "Ok", "routes": [{"legs": legs}]}
        ends = [[places[int(at)] for at in query.get(key, range(len(places)))] for key in ("sources", "destinations")]
        if not (tables := self.tables(*ends)):
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        return 200, {"code": "Ok", "distances": tables[0], "durations": tables[1]}

    def valhalla(self, url, body):
        places = {key: [(at["lat"], at["lon"]) for at in value] for key, value in body.items() if type(value) is list}
        self.profiles.add(body["costing"])
        if url.path.endswith("/route"):
            return 200, {"trip": {"legs": [{"shape": encode(shape(*leg), 6)} for leg in pairwise(places["locations"])]}}
        if not (tables := self.tables(places["sources"], places["targets"])):
            return 400, {"error_code": 150, "error": f"Exceeded max locations: {self.limit**2:f}"}
        rows = [zip(*row, strict=True) for row in zip(*tables, strict=True)]
        cells = [[{"distance": length / 1000, "time": time} for length, time in row] for row in rows]
        return 200, {"sources_to_targets": cells, "units": "kilometers"}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.respond(lambda: self.server.osrm(urlsplit(self.path)))

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.respond(lambda: self.server.valhalla(urlsplit(self.path), body))

    def respond(self, usual):
        self.server.requests.append((self.path, self.headers))
        self.server.asked.set()
        status, body, *headers = self.server.fault(self) or usual()
        body = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.send_response(status)
        for header in [*headers, ("Content-Length", len(body))]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass
