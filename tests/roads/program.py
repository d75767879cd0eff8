"""Runs the command line, and writes the small problems that the tests of roads share."""

import json
import os
import subprocess
from pathlib import Path

BINARY = os.path.abspath(os.environ.get("TOURCUT", Path(__file__).parents[2] / "target/debug/tourcut"))
QUICK = "--iterations 50 --bound none"


def start(arguments, **environment):
    command, pipe = [BINARY, *arguments.split()], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True, env=os.environ | environment)


def run(arguments, status=0, given="", **environment):
    """What it writes to standard output and to standard error."""
    with start(arguments, **environment) as process:
        out, errors = process.communicate(given)
    assert process.returncode == status, out + errors
    return out, errors


def answer(arguments):
    return json.loads(run(arguments)[0])


def refusal(arguments, **environment):
    out, errors = run(arguments, 2, **environment)
    assert out == ""
    return errors


def write_orders(places, name="orders.csv"):
    """The first place is the depot. The others are the orders o1, o2 and so on, of the customers Shop 1 and so on."""
    rows = [f"o{at},delivery,Shop {at},{lat},{lon},1" for at, (lat, lon) in enumerate(places)]
    rows[0] = "home,depot,Yard,{},{},".format(*places[0])
    Path(name).write_text("\n".join(["id,type,customer,lat,lon,demand", *rows]))


def vroom_day(places, **vehicle):
    home, *stops = [[lon, lat] for lat, lon in places]
    jobs = [{"id": at, "location": location, "service": 60} for at, location in enumerate(stops, 1)]
    return {"vehicles": [{"id": 1, "start": home, "end": home, **vehicle}], "jobs": jobs}


def stored_tables(stored, profile="car"):
    """The metres and seconds between the depot and the jobs of a problem in VROOM's form."""
    rows = [node["location_index"] for node in stored["tourcut"]["depots"] + stored["jobs"]]
    units, matrices = stored["tourcut"], stored["matrices"][profile]
    metres = {"m": 1, "km": 1000}[units.get("distance_unit", "m")]
    seconds = {"s": 1, "min": 60}[units.get("time_unit", "s")]
    pairs = [(matrices["distances"], metres), (matrices["durations"], seconds)]
    return [[scale * matrix[a][b] for a in rows for b in rows] for matrix, scale in pairs]


def encode(line, decimals):
    """A line of latitudes and longitudes as an encoded polyline."""
    numbers = [round(degrees * 10**decimals) for place in line for degrees in place]
    text = ""
    for number, last in zip(numbers, [0, 0, *numbers], strict=False):
        bits = 2 * abs(number - last) - (number < last)
        groups = [bits >> shift & 31 for shift in range(0, max(bits.bit_length(), 1), 5)]
        text += "".join(chr(95 + group) for group in groups[:-1]) + chr(63 + groups[-1])
    return text
