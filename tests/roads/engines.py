"""A small map, and real OSRM and Valhalla servers for a map, on the loopback address."""

import json
import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import osmium
import osrm
import valhalla
from valhalla.config import get_config

# The town is a grid of streets. A river runs from south to north between two of its columns.
SIDE, WEST_BANK, ISLAND = 12, 5, 30


def corner(column, row):
    """A latitude and a longitude. Blocks are about 220 m wide."""
    return round(48 + 0.002 * row, 6), round(11 + 0.003 * column, 6)


def draw_town(path):
    """Cars cross the river in the north alone, and bicycles in the south too. An island has no bridge."""
    corners = [(left + column, row) for left in (0, ISLAND) for column in range(SIDE) for row in range(SIDE)]
    ids = {place: number for number, place in enumerate(corners, 1)}
    streets = []
    for column, row in corners:
        for to in ((column + 1, row), (column, row + 1)):
            kind = "residential"
            if (column, to[0]) == (WEST_BANK, WEST_BANK + 1):
                kind = {0: "cycleway", SIDE - 1: "residential"}.get(row)
            if kind and to in ids:
                streets.append(([ids[column, row], ids[to]], kind))
    with osmium.SimpleWriter(path) as writer:
        for place, number in ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, version=1, location=corner(*place)[::-1]))
        for number, (nodes, kind) in enumerate(streets, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, version=1, nodes=nodes, tags={"highway": kind}))
    return path


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(folder, port, *command):
    with (folder / "log").open("w") as log, subprocess.Popen(command, stdout=log, stderr=log) as server:
        try:
            deadline = time.monotonic() + 120
            while True:
                assert server.poll() is None and time.monotonic() < deadline, (folder / "log").read_text()
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def osrm_server(folder, map_file, profile="car", flags=()):
    home, base, port = Path(osrm.__file__).parent, folder / "map.osrm", free_port()
    os.symlink(map_file, folder / "map.osm.pbf")
    # By default OSRM snaps no point to a network as small as the island.
    lua = home / f"share/profiles/{profile}.lua"
    run(home / "bin/osrm-extract", "-p", lua, "--small-component-size", "100", folder / "map.osm.pbf")
    run(home / "bin/osrm-contract", base)
    return serving(folder, port, home / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), *flags, base)


def valhalla_server(folder, map_file):
    programs, port = Path(valhalla.__file__).parent / "bin", free_port()
    config = get_config(tile_dir=folder, tile_extract="")
    del config["statsd"]
    config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{port}"
    text = json.dumps(config).replace("/data/valhalla", str(folder)).replace("ipc:///tmp", f"ipc://{folder}")
    (folder / "valhalla.json").write_text(text)
    run(programs / "valhalla_build_tiles", "-c", folder / "valhalla.json", map_file)
    return serving(folder, port, programs / "valhalla_service", folder / "valhalla.json", "1")
