"""How long `tourcut convert` takes for points on a map from an OSRM with its default limit, against the server alone.

make bench-roads MAP=monaco.osm.pbf

The server's own time is that of the same tiles, asked one after another on one connection, and not parsed.
"""

import argparse
import http.client
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import osmium
from engines import osrm_server
from harness import BINARY

TILE = 100
Place = tuple[float, float]


def addresses(map_file: Path, count: int) -> list[Place]:
    """Distinct points on residential streets and main roads."""
    kinds = [("highway", kind) for kind in ("residential", "primary", "secondary", "tertiary")]
    ways = osmium.FileProcessor(map_file).with_locations().with_filter(osmium.filter.TagFilter(*kinds))
    places = {(round(node.lat, 6), round(node.lon, 6)) for way in ways if way.is_way() for node in way.nodes}
    return random.Random(1).sample(sorted(places), count)


def server_seconds(url: str, places: list[Place]) -> float:
    blocks = [places[at : at + TILE] for at in range(0, len(places), TILE)]
    paths = []
    for sources in blocks:
        for targets in blocks:
            both = sources if sources is targets else sources + targets
            ends = [";".join(map(str, at)) for at in (range(len(sources)), range(len(both) - len(targets), len(both)))]
            pairs = ";".join(f"{lon},{lat}" for lat, lon in both)
            query = f"generate_hints=false&annotations=duration,distance&sources={ends[0]}&destinations={ends[1]}"
            paths.append(f"/table/v1/driving/{pairs}?{query}")
    connection, started = http.client.HTTPConnection(url.removeprefix("http://")), time.perf_counter()
    for path in paths:
        connection.request("GET", path)
        response = connection.getresponse()
        if response.read() and response.status != 200:
            raise SystemExit(f"the server answered {response.status}")
    return time.perf_counter() - started


def our_seconds(url: str, orders: Path) -> float:
    flags = ["--capacity", "20", "--depot", "0", "--allow-unserved", "--trust-coordinates", "--osrm", url, "-q"]
    started = time.perf_counter()
    subprocess.run([BINARY, "convert", orders, *flags, "-o", orders.with_suffix(".json")], check=True)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--points", type=int, default=1000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    places = addresses(args.map, args.points)
    with tempfile.TemporaryDirectory() as folder, osrm_server(Path(folder), args.map.resolve()) as url:
        orders = Path(folder) / "orders.csv"
        orders.write_text("id,lat,lon\n" + "".join(f"{at},{lat},{lon}\n" for at, (lat, lon) in enumerate(places)))
        runs = [(server_seconds(url, places), our_seconds(url, orders)) for _ in range(args.runs)]
    server, ours = (statistics.median(times) for times in zip(*runs, strict=True))
    print(f"{args.points} points: the server alone {server:.2f} s, tourcut {ours:.2f} s, {ours / server:.2f} times")


if __name__ == "__main__":
    main()
