"""What the benchmark scripts share: finding instances and running the command line on them."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = os.environ.get("TOURCUT", str(ROOT / "target" / "release" / "tourcut"))


@dataclass(frozen=True)
class Case:
    """An instance file, its best-known cost, and the rounding that this cost assumes."""

    path: Path
    best_known: float
    rounding: str


def cases(folder: Path) -> list[Case]:
    """The files of a folder that `best-known.csv`, in it or beside it, lists as `file,rounding,best_known`."""
    folder = folder.resolve()
    for table in (folder / "best-known.csv", folder.parent / "best-known.csv"):
        if table.exists():
            with table.open(newline="") as rows:
                listed = [
                    Case(table.parent / row["file"], float(row["best_known"]), row["rounding"])
                    for row in csv.DictReader(rows)
                ]
            if found := [case for case in listed if case.path.parent == folder]:
                return found
    raise SystemExit(f"no best-known.csv in or beside {folder} lists a file of that folder")


def tourcut(*arguments: object) -> dict[str, Any]:
    """Runs the command line and returns its JSON."""
    command = [BINARY, *map(str, arguments), "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed: {done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def run_checker(checker: str | None, instance: Path, solution: Path, rounding: str) -> None:
    """Exits unless the solution passes `tourcut check`, or another program that takes the same arguments."""
    command = [*([checker] if checker else [BINARY, "check"]), str(instance), str(solution), "--rounding", rounding]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"a solution of {instance} failed its check: {done.stdout}{done.stderr}")
