"""What the benchmark scripts share: finding instances and running the command line on them."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = os.environ.get("TOURCUT", str(ROOT / "target" / "release" / "tourcut"))


@dataclass(frozen=True)
class Case:
    """An instance file, its best-known cost, and the rounding and fixed cost that this cost assumes."""

    path: Path
    best_known: float
    rounding: str
    fixed_cost: float = 0.0

    @property
    def flags(self) -> list[str]:
        """What states the problem beyond its file."""
        return ["--rounding", self.rounding, *(["--fixed-cost", f"{self.fixed_cost:g}"] if self.fixed_cost else [])]


def cases(folder: Path) -> list[Case]:
    """The files of a folder that `best-known.csv`, in it or beside it, lists as `file,rounding,best_known`.

    It may have a column `fixed_cost` too.
    """
    folder = folder.resolve()
    for table in (folder / "best-known.csv", folder.parent / "best-known.csv"):
        if table.exists():
            with table.open(newline="") as rows:
                listed = [
                    Case(
                        table.parent / row["file"],
                        float(row["best_known"]),
                        row["rounding"],
                        float(row.get("fixed_cost") or 0),
                    )
                    for row in csv.DictReader(rows)
                ]
            if found := [case for case in listed if case.path.parent == folder]:
                return found
    raise SystemExit(f"no best-known.csv in or beside {folder} lists a file of that folder")


def tourcut(*arguments: object) -> dict[str, Any]:
    """Runs the command line and returns its JSON. It solves on one thread unless the arguments say otherwise."""
    name, *rest = map(str, arguments)
    command = [BINARY, name, *(["--threads", "1"] if name == "solve" else []), *rest, "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed: {done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def check_command(checker: str | None, instance: Path, solution: Path, flags: list[str]) -> list[str]:
    """`tourcut check`, or another program that takes the same arguments."""
    program = (
        [BINARY, "check"] if checker is None else [sys.executable, checker] if checker.endswith(".py") else [checker]
    )
    return [*program, str(instance), str(solution), *flags]


def run_checker(checker: str | None, instance: Path, solution: Path, flags: list[str]) -> None:
    """Exits unless the solution passes its check."""
    command = check_command(checker, instance, solution, flags)
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"a solution of {instance} failed its check: {done.stdout}{done.stderr}")
