"""The reports that the tests open. Each function writes its input into a folder and returns tourcut's arguments."""

import csv
import json
from pathlib import Path

SAMPLES = Path(__file__).parents[2] / "samples"
MARKUP = "</script></template><!--<img src=x onerror=alert(1)><u>&amp;"
LONG_NOTE = "Leave it behind the bins. " * 12 + "Mind the dog."
QUICKLY = "--iterations 200 --bound none"
# A plan of the sample day, by the last digits of its orders. It is fixed, so that the search can change.
ROUTES = {
    "Amara": [42, 45, 28, 15, 22, 35, 12, 26, 37, 16, 54, 29, 5, 20, 24, 41, 17, 2],
    "Ben": [36, 39, 49, 48, 58, 25, 31, 43, 51, 57, 3, 30, 6, 13, 56, 9, 55, 52, 27, 19, 7, 47, 4],
    "Chloe": [53, 60, 32, 1, 59, 14, 34, 50, 11, 10, 44, 33, 46, 23, 18, 21, 8, 40],
}


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_plan(folder):
    stops = [[driver, f"SO-41{order:02}"] for driver, orders in ROUTES.items() for order in orders]
    write(folder / "plan.csv", [["vehicle", "id"], *stops])


def sample(folder):
    write_plan(folder)
    (folder / "day.xlsx").write_bytes((SAMPLES / "day.xlsx").read_bytes())
    return "check day.xlsx plan.csv --allow-unserved"


def day(folder, more_columns=0):
    """The sample day, with phone numbers, a long note, and text that looks like markup."""
    with (SAMPLES / "day-orders.csv").open(encoding="utf-8") as file:
        head, *rows = csv.reader(file)
    head += ["Phone", *(f"Remark {chr(ord('A') + column)}" for column in range(more_columns))]
    for index, row in enumerate(rows):
        row[-1] = {"SO-4127": LONG_NOTE, "SO-4101": MARKUP}.get(row[0], row[-1])
        row += [f"07700 9000{index:02}", *(f"value-{column}-{row[0]}" for column in range(more_columns))]
    write(folder / "day.csv", [head, *rows])
    (folder / "fleet.csv").write_bytes((SAMPLES / "day-fleet.csv").read_bytes())
    write_plan(folder)
    return "check day.csv plan.csv --fleet fleet.csv --allow-unserved"


def day_with_8_columns(folder):
    return day(folder, 8)


def day_with_18_columns(folder):
    return day(folder, 18)


def grid(folder, route_lengths):
    """Orders with no loads in rows of 50, on routes of these lengths."""
    routes = [route for route, length in enumerate(route_lengths, 1) for _ in range(length)]
    orders = [[f"O{index}", "", 1 + index % 50, 1 + index // 50, 1] for index in range(len(routes))]
    write(folder / "grid.csv", [["id", "type", "x", "y", "service_time"], ["D", "depot", 0, 0, ""], *orders])
    write(folder / "plan.csv", [["route", "id"], *([route, f"O{index}"] for index, route in enumerate(routes))])
    return "check grid.csv plan.csv --capacity inf"


def many_routes(folder):
    return grid(folder, [25] * 200)


def long_route(folder):
    return grid(folder, [2000, 13])


def shipments(folder):
    """Four shipments between two places, with two loads that have no names. Two jobs by the depot are left out."""
    depot, mill, bakery, shop = [5.0, 52.0], [5.1, 52.05], [5.2, 52.0], [5.1, 51.95]

    def end(id, name, location):
        return {"id": id, "description": name, "location": location, "service": 300}

    problem = {
        "vehicles": [
            {"id": id, "start": depot, "end": depot, "capacity": [200 + id, 900], "time_window": [28800, 61200]}
            for id in [14, 2, 10, 3, 1]
        ],
        "shipments": [
            {"amount": [35, 164], "pickup": end(10 + at, "Mill", mill), "delivery": end(20 + at, "Bakery", bakery)}
            for at in range(4)
        ],
        "jobs": [end(id, f"Shop {id}", [shop[0] + id / 100, shop[1]]) for id in range(1, 5)]
        + [end(5, "Next door", [5.0001, 52.0]), end(6, "Down the road", [5.015, 52.0])],
    }
    (folder / "shipments.json").write_text(json.dumps(problem))
    stops = [[14, id] for id in [10, 11, 12, 13, 22, 20, 23, 21]] + [[2, 1], [10, 2], [3, 3], [1, 4]]
    write(folder / "plan.csv", [["vehicle", "id"], *stops])
    return "check shipments.json plan.csv --speed 30km/h --allow-unserved"


def matrix_only(folder):
    """Addresses with no coordinates. One window runs on long after the work is done."""
    orders = [
        ["id", "type", "address", "window"],
        ["D", "depot", "1 Wharf Road", ""],
        ["A", "", 'Zoë & Sons #2, 5% "Lane"?x=<b>', "09:00-10:00"],
        ["B", "", "", "09:00-23:00"],
    ]
    write(folder / "orders.csv", orders)
    write(folder / "km.csv", [["", "D", "A", "B"], ["D", 0, 10, 20], ["A", 10, 0, 15], ["B", 20, 15, 0]])
    return f"solve orders.csv --matrix km.csv --distance-unit km --speed 60km/h --capacity inf {QUICKLY}"


def line(stops, vehicles, **settings):
    """A stored problem whose stops lie about 9 km apart, east of the depot. Each has fields of its own."""
    van = {"start": [5.0, 52.0], "end": [5.0, 52.0], "capacity": [10], "time_window": [28800, 61200]}

    def job(id, name):
        return {"description": name, "location": [5 + id / 10, 52 + id % 2 / 20], "service": 600, "delivery": [1]}

    return {
        "tourcut": {"version": 1, "time_unit": "s", "clock": True, **settings},
        "vehicles": [{"id": id, **van, **own} for id, own in enumerate(vehicles, 1)],
        "jobs": [{"id": id, **job(id, name), **own} for id, (name, own) in enumerate(stops.items(), 1)],
    }


def rush_hour(folder):
    """A slow period, a driver who must rest, and an order that may not ride long."""
    stops = {"Dairy": {"tourcut": {"max_ride_time": 3600}}, "Hotel": {}, "School": {}}
    vehicles = [{"time_window": [28800, 37000], "tourcut": {"rest": {"after_driving": 3600, "duration": 900}}}]
    periods = [{"from": 30600, "slowdown": 1.5}, {"from": 32400, "slowdown": 1}]
    (folder / "day.json").write_text(json.dumps(line(stops, vehicles, periods=periods)))
    return f"solve day.json --speed 40km/h {QUICKLY}"


def breakdown(folder):
    """Anna has served the dairy when her van stops for good. Bob, who has a new order, comes for her goods."""
    stops = {"Dairy": {}, "Hotel": {"time_windows": [[28800, 31200]]}, "School": {}, "Kiosk": {}}
    state = {"vehicle": "Anna", "out_of_service": True, "location": [5.15, 52.04]}
    vehicles = [{"tourcut": {"name": name}} for name in ["Anna", "Bob"]]
    (folder / "day.json").write_text(json.dumps(line(stops, vehicles, states=[state])))
    write(folder / "plan.csv", [["vehicle", "id"], ["Anna", 1], ["Anna", 2], ["Anna", 3]])
    return f"solve day.json --speed 40km/h --start plan.csv --now 08:30 {QUICKLY}"


def close_bound(folder):
    """One order, whose bound is its cost."""
    write(folder / "a.csv", [["id", "type", "x", "y"], ["D", "depot", 0, 0], ["A", "", 3, 4]])
    return "solve a.csv --capacity 5"


def loose_bound(folder):
    """Routes cut from a crude tour, which cost far more than any bound."""
    orders = [[f"O{at}", "", at * at % 101, at * 37 % 59] for at in range(1, 200)]
    write(folder / "a.csv", [["id", "type", "x", "y"], ["D", "depot", 50, 30], *orders])
    return "solve a.csv --capacity 100 --method itp --tour radial --bound fast"
