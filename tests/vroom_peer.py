"""tourcut and VROOM judge each other's answers on seeded days that use every field of VROOM's solving mode.

TOURCUT=target/debug/tourcut pytest tests/vroom_peer.py
"""

import json
import math
import os
import random
import subprocess
from pathlib import Path
from typing import Any

import pytest
import vroom

BINARY = os.environ.get("TOURCUT", str(Path(__file__).parent.parent / "target" / "release" / "tourcut"))
PLACES = 9
Json = dict[str, Any]


def make_day(seed: int) -> Json:
    rng = random.Random(seed)
    origin = rng.choice([0, 1_800_000_000])
    points = [(rng.uniform(0, 600), rng.uniform(0, 600)) for _ in range(PLACES)]

    def some(**fields: object) -> Json:
        return {key: value for key, value in fields.items() if rng.random() < 0.4}

    def window(earliest: int, latest: int, length: int) -> list[int]:
        start = origin + rng.randint(earliest, latest)
        return [start, start + length]

    def load(most: int) -> list[int]:
        return [rng.randint(0, most), rng.randint(0, most)]

    def task(number: int) -> Json:
        windows = [window(0, 1500, 900), window(3000, 4000, 900)][: rng.randint(1, 2)]
        times = some(setup=40, service=rng.randint(1, 200), setup_per_type={"a": 9}, service_per_type={"b": 77})
        return (
            {"id": number, "location_index": rng.randrange(PLACES)}
            | times
            | some(time_windows=windows, description="x")
        )

    def needs() -> Json:
        return some(skills=[rng.choice([3, 70])], priority=rng.randint(0, 100))

    def vehicle(number: int) -> Json:
        profile, ends = rng.choice(["car", "bike"]), rng.choice([["start"], ["end"], ["start", "end"]])
        rates = some(per_hour=rng.choice([1800, 7200]), per_km=50) if profile == "car" else {}
        rest = {"id": 4, "service": 120, "time_windows": [window(1000, 2000, 1500)]} | some(max_load=[6, 6])
        return (
            {"id": number, "profile": profile, "capacity": [9, 8], "time_window": window(0, 300, 6000)}
            | {"costs": rates | some(fixed=300, per_task_hour=1800)}
            | {f"{end}_index": rng.randrange(PLACES) for end in ends}
            | some(skills=[3, 70], type=rng.choice("ab"), breaks=[rest], speed_factor=rng.choice([0.7, 1.5]))
            | some(max_tasks=5, max_travel_time=1500, max_distance=15_000, description="van")
        )

    def matrix(scale: float) -> list[list[int]]:
        return [[round(scale * math.dist(a, b) * rng.uniform(1, 1.1)) for b in points] for a in points]

    return {
        "jobs": [task(number) | needs() | some(delivery=load(4), pickup=load(3)) for number in range(1, 9)],
        "shipments": [{"pickup": task(n), "delivery": task(n), "amount": load(4)} | needs() for n in range(1, 4)],
        "vehicles": [vehicle(number) for number in (11, 12, 13)],
        "matrices": {
            "car": {"durations": matrix(1), "distances": matrix(10)},
            "bike": {"durations": matrix(1.5), "distances": matrix(9), "costs": matrix(0.8)},
        },
    }


def tourcut(*arguments: object) -> Json:
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    result: Json = json.loads(done.stdout)
    return result


def solve_with_vroom(day: Json, folder: Path) -> Json:
    (folder / "given.json").write_text(json.dumps(day))
    solution = vroom.Input.from_json(folder / "given.json").solve(exploration_level=2, nb_threads=1)
    solution.to_json(folder / "theirs.json")
    result: Json = json.loads((folder / "theirs.json").read_text())
    return result


def rank(answer: Json) -> tuple[int, int]:
    return answer["summary"]["priority"], -answer["summary"]["unassigned"]


@pytest.mark.parametrize("seed", range(25))
def test_each_accepts_the_others_answer(seed: int, tmp_path: Path) -> None:
    day, path = make_day(seed), tmp_path / "day.json"
    path.write_text(json.dumps(day))
    theirs = solve_with_vroom(day, tmp_path)
    report = tourcut("check", path, tmp_path / "theirs.json", "--format", "json")
    assert report["cost"] == pytest.approx(theirs["summary"]["cost"], abs=2 * len(theirs["routes"]))

    ours = tourcut("solve", path, "--format", "vroom", "--iterations", 1500)
    assert rank(ours) >= rank(theirs)
    assert set(theirs["summary"]) <= set(ours["summary"])
    fields = [
        {(step["type"], step["id"]): set(step) for route in answer["routes"] for step in route["steps"] if "id" in step}
        for answer in (theirs, ours)
    ]
    assert all(keys <= fields[1].get(task, keys) for task, keys in fields[0].items() if task[0] != "break")

    # VROOM raises an error if a vehicle's steps break a constraint. It places breaks by a rule of thumb, and so
    # refuses some routes that have room for theirs.
    steps = {route["vehicle"]: route["steps"] for route in ours["routes"]}
    for vehicle in (vehicle for vehicle in day["vehicles"] if "breaks" not in vehicle):
        tasks = [step for step in steps.get(vehicle["id"], []) if "id" in step]
        vehicle["steps"] = [{"type": step["type"], "id": step["id"]} for step in tasks]
    solve_with_vroom(day, tmp_path)


@pytest.mark.parametrize("seed", range(5))
def test_vroom_solves_a_day_that_tourcut_stored(seed: int, tmp_path: Path) -> None:
    path = tmp_path / "day.json"
    path.write_text(json.dumps(make_day(seed)))
    theirs = solve_with_vroom(tourcut("convert", path), tmp_path)
    assert theirs["routes"]
    assert tourcut("check", path, tmp_path / "theirs.json", "--format", "json")["valid"]
